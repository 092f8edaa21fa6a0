import { addBits, bits, concat, LOW, type Bits } from '../bits.js';
import { DesignError } from '../errors.js';
import { fixed, unsigned } from '../fixed.js';
import type { FloatFormat } from '../float-format.js';
import { uq } from '../format.js';
import { heading, underHeading } from '../heading.js';
import { counterWidth } from '../math/integer.js';
import { select } from '../signal.js';
import { normalised, unpack, type Scaled } from './float-unpack.js';
import { saturate } from './rounding.js';
import { shiftRight } from './shift.js';

/** What overrides the number, in this order. */
export interface Specials {
  readonly isNaN?: Bits;
  readonly isInfinite?: Bits;
  readonly isZero?: Bits;
}

export interface PackOptions {
  /** `away` needs no sticky bit, and is unbiased for a value with many bits to spare. */
  readonly ties?: 'away' | 'even';
}

/**
 * Rounds a number to nearest and packs it: half an ulp, with subnormal results and overflow to infinity. The
 * significand is in [1, 4), or below 1 with the least exponent. Logic is built only for what the exponent can reach.
 */
export function pack(
  value: Scaled & { readonly sign: Bits },
  format: FloatFormat,
  specials: Specials = {},
  options: PackOptions = {},
): Bits {
  return underHeading('align a subnormal result', () => packed(value, format, specials, options));
}

function packed(
  { sign, significand, exponent }: Scaled & { readonly sign: Bits },
  format: FloatFormat,
  { isNaN = LOW, isInfinite = LOW, isZero = LOW }: Specials,
  { ties = 'away' }: PackOptions,
): Bits {
  const { fractionBits, exponentBits, minExponent, maxExponent } = format;
  if (!significand.fits(uq(2, significand.fraction))) {
    throw new DesignError(`pack takes a significand below 4, not ${significand.format.toString()}; normalise it`);
  }
  // The shift of a subnormal depends on the exponent alone, so it is ready before a late significand is.
  const underflow = fixed(minExponent).sub(exponent);
  const isTiny = exponent.lt(minExponent);
  const tinyPlaces = saturate(underflow, uq(counterWidth(fractionBits + 4)));
  // A normal result of 2 or more is halved by the shifter's last row, which would otherwise be idle.
  const isDouble = significand.field(-1, 1).and(isTiny.not());
  const evenPlaces = unsigned(concat(tinyPlaces.field(-1, tinyPlaces.width - 1), LOW));
  const lastPlace = unsigned(tinyPlaces.field(0, 1).or(isDouble));
  const nearlyAligned = shiftRight(significand, evenPlaces);
  const aligned = shiftRight(nearlyAligned, lastPlace);

  heading('round and pack');
  const hiddenBit = aligned.field(0, 1);
  const [biasedOnce, biasedDouble] = [exponent.add(maxExponent), exponent.add(maxExponent + 1)];
  const biased = select(isDouble, biasedDouble, biasedOnce);
  const packedExponent = select(isTiny, bits(1, exponentBits), biased.field(0, exponentBits)).and(
    hiddenBit.repeat(exponentBits),
  );
  const sticky = aligned.field(aligned.fraction, Math.max(0, aligned.fraction - fractionBits - 1)).any();
  const roundBit = aligned.field(fractionBits + 1, 1);
  const roundUp = ties === 'away' ? roundBit : roundBit.and(sticky.or(aligned.field(fractionBits, 1)));
  // A carry out of the fraction steps the exponent, which is right from subnormal to normal and on to infinity.
  const truncated = concat(packedExponent, aligned.field(fractionBits, fractionBits));
  const rounded = addBits(truncated, bits(0, format.width - 1), { carry: roundUp });

  const overflows = exponent.gt(maxExponent).or(isDouble.and(exponent.eq(maxExponent)));
  const givesInfinity = isInfinite.or(overflows.and(isZero.not()));
  const exponentAllOnes = isNaN.or(givesInfinity);
  const givesSpecial = exponentAllOnes.or(isZero);
  const packedMagnitude = select(
    givesSpecial,
    concat(exponentAllOnes.repeat(exponentBits), isNaN, bits(0, fractionBits - 1)),
    rounded,
  );
  const packedSign = sign.and(isNaN.not());
  return concat(packedSign, packedMagnitude);
}

/** A float in another format: exact if that holds it, else rounded to nearest. */
export function convert(pattern: Bits, from: FloatFormat, to: FloatFormat): Bits {
  if (from.toString() === to.toString()) return pattern;
  const value = unpack(pattern, from);
  const { significand, exponent } = to.exponentBits > from.exponentBits ? normalised(value) : value;
  return pack({ sign: value.sign, significand, exponent }, to, value, { ties: 'even' });
}
