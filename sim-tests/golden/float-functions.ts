import { absolute } from '../../dsl/math/integer.js';
import { mpfrExtended, mpfrRoot, type Dyadic, type Extended, type MpfrFunction } from '../../dsl/math/mpfr.js';
import { arc, sinCos, tangent, unit, type Context } from './angles.js';
import { PLAIN_FUNCTIONS, plainFunction } from './named-functions.js';

type Values = Readonly<Record<string, Extended>>;

const whole = (mantissa: bigint): Dyadic => ({ mantissa, exponent: 0 });

const angleOf = (y: Extended, x: Extended, context: Context): Extended =>
  mpfrExtended('div', context.precision, mpfrExtended('atan2', context.precision, y, x), unit(context));

function root(x: Extended, degree: bigint, precision: number): Extended {
  if (degree === 0n) return 'nan';
  const positive = mpfrRoot(precision, x, Number(absolute(degree)));
  return degree > 0n ? positive : mpfrExtended('div', precision, whole(1n), positive);
}

const plain =
  (name: MpfrFunction, ...ports: string[]) =>
  (inputs: Values, { precision }: Context): Values => ({
    out_result: mpfrExtended(name, precision, ...ports.map((port) => inputs[port])),
  });

/** The true results in floating point. MPFR's special values are those of IEEE 754-2019, section 9.2. */
export const FLOAT_GOLDEN: Readonly<Record<string, (inputs: Values, context: Context) => Values>> = {
  sincos: ({ in_angle }, context) => sinCos(in_angle, context),
  atan2: ({ in_y, in_x }, context) => ({ out_angle: angleOf(in_y, in_x, context) }),
  atan: ({ in_x }, context) => ({ out_angle: angleOf(in_x, whole(1n), context) }),
  asin: ({ in_x }, context) => ({ out_angle: arc('asin', in_x, context) }),
  acos: ({ in_x }, context) => ({ out_angle: arc('acos', in_x, context) }),
  tan: ({ in_angle }, context) => ({ out_result: tangent(in_angle, context) }),
  ...Object.fromEntries(
    PLAIN_FUNCTIONS.map((name) => [
      name,
      ({ in_x }: Values, { precision }: Context) => ({ out_result: plainFunction(name, in_x, precision) }),
    ]),
  ),
  hypot: plain('hypot', 'in_x', 'in_y'),
  pow: plain('pow', 'in_x', 'in_y'),
  root: ({ in_x, in_n }, { precision }) => ({ out_result: root(in_x, (in_n as Dyadic).mantissa, precision) }),
  sinhcosh: ({ in_x }, { precision }) => ({
    out_sinh: mpfrExtended('sinh', precision, in_x),
    out_cosh: mpfrExtended('cosh', precision, in_x),
  }),
  ...Object.fromEntries(
    (['exp', 'exp2', 'log', 'log2', 'sqrt', 'atanh', 'asinh', 'acosh'] as const).map((name) => [
      name,
      plain(name, 'in_x'),
    ]),
  ),
};
