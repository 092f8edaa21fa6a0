import { range, total } from '../math/integer.js';
import type { Prices } from './prices.js';

export interface WordLengths {
  /** Bits of coefficient k below the result's last place. */
  readonly guards: readonly number[];
  /** Fraction bits of t^k; the first entry is not used. */
  readonly powers: readonly number[];
  /** The error left for the sum's dropped columns, in last places. */
  readonly left: number;
}

/** t^k is the product of these two powers, each cut to this many more bits than it has itself. */
export const factorsOf = (k: number): [number, number] => [k >> 1, k - (k >> 1)];

export const FACTOR_GUARD = 2;

/**
 * How far each power of t in [-1, 1) is off. A product of factors that are off by a and b is off by a + b + a b at most,
 * and its own rounding adds a last place.
 */
export function powerErrors(powers: readonly number[], exactFraction: number): number[] {
  const cut = (fraction: number): number => (fraction < exactFraction ? 2 ** -fraction : 0);
  const errors = [0, cut(powers[1])];
  for (let k = 2; k < powers.length; k++) {
    const kept = powers[k] + FACTOR_GUARD;
    const [a, b] = factorsOf(k).map((j) => (j === 1 ? cut(kept) : errors[j] + (powers[j] > kept ? 2 ** -kept : 0)));
    errors.push(a + b + a * b + 2 ** -powers[k]);
  }
  return errors.slice(0, powers.length);
}

/**
 * Shares out the `spare` error. A word costs about the same for each bit, and each bit halves its error, so the least
 * area gives each word an error in proportion to that cost. `sizes` are the largest coefficients, in last places.
 */
export function wordLengths(
  sizes: readonly number[],
  shape: { readonly segments: number; readonly exactFraction: number },
  spare: number,
  prices: Prices,
): WordLengths {
  const degree = sizes.length - 1;
  if (degree === 0) return { guards: [0], powers: [0], left: 0 };
  const widths = sizes.map((size) => Math.log2(1 + size) + 3);
  const { dot } = prices.perBit;
  const column = prices.table(shape.segments, 1).area + dot;
  const sumWeight = 0.7 * dot * total(widths.slice(1));
  const words = [
    ...sizes.map((_, k) => ({ error: 2 ** -Math.max(1, k), weight: column + (k > 0 ? dot : 0) })),
    ...range(1, degree).map((k) => ({
      error: sizes[k] * (k > 1 ? 2 : 1),
      weight: dot * (k > 1 ? 0.6 * widths[k] : 1),
    })),
  ];
  const allWeights = sumWeight + total(words.map(({ weight }) => weight));
  const lengths = words.map(({ error, weight }) =>
    Math.ceil(Math.log2((error * allWeights) / (spare * weight) + 2 ** -60)),
  );

  const settled = (): WordLengths => {
    const guards = lengths.slice(0, degree + 1).map((length, k) => (k === 0 ? Math.max(0, length) : length));
    const powers = [0, ...lengths.slice(degree + 1).map((length) => Math.max(1, length))];
    for (let k = degree; k >= 2; k--) {
      for (const j of factorsOf(k)) if (j > 1) powers[j] = Math.max(powers[j], powers[k] + FACTOR_GUARD);
    }
    const ofPowers = powerErrors(powers, shape.exactFraction).map((error, k) => (k > 0 ? error * sizes[k] : 0));
    const ofCoefficients = guards.map((guard, k) => words[k].error * 2 ** -guard);
    return { guards, powers, left: spare - total(ofPowers) - total(ofCoefficients) };
  };

  // Rounding the lengths up left some error unused. A word gives up a bit where the sum needs less than that back.
  for (const [i, { weight }] of [...words.entries()].sort(([, a], [, b]) => b.weight - a.weight)) {
    const before = settled().left;
    lengths[i]--;
    if (!(sumWeight * Math.log2(before / settled().left) < weight)) lengths[i]++;
  }
  return settled();
}
