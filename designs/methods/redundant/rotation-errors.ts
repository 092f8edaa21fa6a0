import { total } from '../../../dsl/index.js';
import type { Design } from '../../shared/design.js';
import { rowCount, type RotatorSteps } from './rotation.js';

export interface RotatorErrors {
  /** What an error of 1 in both start coordinates can grow to in one coordinate. */
  readonly growth: number;
  /** In one coordinate, from the digits that the shifts drop. */
  readonly truncation: number;
  /** From taking the late rotations at once: in one coordinate of a vector of length 1, or relative if hyperbolic. */
  readonly merging: number;
}

const lateShifts = (steps: RotatorSteps): number[] => steps.zeroing.steps.flat().slice(rowCount(steps));

/**
 * Later circular steps scale an error by their gain and turn it by at most t, the sum of their 2^-shift, and
 * |cos t| + |sin t| <= min(sqrt 2, 1 + t). Hyperbolic ones scale it by at most 1 + 2^-shift each. A step of one rotation
 * drops digits once, and one of two three times.
 *
 * The merged rotations multiply by 1 + js, or 1 + s, with |s| <= t. That has a gain which is off 1 by 0 to t^2 / 2, of
 * which the gain that is divided out covers the mean, and an angle within t^3 / 2 of the sum of theirs. A hyperbolic
 * factor is at least e^-2t, and has a third-order term of its own.
 */
export function rotatorErrors(plan: RotatorSteps): RotatorErrors {
  const { system, zeroing, lastRow, fraction } = plan;
  const late = lateShifts(plan);
  const steps = lastRow === undefined ? zeroing.steps : zeroing.steps.flat().map((shift) => [shift]);
  let [gain, turned, dropped] = [1, 0, 0];
  const growth = (): number => (system.m > 0 ? gain * Math.min(Math.SQRT2, 1 + turned) : gain);
  steps.toReversed().forEach((shifts, fromEnd) => {
    if (fromEnd >= late.length) dropped += (2 ** shifts.length - 1) * growth();
    for (const shift of shifts) {
      gain *= system.m > 0 ? Math.sqrt(1 + 4 ** -shift) : 1 + 2 ** -shift;
      turned += 2 ** -shift;
    }
  });
  const t = total(late.map((shift) => 2 ** -shift));
  const mean = total(late.map((shift) => 4 ** -shift / 2));
  const merging = Math.max(t ** 2 / 2 - mean, mean) + t ** 3;
  return {
    growth: growth(),
    truncation: dropped * 2 ** -fraction,
    merging: system.m > 0 ? merging : (merging + t ** 3) * Math.exp(2 * t),
  };
}

/**
 * `sumError` is what the last sum may lose, in last places of x and y: each of its rows, one for two merged rotations,
 * is cut there, and the constant that centres the loss is a whole number of them.
 *
 * `cost` is in full adders: four a digit in a row of x and y, under two a bit in a merged one, and one a digit of z.
 */
export function rotatorSize(
  plan: RotatorSteps,
  digits: number,
  angleFraction: number,
): Record<'sumError' | 'cost', number> {
  const late = lateShifts(plan);
  const vectorCost = 4 * rowCount(plan) * digits + 1.4 * total(late.map((shift) => digits - shift));
  return {
    sumError: late.length > 0 ? Math.ceil(late.length / 2) / 2 + 1 : 0.5,
    cost: vectorCost + total(plan.zeroing.steps.flat().map((shift) => angleFraction - shift + 8)),
  };
}

export const rotatorParameters = (plan: RotatorSteps): Design['parameters'] => ({
  steps: plan.zeroing.steps.length,
  rotations: plan.zeroing.steps.flat().length,
  mergedRotations: lateShifts(plan).length,
  vectorFractionBits: plan.fraction,
});
