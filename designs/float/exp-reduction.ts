import {
  barrelRight,
  concat,
  constant,
  fixed,
  LN2,
  pow2,
  product,
  real,
  signed,
  sum,
  unsigned,
  type Bits,
  type Fixed,
  type FloatFormat,
  type Scaled,
  type Target,
} from '../../dsl/index.js';
import { counterWidth } from '../../dsl/math/integer.js';
import { ln2Multiple, ln2Pieces } from './ln2-multiple.js';

export type Base = 'e' | '2';

/**
 * Where the rest lies. The power of two is chosen a little low, so that e^rest is always clear of 1: the result then
 * never falls into the binade below, whose finer ulp would cost every kernel a bit.
 */
export const REST_RANGE = [0.03, 0.875] as const;

/** base^argument = 2^power e^rest. */
export type ReducedExp = {
  readonly power: Fixed;
  /** In `REST_RANGE`, even for an argument that is out of range. */
  readonly rest: Fixed;
  /** The argument is so large that the result is 0 or infinite. Some of those still pass, and `pack` sees to them. */
  readonly isOutOfRange: Bits;
};

export interface ExpReduction {
  /** Fraction bits of the rest. */
  readonly fraction: number;
  /** Of the rest, absolute. */
  readonly error: number;
  /** The significand is below 4, and at least 1 wherever the exponent is large enough to matter. */
  reduce(argument: Scaled & { readonly sign: Bits }): ReducedExp;
}

/** The argument in fixed point, by one's complement if it is negative: up to one last place below the truth. */
function inFixedPoint(
  { sign, significand, exponent }: Scaled & { readonly sign: Bits },
  integerBits: number,
  fraction: number,
): { argument: Fixed; isOutOfRange: Bits } {
  const width = integerBits + fraction;
  const places = fixed(integerBits - 1).sub(exponent);
  const amountBits = counterWidth(width + 2);
  const vanishes = places.field(-amountBits, Math.max(0, places.format.magnitudeBits - amountBits)).any();
  const amount = places.field(0, amountBits).or(vanishes.repeat(amountBits));
  const complemented = significand.field(width - 1, width + 1).invertIf(sign);
  const aligned = barrelRight(complemented, amount, sign);
  const passesTop = significand.field(-1, 1).and(places.isZero());
  return {
    argument: signed(concat(sign, aligned.bottom(width)), fraction),
    isOutOfRange: places.isNegative().or(passesTop),
  };
}

/** The power is floor(x / ln 2 - 1/8), from a product that is good to 5/64: the rest is 3/64 to 77/64 times ln 2. */
function byLn2(argument: Fixed): Omit<ReducedExp, 'isOutOfRange'> {
  const { fraction } = argument;
  // Cutting the argument after 4 bits and centring costs 2.89 / 64. The sum, whose own cut is part of the floor, has
  // 2.1 / 64 more than the half last place that it adds to round.
  const scaled = product(argument.truncate(4), real(1).div(LN2));
  const power = sum([scaled, -0.5 - 1 / 8 + 1477 / 32768], { fraction: 0, maxError: 0.5 + 2.1 / 64 });
  // The rest is below 1, so only fractions are added. The tables put back the half last place that the argument lacks.
  const terms = [argument, ...ln2Multiple(power, fraction, -1, pow2(-fraction - 1))];
  const rest = unsigned(sum(terms).field(fraction, fraction), fraction);
  return { power, rest };
}

/** The power is floor(x - 1/16), and the rest is ln 2 times what that leaves. */
function byWholeNumbers(argument: Fixed): Omit<ReducedExp, 'isOutOfRange'> {
  const { fraction } = argument;
  const lowered = argument.sub(1 / 16);
  const left = unsigned(lowered.field(fraction, fraction), fraction);
  const lacking = LN2.mul(pow2(-4).add(pow2(-fraction - 1)));
  const rest = sum([product(left, LN2), constant(lacking, fraction + 4)], { fraction, maxError: 1.1 });
  return { power: lowered.truncate(0), rest };
}

/** Where a rest that is left in base 2 starts. It is less than 1 above this. */
export const LEAST_BINARY_REST = 1 / 16;

/** For a kernel that works in base 2 itself: 2^argument = 2^power 2^rest. */
function leftInBinary(argument: Fixed): Omit<ReducedExp, 'isOutOfRange'> {
  const { fraction } = argument;
  const lowered = argument.sub(LEAST_BINARY_REST);
  const rest = unsigned(lowered.field(fraction, fraction), fraction).add(LEAST_BINARY_REST);
  return { power: lowered.truncate(0), rest };
}

/** The reduction of an argument whose result is wanted in `format`, with an error in the rest of at most `allowed`. */
export function expReduction(
  base: Base,
  format: FloatFormat,
  allowed: number,
  target: Target,
  kernelBase: Base = 'e',
): ExpReduction {
  // From here on, the result is under half the least subnormal or over the largest number.
  const reach = (format.maxExponent + format.precision) * (base === 'e' ? Math.LN2 : 1);
  const integerBits = Math.ceil(Math.log2(reach));
  const binaryPlaces = kernelBase === '2' ? Math.LN2 : Math.LN2 / 2 + 1.1 + 1 / 32;
  const lastPlaces = base === 'e' ? (1 + ln2Pieces(integerBits + 2, target)) / 2 : binaryPlaces;
  const fraction = Math.max(10, Math.ceil(Math.log2(lastPlaces / allowed)));
  return {
    fraction,
    error: lastPlaces * 2 ** -fraction,
    reduce(x) {
      const { argument, isOutOfRange } = inFixedPoint(x, integerBits, fraction);
      if (kernelBase === '2') return { ...leftInBinary(argument), isOutOfRange };
      const { power, rest } = (base === 'e' ? byLn2 : byWholeNumbers)(argument);
      return { power, rest: rest.within(REST_RANGE), isOutOfRange };
    },
  };
}
