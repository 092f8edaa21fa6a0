import { currentTarget } from '../elaboration.js';
import { DesignError } from '../errors.js';
import { Fixed } from '../fixed.js';
import { bitLength, greatest, least } from '../math/integer.js';
import { dyadicOf, Real, type RealLike } from '../math/real.js';
import { asTerm, sum, type Expansion, type Precision, type Row, type Term } from './sum.js';

function productRange(a: Fixed, b: Fixed): Expansion['range'] {
  const corners = [a.min * b.min, a.min * b.max, a.max * b.min, a.max * b.max];
  return { fraction: a.fraction + b.fraction, min: least(...corners), max: greatest(...corners) };
}

/** One row for each bit of `b`; its sign bit weighs negative. */
function partialProducts(a: Fixed, b: Fixed): Row[] {
  return b.bits.nets.map((_, index) => {
    const partial = Fixed.ofRange(a.fraction, least(a.min, 0n), greatest(a.max, 0n), (width) =>
      a.field(a.fraction, width).and(b.bits.bit(index).repeat(width)),
    );
    return { value: partial.shl(index - b.fraction), negative: b.signed && index === b.width - 1 };
  });
}

/** One row for each non-zero digit of the constant in canonical signed digits: a third of its bits, on average. */
function shiftedCopies(a: Fixed, { min: units, fraction }: Fixed): Row[] {
  const rows: Row[] = [];
  for (let place = 0; units !== 0n; place++, units >>= 1n) {
    if ((units & 1n) === 0n) continue;
    const negative = (units & 3n) === 3n;
    rows.push({ value: a.shl(place - fraction), negative });
    units += negative ? 1n : -1n;
  }
  return rows;
}

/** The shortest rounding of `factor` that moves the product by no more than `allowedError`. */
function roundedFactor(a: Fixed, factor: RealLike, allowedError: number): { b: Fixed; error: number } {
  if (!(factor instanceof Real)) {
    const { mantissa, exponent } = dyadicOf(factor);
    return { b: Fixed.ofUnits(mantissa, 0 - exponent), error: 0 };
  }
  if (allowedError === 0) throw new DesignError('a product with a Real constant needs a precision to be rounded to');
  let fraction = Math.max(0, bitLength(BigInt(Math.floor(a.magnitude / allowedError))) - 8);
  while (a.magnitude * factor.roundingError(fraction) > allowedError) fraction++;
  return { b: Fixed.ofUnits(factor.toUnits(fraction), fraction), error: a.magnitude * factor.roundingError(fraction) };
}

/** a * b as a term of a `sum`. */
export const product =
  (a: Fixed, factor: Fixed | RealLike): Term =>
  (allowedError) => {
    const { b, error } = factor instanceof Fixed ? { b: factor, error: 0 } : roundedFactor(a, factor, allowedError);
    const [wide, narrow] = a.min === a.max || (a.width < b.width && b.min !== b.max) ? [b, a] : [a, b];
    if (narrow.min === narrow.max) return { rows: shiftedCopies(wide, narrow), range: productRange(a, b), error };
    if (currentTarget() === 'xc7') return asTerm(a.mul(b))(allowedError);
    return { rows: partialProducts(wide, narrow), range: productRange(a, b), error };
  };

/** A truncated multiplier, or a constant one: the product within `precision`, from as few partial bits as that allows. */
export const multiply = (a: Fixed, factor: Fixed | RealLike, precision: Precision): Fixed =>
  sum([product(a, factor)], precision);
