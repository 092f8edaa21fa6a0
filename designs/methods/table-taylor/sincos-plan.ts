import { range, RequestError, total } from '../../../dsl/index.js';
import type { SincosGoal } from '../../functions/trigonometric/kernel.js';
import { planPowers } from './offset-powers.js';
import { costOf } from './sincos-cost.js';
import { remainder, sizeOf, type TaylorPlan } from './sincos-series.js';

export const MAX_TABLE_BITS = 13;
export const MAX_ORDER = 24;

/** Larger tables are taken only if the options ask for them, or for an order that needs them. */
const USUAL_TABLE_BITS = 10;

/** Covers what economising adds to a coefficient, and the rounding of a table's largest entry. */
export const COEFFICIENT_SLACK = 1.05;

/**
 * Gives every rounding the same `share` of a result's error. A result is S (even series) + C (odd series) with
 * S^2 + C^2 = 1, so the errors of the two series add as the sides of a right triangle.
 */
function planWithShare(goal: SincosGoal, tableBits: number, order: number, share: number): TaylorPlan {
  const powers = planPowers(goal, tableBits, order, (degree) => share / sizeOf(degree));
  // A series with more than its leading term has a sum to round.
  const seriesError = (leading: number): number =>
    total(range(2, order).map((n) => (n % 2 === leading % 2 ? powers[n].error * sizeOf(n) : 0))) +
    (order >= leading + 2 ? share : 0);
  const tableError = goal.error / 64;
  const rounding = COEFFICIENT_SLACK * (Math.hypot(seriesError(1), seriesError(2)) + 3 * tableError);
  return { tableBits, order, powers, share, tableError, error: remainder(tableBits, order) + rounding };
}

function planFor(goal: SincosGoal, tableBits: number, order: number): TaylorPlan | undefined {
  const spare = goal.error - remainder(tableBits, order);
  if (spare < goal.error / (order > 1 ? 4 : 16)) return undefined;
  for (let share = Math.min(spare, goal.error / 2); ; share *= 0.9) {
    const plan = planWithShare(goal, tableBits, order, share);
    if (plan.error <= goal.error) return plan;
  }
}

/** The cheapest table size and order that have a plan, of those that the options leave open. */
export function cheapestTable<Plan>(
  { options, angleFraction }: Pick<SincosGoal, 'options' | 'angleFraction'>,
  planOf: (tableBits: number, order: number) => Plan | undefined,
  priceOf: (plan: Plan) => number,
): Plan {
  const { tableBits, order } = options ?? {};
  const largest = order === undefined ? Math.min(USUAL_TABLE_BITS, Math.max(1, angleFraction - 3)) : MAX_TABLE_BITS;
  const sizes = tableBits === undefined ? range(1, largest) : [tableBits];
  const plans = sizes.flatMap((size) => {
    for (const degree of order === undefined ? range(1, MAX_ORDER) : [order]) {
      const plan = planOf(size, degree);
      if (plan) return [plan];
    }
    return [];
  });
  if (plans.length > 0) return plans.reduce((a, b) => (priceOf(b) < priceOf(a) ? b : a));
  const table = `a table of ${tableBits ?? `up to ${MAX_TABLE_BITS}`} address bits`;
  const series = `a series of order ${order ?? `up to ${MAX_ORDER}`}`;
  const remedy = [...(tableBits === undefined ? [] : ['--table-bits']), ...(order === undefined ? [] : ['--order'])];
  throw new RequestError(
    `${table} and ${series} are not accurate enough for this format; raise ${remedy.join(' or ')}`,
  );
}

export const planTaylor = (goal: SincosGoal): TaylorPlan =>
  cheapestTable(
    goal,
    (tableBits, order) => planFor(goal, tableBits, order),
    (plan) => costOf(plan, goal),
  );
