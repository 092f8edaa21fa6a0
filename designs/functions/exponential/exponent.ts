import type { Bits, Fixed, Format } from '../../../dsl/index.js';
import { fixed, LN2, multiply, q, real, rom, saturate, sum, uq } from '../../../dsl/index.js';
import type { Base } from './kernel.js';

/** How far k may be from x / ln 2: it comes from the leading bits of x alone. */
const ESTIMATE = { fraction: 5, maxError: 0.5 + 1 / 16 };
const ESTIMATE_ERROR = ESTIMATE.maxError + Math.LOG2E * 2 ** -ESTIMATE.fraction;

/** A shade above ln 2 / 2, by more than a double is off. */
const HALF_BINADE = 0.3466;

/** Up to this many bits of k, its multiples of ln 2 are one table. */
const ONE_TABLE_BITS = 6;

/** Writes base^x as 2^k base^r, with k a whole number and r small. */
export interface ExponentSplit {
  /** base^r lies within [e^-reach, e^reach]. */
  readonly reach: number;
  /** Fraction bits of r. */
  readonly argumentFraction: number;
  /** The relative error of 2^k base^r. */
  readonly error: number;
  split(x: Fixed): { k: Fixed; r: Fixed };
}

/** -k ln 2 in one or two terms, each rounded to nearest. */
function minusMultipleOfLn2(k: Fixed, fraction: number): Fixed[] {
  const lowBits = k.width > ONE_TABLE_BITS ? k.width >> 1 : 0;
  const digits = lowBits > 0 ? [k.truncate(-lowBits), k.wrap(uq(lowBits))] : [k];
  return digits.map(({ bits, format }) => {
    const valueAt = (address: number): number => Number(format.decode(BigInt(address))) * 2 ** -format.fraction;
    return rom(bits, (address) => LN2.mul(-valueAt(address)), fraction).means('-ln 2 times these bits of the power');
  });
}

/**
 * The split for an input format, with a relative error of at most `allowedError`. x is first clamped, no nearer to 0
 * than where base^x passes 2^+-`binades`: the caller's results no longer change out there.
 */
export function planExponentSplit(base: Base, input: Format, binades: number, allowedError: number): ExponentSplit {
  const window = q(1 + Math.ceil(Math.log2(binades * (base === 'e' ? Math.LN2 : 1) + 1)), input.fraction);
  if (base === 2) {
    return {
      reach: HALF_BINADE,
      argumentFraction: input.fraction,
      error: 0,
      split(x) {
        const clamped = saturate(x, window);
        const k = clamped.truncate(1).add(0.5).truncate(0);
        return { k, r: input.fraction > 0 ? clamped.wrap(q(0, input.fraction)) : fixed(0) };
      },
    };
  }
  const fraction = Math.max(8, Math.ceil(Math.log2(1 / allowedError)));
  const reach = ESTIMATE_ERROR * Math.LN2 + 2 ** -fraction;
  return {
    reach,
    argumentFraction: Math.max(fraction, input.fraction),
    error: Math.expm1(2 ** -fraction),
    split(x) {
      const clamped = saturate(x, window);
      const leading = clamped.truncate(Math.min(ESTIMATE.fraction, input.fraction));
      const k = multiply(leading, real(1).div(LN2), { fraction: 0, maxError: ESTIMATE.maxError });
      const r = sum([clamped, ...minusMultipleOfLn2(k, fraction)]).within(reach);
      return { k, r };
    },
  };
}

/** 2^k as 2^top shifted right by `places`, with top at most `limit`. The places mean nothing where k is above that. */
export function belowTop(k: Fixed, limit: number): { top: number; places: Fixed; overflow: Bits } {
  const top = Math.min(Number(k.max), limit);
  const distance = fixed(top).sub(k);
  const places = distance.wrap(uq(Math.max(1, distance.format.magnitudeBits)));
  return { top, places, overflow: distance.isNegative() };
}
