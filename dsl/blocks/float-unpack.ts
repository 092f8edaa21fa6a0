import { concat, type Bits } from '../bits.js';
import { DesignError } from '../errors.js';
import { Fixed, unsigned } from '../fixed.js';
import type { FloatFormat } from '../float-format.js';
import { barrelLeft } from './barrel.js';
import { leadingZeros } from './leading-zeros.js';

/** The magnitude significand * 2^exponent. */
export type Scaled = { readonly significand: Fixed; readonly exponent: Fixed };

/** A float's fields. A subnormal has the least exponent and a significand below 1; `normalised` mends that. */
export type Unpacked = Scaled & {
  readonly sign: Bits;
  /** The exponent as it is stored, but 1 for a subnormal. Differences and comparisons are cheaper on this. */
  readonly biasedExponent: Fixed;
  readonly isZero: Bits;
  /** Zero counts. */
  readonly isSubnormal: Bits;
  readonly isInfinite: Bits;
  readonly isNaN: Bits;
};

export function unpack(pattern: Bits, format: FloatFormat): Unpacked {
  if (pattern.width !== format.width) {
    throw new DesignError(`width mismatch: ${pattern.width} bits read as ${format.toString()}`);
  }
  const field = pattern.slice(format.width - 2, format.fractionBits);
  const fraction = pattern.bottom(format.fractionBits);
  const isNormal = field.any();
  const isSpecial = field.all();
  const hasFraction = fraction.any();
  const isSubnormal = isNormal.not();
  const stored = concat(field.top(format.exponentBits - 1), field.bit(0).or(isSubnormal));
  const biasedExponent = Fixed.ofRange(0, 1n, BigInt(2 * format.maxExponent + 1), () => stored);
  return {
    sign: pattern.msb,
    significand: unsigned(concat(isNormal, fraction), format.fractionBits),
    exponent: biasedExponent.sub(format.maxExponent),
    biasedExponent,
    isZero: isSubnormal.and(hasFraction.not()),
    isSubnormal,
    isInfinite: isSpecial.and(hasFraction.not()),
    isNaN: isSpecial.and(hasFraction),
  };
}

/**
 * The same magnitude with its significand in [1, 2), exactly. The significand given is not negative. Its top bit is
 * looked for `mostPlaces` below the top of its word at most; one that is smaller still, or zero, stays below 1.
 */
export function normalised({ significand, exponent }: Scaled, mostPlaces = significand.width - 1): Scaled {
  if (significand.signed) throw new DesignError('a significand cannot be negative');
  const { bits, width, fraction } = significand;
  const shift = leadingZeros(bits.top(Math.min(mostPlaces, width - 1)));
  return {
    significand: unsigned(barrelLeft(bits, shift.bits), width - 1),
    exponent: exponent.add(width - 1 - fraction).sub(shift),
  };
}
