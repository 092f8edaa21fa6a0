import { scaleDown } from '../../dsl/math/integer.js';
import { mpfr, mpfrExtended, type Dyadic, type Extended } from '../../dsl/math/mpfr.js';

type Values = Readonly<Record<string, Extended>>;

export interface Context {
  /** Bits to compute with. */
  readonly precision: number;
  readonly angle: 'pi' | 'turns' | 'radians' | 'degrees';
}

const ONE: Dyadic = { mantissa: 1n, exponent: 0 };

/** A whole turn, in the units where it is a whole number. */
export const TURN: Readonly<Partial<Record<Context['angle'], number>>> = { pi: 2, turns: 1, degrees: 360 };

/** The size of the angle unit, in radians. */
export function unit({ precision, angle }: Context): Dyadic {
  const turn = TURN[angle];
  if (turn === undefined) return ONE;
  return mpfr('div', precision, mpfr('const_pi', precision), { mantissa: BigInt(turn), exponent: -1 });
}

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

export function sinCos(angle: Extended, context: Context): Values {
  const [{ precision }, turn] = [context, TURN[context.angle]];
  if (turn === undefined || typeof angle === 'string') {
    return { out_sin: mpfrExtended('sin', precision, angle), out_cos: mpfrExtended('cos', precision, angle) };
  }
  return sinCosInTurns(angle, turn, context);
}

/** Like IEEE 754's tanPi, it takes the signs of its zeros and poles from the sine and the cosine. */
export function tangent(angle: Extended, context: Context): Extended {
  const { out_sin, out_cos } = sinCos(angle, context);
  return mpfrExtended('div', context.precision, out_sin, out_cos);
}

export const arc = (name: 'asin' | 'acos', x: Extended, context: Context): Extended =>
  mpfrExtended('div', context.precision, mpfrExtended(name, context.precision, x), unit(context));
