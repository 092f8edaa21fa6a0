import {
  barrelRight,
  constant,
  fixed,
  formula,
  heading,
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
  type Fabric,
} from '../../../../dsl/index.js';
import { counterWidth } from '../../../../dsl/math/integer.js';
import { ln2Multiple, ln2Pieces, tabulatedProduct } from './ln2-multiple.js';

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

/** The significand is below 4, and at least 1 wherever the exponent is large enough to matter. */
export type ExpArgument = Scaled & {
  readonly sign: Bits;
  /** What must be taken off the exponent, if anything. A stored one needs no adder of its own this way. */
  readonly bias?: number;
};

export interface ExpReduction {
  /** Fraction bits of the rest. */
  readonly fraction: number;
  /** Of the rest, absolute. */
  readonly error: number;
  reduce(argument: ExpArgument): ReducedExp;
}

/** value * 2^-places, rounded down at `fraction` bits. The shifter is only as deep as it takes to empty the word. */
function shiftedDown(value: Fixed, places: Bits, fraction: number, name: string): Fixed {
  const width = value.width + fraction - value.fraction;
  const rows = Math.min(places.width, counterWidth(width));
  const vanishes = places
    .top(places.width - rows)
    .any()
    .named(`${name}_vanishes`);
  const amount = places.bottom(rows).or(vanishes.repeat(rows)).named(`${name}_places`);
  const meaning = { formula: formula`${value} * 2^-${amount}`, format: { signed: value.signed, fraction } };
  const read = value.signed ? signed : unsigned;
  return read(barrelRight(value.field(fraction, width), amount, value.isNegative(), 1, meaning), fraction).named(name);
}

/**
 * floor(x / ln 2 - 5/32), give or take 0.106: cutting x after 3 bits costs 0.0902, and the tables 1/64. So the rest is
 * 0.05 to 1.2621 times ln 2. The tables read x before it is shifted, so that they need not wait for that. A shift
 * halves both errors at least, which pays for the bits that it drops.
 */
function powerOfTwo(unshifted: Fixed, places: Bits): Fixed {
  heading('choose the power of two, about x / ln 2');
  const leading = unshifted.truncate(3);
  const log2e = real(1).div(LN2);
  const pieces = Math.ceil(leading.width / 6);
  const estimate = sum(
    tabulatedProduct(leading, log2e, log2e.div(16), pieces, 5 + Math.ceil(Math.log2(pieces)), ['over_ln2', '/ ln 2']),
  );
  const quotient = shiftedDown(estimate, places, 5, 'quotient');
  const lowered = quotient.sub(5 / 32).means('quotient - 5/32, which keeps the rest above 0');
  return lowered.truncate(0);
}

function byLn2(argument: Fixed, power: Fixed): Omit<ReducedExp, 'isOutOfRange'> {
  const { fraction } = argument;
  heading('take that multiple of ln 2 off x, which leaves the rest');
  // The rest is below 1, so only fractions are added. The tables put back the half last place that the argument lacks.
  const terms = [argument, ...ln2Multiple(power, fraction, -1, pow2(-fraction - 1))];
  const rest = unsigned(sum(terms).field(fraction, fraction), fraction);
  return { power, rest };
}

/** The power is floor(x - 1/16), and the rest is ln 2 times what that leaves. */
function byWholeNumbers(argument: Fixed): Omit<ReducedExp, 'isOutOfRange'> {
  const { fraction } = argument;
  heading('split x into a power of two and the rest');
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
  heading('split x into a power of two and the rest');
  const lowered = argument.sub(LEAST_BINARY_REST);
  const rest = unsigned(lowered.field(fraction, fraction), fraction).add(LEAST_BINARY_REST);
  return { power: lowered.truncate(0), rest };
}

/** The reduction of an argument whose result is wanted in `format`, with an error in the rest of at most `allowed`. */
export function expReduction(
  base: Base,
  format: FloatFormat,
  allowed: number,
  target: Fabric,
  kernelBase: Base = 'e',
): ExpReduction {
  // From here on, the result is under half the least subnormal or over the largest number.
  const reach = (format.maxExponent + format.precision) * (base === 'e' ? Math.LN2 : 1);
  const integerBits = Math.ceil(Math.log2(reach));
  const binaryPlaces = kernelBase === '2' ? Math.LN2 : Math.LN2 / 2 + 1.1 + 1 / 32;
  const lastPlaces = base === 'e' ? (1 + ln2Pieces(integerBits + 3, target)) / 2 : binaryPlaces;
  const fraction = Math.max(10, Math.ceil(Math.log2(lastPlaces / allowed)));
  return {
    fraction,
    error: lastPlaces * 2 ** -fraction,
    reduce({ sign, significand, exponent, bias = 0 }) {
      heading('bring x into fixed point');
      // A negative argument is a one's complement, so either kind is up to one last place below the truth.
      const unshifted = significand
        .shl(integerBits - 1)
        .truncate(fraction)
        .invertIf(sign)
        .means('the signed significand, placed as for the largest exponent');
      const headroom = fixed(integerBits - 1 + bias).sub(exponent);
      const isOutOfRange = headroom.isNegative();
      const places = headroom.field(0, Math.max(1, headroom.format.magnitudeBits));
      const argument = shiftedDown(unshifted, places, fraction, 'argument');
      if (kernelBase === '2') return { ...leftInBinary(argument), isOutOfRange };
      const { power, rest } =
        base === 'e' ? byLn2(argument, powerOfTwo(unshifted, places).named('power')) : byWholeNumbers(argument);
      return { power, rest: rest.within(REST_RANGE), isOutOfRange };
    },
  };
}
