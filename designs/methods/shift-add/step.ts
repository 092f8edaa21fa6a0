import type { Bits, Fixed, Real, Step } from '../../../dsl/index.js';
import { fixed, pow2, select, total } from '../../../dsl/index.js';
import { bitLength, greatest, least, scaleNearest } from '../../../dsl/math/integer.js';
import { logIn, type Base } from '../../functions/exponential/kernel.js';
import { memoise } from '../../shared/memoise.js';

export type Sign = 1 | -1;

/** A step leaves log x + y as it was. So driving y to 0 gives x b^y, and driving x to 1 gives y + log x. */
export type Pair = { readonly x: Fixed; readonly y: Fixed };

/** d, of -1, 0 and 1. */
export type Digit = { readonly nonzero: Bits; readonly negative: Bits };

/** The table: log(1 + d 2^-i). Nothing else knows the base. */
export const factorLog = memoise((i: number, d: Sign, base: Base): Real => logIn(base, pow2(-i).mul(d).add(1)));

const entryError = memoise((i: number, base: Base, fraction: number): number =>
  Math.max(factorLog(i, 1, base).roundingError(fraction), factorLog(i, -1, base).roundingError(fraction)),
);

/** How far the rounded entries that `steps` use can be from the true ones in sum. */
export const tableError = (steps: readonly number[], base: Base, fraction: number): number =>
  total(steps.map((i) => entryError(i, base, fraction)));

/** Multiplies x by 1 + d 2^-i, to `fraction` bits. `entry` is the table's word for i and the sign of d. */
export function shiftAddStep({ x, y }: Pair, d: Digit, i: Step, entry: Fixed, fraction: number): Pair {
  const increment = select(d.nonzero, x.shr(i), fixed(0));
  const decrement = select(d.nonzero, entry, fixed(0));
  return { x: x.addSub(increment, { subtract: d.negative, roundTo: fraction }), y: y.sub(decrement) };
}

/** Whether a residual that is less than 2^(window - 1 - i) in size lies outside [-2^-(i+1), 2^-(i+1)). */
function worthAStep(residual: Fixed, i: Step, window: number): Bits {
  const leading = i.pick((k) => residual.field(k + 1, window));
  return leading.invertIf(residual.isNegative()).any();
}

/** The digit that takes y toward 0. It suits a base from 2 to e, whose entries are 1 to 1.45 times 2^-i. */
export const digitToZero = (y: Fixed, i: Step, window: number): Digit => ({
  nonzero: worthAStep(y, i, window),
  negative: y.isNegative(),
});

/** The digit that takes x = 1 + `excess` toward 1. Step 1 halves only from 3/2 up: the rest could not lift 5/8 to 1. */
export function digitToOne(excess: Fixed, i: Step, window: number): Digit {
  const negative = excess.isNegative().not();
  const tooSoon = i
    .test((k) => k === 1)
    .and(negative)
    .and(excess.field(1, 1).not());
  return { nonzero: worthAStep(excess, i, window).and(tooSoon.not()), negative };
}

/** In last places. */
export type Interval = readonly [low: bigint, high: bigint];

/** How a residual moves, in last places. `side` is the residual's sign. */
export interface Recurrence {
  /** The step is taken from this residual up (side 1), or below it (side -1). */
  threshold(i: number, side: Sign): bigint;
  /** The residual after a step that is taken. It never falls as `residual` grows. */
  after(residual: bigint, i: number, side: Sign): bigint;
}

const halfStep = (i: number, side: Sign, fraction: number): bigint => BigInt(side) << BigInt(fraction - i - 1);

/** The residual y, with `digitToZero`. */
export const yToZero = (base: Base, fraction: number): Recurrence => ({
  threshold: (i, side) => halfStep(i, side, fraction),
  after: (y, i, side) => y - factorLog(i, side, base).toUnits(fraction),
});

/** The residual x - 1, with `digitToOne`. */
export const xToOne = (fraction: number): Recurrence => ({
  threshold: (i, side) => halfStep(i === 1 && side > 0 ? 0 : i, side, fraction),
  after: (excess, i, side) => excess - BigInt(side) * scaleNearest(excess + (1n << BigInt(fraction)), -i),
});

/**
 * The range of the residual before each of `steps` and after the last. A step cuts the range in three at its
 * thresholds and moves each piece in order, so the ends of the pieces bound it exactly.
 */
export function residualRanges(start: Interval, steps: readonly number[], recurrence: Recurrence): Interval[] {
  const ranges = [start];
  for (const i of steps) {
    const [low, high] = ranges[ranges.length - 1];
    const [below, above] = [recurrence.threshold(i, -1), recurrence.threshold(i, 1)];
    const moved = (from: bigint, to: bigint, side?: Sign): bigint[] =>
      from > to ? [] : [from, to].map((end) => (side ? recurrence.after(end, i, side) : end));
    const ends = [
      ...moved(low, least(high, below - 1n), -1),
      ...moved(greatest(low, below), least(high, above - 1n)),
      ...moved(greatest(low, above), high, 1),
    ];
    ranges.push([least(...ends), greatest(...ends)]);
  }
  return ranges;
}

/** The largest magnitude in a range. */
export const reach = ([low, high]: Interval, fraction: number): number => Number(greatest(-low, high)) * 2 ** -fraction;

/** The `window` that the digits of `steps` need, given the residual's range before each. */
export const windowFor = (steps: readonly number[], ranges: readonly Interval[], fraction: number): number =>
  Math.max(1, ...steps.map((i, k) => bitLength(greatest(~ranges[k][0], ranges[k][1])) - (fraction - i - 1)));

/** What rounding the increments of `steps` can do to x: half a last place each, times the factors that follow. */
export const incrementRoundingError = (steps: readonly number[], fraction: number): number =>
  total(steps.map((i) => Math.exp(2 ** -i))) * 2 ** -(fraction + 1);

/** What the same roundings can do to ln x, given the range of x - 1 after each. */
export const relativeRoundingError = (ranges: readonly Interval[], fraction: number): number =>
  total(ranges.map(([low]) => 1 / (2 ** (fraction + 1) + 2 * Number(low) - 1)));
