import { Encloser, MOST_PRECISION } from '../expression/enclose.js';
import type { Expression } from '../expression/expression.js';
import { compare, end, exactly, magnitude, type End, type Interval } from '../expression/interval.js';
import { absolute } from '../math/integer.js';
import type { Coding } from './coding.js';
import { cover } from './cover.js';
import { GUARD, lastOf, ULP, valueAt, type Range } from './polynomial.js';

const TOLERANCE = ULP / 32n;

/** The remainder of a number by a whole period, with the number's sign. */
function reduced({ mantissa, exponent }: End, period: number): End {
  const fraction = BigInt(Math.max(0, -exponent));
  return end((mantissa << BigInt(Math.max(0, exponent))) % (BigInt(period) << fraction), -Number(fraction));
}

/**
 * The inputs whose true result is within a last place of halfway between two multiples of 2^guard, each with whether it
 * rounds up. Only at those can a faithful result be exactly halfway, and any other faithful result rounds correctly.
 * Every input is examined. One that stays too close to call at the highest precision is a tie, and goes to even.
 */
export function closeCalls(
  expression: Expression,
  coding: Coding,
  guard: number,
  period?: number,
): Map<bigint, boolean> {
  const [quick, exact] = [new Encloser(coding.bits + 96), new Encloser(MOST_PRECISION)];
  const resultsAt = (x: Interval, encloser: Encloser): Range | undefined => {
    const values = encloser.series(expression, x);
    if (values === 'none') return { low: coding.none * ULP, high: coding.none * ULP };
    return values === 'unknown' ? undefined : coding.resultsFor(values[0]);
  };

  // Far from 0, a periodic function's inputs fall on few places in the period. Each of those is worked out once.
  const known = new Map<string, Range | undefined>();
  const isFar = (x: Interval): boolean => period !== undefined && compare(magnitude(x), end(BigInt(2 * period))) > 0;
  const special = (input: bigint): Range | undefined => {
    const x = coding.valuesOf({ start: input, bits: 0 })?.x;
    if (!x) return coding.special?.(input);
    const place = reduced(x.low, period ?? 1);
    const key = `${place.mantissa} ${place.exponent}`;
    if (!known.has(key)) known.set(key, resultsAt(exactly(place), exact));
    return known.get(key);
  };
  const near: Coding = {
    ...coding,
    special,
    valuesOf(block) {
      const values = coding.valuesOf(block);
      return values && !isFar(values.x) ? values : undefined;
    },
  };

  const places = BigInt(guard + GUARD);
  const roundsUp = (input: bigint, tie: bigint): boolean => {
    const x = near.valuesOf({ start: input, bits: 0 })?.x;
    const rough = x && resultsAt(x, quick);
    const isSettled = rough && (rough.low > tie || rough.high < tie || rough.low === rough.high);
    const { low, high } = (isSettled ? rough : x ? resultsAt(x, exact) : special(input)) ?? { low: tie, high: tie };
    return low >= tie === high <= tie ? ((tie >> places) & 1n) === 1n : low >= tie;
  };

  const calls = new Map<bigint, boolean>();
  for (const piece of cover(expression, near, TOLERANCE)) {
    const [doubt, last] = [piece.error + TOLERANCE / 8n, lastOf(piece)];
    for (let input = piece.start; input <= last; input++) {
      const value = valueAt(piece.terms, piece, input);
      const tie = ((value >> places) << places) + (1n << (places - 1n));
      const distance = absolute(value - tie);
      if (distance < ULP + doubt) calls.set(input, distance > doubt ? value > tie : roundsUp(input, tie));
      else if (piece.terms.length === 1) break;
    }
  }
  return calls;
}
