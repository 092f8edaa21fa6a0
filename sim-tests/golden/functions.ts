import { absolute, bitLength } from '../../dsl/math/integer.js';
import { mpfr, mpfrExtended, type Dyadic, type Extended, type MpfrFunction } from '../../dsl/math/mpfr.js';
import { arc, tangent, unit, type Context } from './angles.js';
import { PLAIN_FUNCTIONS, plainFunction } from './named-functions.js';

export { TURN, type Context } from './angles.js';

export type Values = Readonly<Record<string, Dyadic>>;

const ZERO: Dyadic = { mantissa: 0n, exponent: 0 };
const ONE: Dyadic = { mantissa: 1n, exponent: 0 };

function sinCos(angle: Dyadic, context: Context): [sin: Dyadic, cos: Dyadic] {
  const radians = mpfr('mul', context.precision, angle, unit(context));
  return [mpfr('sin', context.precision, radians), mpfr('cos', context.precision, radians)];
}

const angleOf = (y: Dyadic, x: Dyadic, context: Context): Dyadic =>
  mpfr('div', context.precision, mpfr('atan2', context.precision, y, x), unit(context));

/** Past 2 to this power, or under its inverse, a value is as good as infinite, or zero, in every format. */
const FAR_BINADES = 1024;

/** A result that may be infinite, or `nan` outside the function's domain. */
const unbounded = (name: MpfrFunction, context: Context, ...args: Dyadic[]): Extended =>
  withinReach(mpfrExtended(name, context.precision, ...args), context);

export function withinReach(value: Extended, { precision }: Context): Extended {
  if (typeof value === 'string') return value === '-0' ? ZERO : value;
  if (value.exponent > FAR_BINADES) return value.mantissa < 0n ? '-inf' : 'inf';
  return value.exponent + Math.max(precision, bitLength(absolute(value.mantissa))) < -FAR_BINADES ? ZERO : value;
}

const clampedToOne = (x: Dyadic): Dyadic =>
  mpfr('sub', 8, { ...x, mantissa: absolute(x.mantissa) }, ONE).mantissa > 0n
    ? { ...ONE, mantissa: x.mantissa < 0n ? -1n : 1n }
    : x;

type Golden = (inputs: Values, context: Context) => Readonly<Record<string, Extended>>;

const direct =
  (name: MpfrFunction): Golden =>
  (inputs, context) => ({ out_result: unbounded(name, context, ...[inputs.in_x, inputs.in_y].filter(Boolean)) });

/** The documented result where a function has none, before clamping. */
export const OUTSIDE_DOMAIN: Readonly<Record<string, (inputs: Values) => Extended>> = {
  atanh: ({ in_x }) => (in_x.mantissa < 0n ? '-inf' : 'inf'),
  log: () => '-inf',
  log2: () => '-inf',
  log10: () => '-inf',
  log1p: () => '-inf',
  rsqrt: () => 'inf',
  sqrt: () => ZERO,
  div: () => ZERO,
};

/** The true results, straight from MPFR and from nothing that the designs use. */
export const GOLDEN: Readonly<Record<string, Golden>> = {
  sincos({ in_angle }, context) {
    const [out_sin, out_cos] = sinCos(in_angle, context);
    return { out_sin, out_cos };
  },
  rotate({ in_x, in_y, in_angle }, context) {
    const [sin, cos] = sinCos(in_angle, context);
    const times = (a: Dyadic, b: Dyadic): Dyadic => mpfr('mul', context.precision, a, b);
    return {
      out_x: mpfr('sub', context.precision, times(in_x, cos), times(in_y, sin)),
      out_y: mpfr('add', context.precision, times(in_x, sin), times(in_y, cos)),
    };
  },
  polar: ({ in_x, in_y }, context) => ({
    out_magnitude: mpfr('hypot', context.precision, in_x, in_y),
    out_angle: angleOf(in_y, in_x, context),
  }),
  atan2: ({ in_x, in_y }, context) => ({ out_angle: angleOf(in_y, in_x, context) }),
  atan: ({ in_x }, context) => ({ out_angle: angleOf(in_x, ONE, context) }),
  asin: ({ in_x }, context) => ({ out_angle: arc('asin', clampedToOne(in_x), context) }),
  acos: ({ in_x }, context) => ({ out_angle: arc('acos', clampedToOne(in_x), context) }),
  tan: ({ in_angle }, context) => ({ out_result: withinReach(tangent(in_angle, context), context) }),
  ...Object.fromEntries(
    PLAIN_FUNCTIONS.map((name): [string, Golden] => [
      name,
      ({ in_x }, context) => ({ out_result: withinReach(plainFunction(name, in_x, context.precision), context) }),
    ]),
  ),
  hypot: ({ in_x, in_y }, { precision }) => ({ out_result: mpfr('hypot', precision, in_x, in_y) }),
  sinhcosh: ({ in_x }, context) => ({
    out_sinh: unbounded('sinh', context, in_x),
    out_cosh: unbounded('cosh', context, in_x),
  }),
  ...Object.fromEntries(
    (['atanh', 'exp', 'exp2', 'log', 'log2', 'sqrt', 'mul', 'div'] as const).map((name) => [name, direct(name)]),
  ),
};
