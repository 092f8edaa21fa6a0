import { absolute, scaleDown } from '../../dsl/math/integer.js';
import { mpfr, mpfrExtended, mpfrRoot, type Dyadic, type Extended, type MpfrFunction } from '../../dsl/math/mpfr.js';
import { TURN, unit, type Context } from './functions.js';

type Values = Readonly<Record<string, Extended>>;

const whole = (mantissa: bigint): Dyadic => ({ mantissa, exponent: 0 });

/** IEEE 754's sinPi and cosPi, and their like. The angle is reduced exactly, so that the zeros are exact and signed. */
function sinCosInTurns({ mantissa, exponent }: Dyadic, turn: number, context: Context): Values {
  const { precision } = context;
  const lastPlace = Math.min(exponent, -3);
  const units = scaleDown(mantissa, exponent - lastPlace);
  const quarter = scaleDown(BigInt(turn), -2 - lastPlace);
  const quarters = (units + (units < 0n ? -quarter : quarter) / 2n) / quarter;
  const radians = mpfr('mul', precision, { mantissa: units - quarters * quarter, exponent: lastPlace }, unit(context));
  const [sin, cos] = [mpfr('sin', precision, radians), mpfr('cos', precision, radians)];
  const negated = (value: Dyadic): Dyadic => ({ ...value, mantissa: -value.mantissa });
  const cycle = [sin, cos, negated(sin), negated(cos)];
  const quadrant = Number(BigInt.asUintN(2, quarters));
  const out_sin = cycle[quadrant].mantissa === 0n && mantissa < 0n ? '-0' : cycle[quadrant];
  return { out_sin, out_cos: cycle[(quadrant + 1) % 4] };
}

function sinCos(angle: Extended, context: Context): Values {
  const [{ precision }, turn] = [context, TURN[context.angle]];
  if (turn === undefined || typeof angle === 'string') {
    return { out_sin: mpfrExtended('sin', precision, angle), out_cos: mpfrExtended('cos', precision, angle) };
  }
  return sinCosInTurns(angle, turn, context);
}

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
