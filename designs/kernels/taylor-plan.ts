import { PI, pow2, range, real, RequestError, total, type Real, type Target } from '../../dsl/index.js';
import { halfCell } from './octant-table.js';
import type { SincosGoal } from './sincos-kernel.js';

export const MAX_TABLE_BITS = 13;
export const MAX_ORDER = 24;

/** A power of the offset that depends on no more of its leading bits than this comes from a table. */
const MAX_LOOKUP_BITS = 7;

/** How one power of the offset is made. */
export interface Power {
  /** The error that its own multiplier or table may add. */
  readonly tolerance: number;
  /** The leading bits of the offset that address its table, if it has one. */
  readonly lookupBits?: number;
}

export interface TaylorPlan {
  readonly tableBits: number;
  readonly order: number;
  /** By degree, from 2. */
  readonly powers: readonly Power[];
  /** What each rounding may cost in a result. */
  readonly share: number;
  /** What the rounding of each table may cost in a result. */
  readonly tableError: number;
  readonly error: number;
}

/** pi^n / n!, the size of the coefficient of y^n in cos(pi y) + sin(pi y). */
const sizeOf = (degree: number): number => range(1, degree).reduce((size, n) => (size * Math.PI) / n, 1);

/** The coefficients of Chebyshev's polynomial of a degree, which is at most 1 on [-1, 1]. */
function chebyshev(degree: number): bigint[] {
  let [before, last] = [[1n], [0n, 1n]];
  for (let n = 1; n < degree; n++) [before, last] = [last, [0n, ...last].map((c, i) => 2n * c - (before[i] ?? 0n))];
  return last;
}

/**
 * The coefficients of cos(pi y) in the even places and of sin(pi y) in the odd ones. The first term left out is not
 * simply dropped: all of it but a Chebyshev polynomial moves into the lower ones, which divides its error by 2^order.
 */
export function seriesCoefficients({ tableBits, order }: TaylorPlan): Real[] {
  const taylor = [real(1)];
  for (const n of range(1, order + 1)) taylor.push(taylor[n - 1].mul(PI).div(n % 2 ? n : -n));
  const weights = chebyshev(order + 1);
  const moved = (n: number): Real =>
    taylor[order + 1].mul(weights[n]).mul(pow2(-(tableBits + 3) * (order + 1 - n) - order));
  return range(0, order).map((n) => taylor[n].sub(moved(n)));
}

/** The error of the series. Its terms alternate and shrink, so each tail is less than its first term. */
function remainder(tableBits: number, order: number): number {
  const term = (degree: number): number => sizeOf(degree) * halfCell(tableBits) ** degree;
  return Math.hypot(term(order + 1) * 2 ** -order + term(order + 3), term(order + 2));
}

/** Covers what economising adds to a coefficient, and the rounding of a table's largest entry. */
const COEFFICIENT_SLACK = 1.05;

/**
 * Gives every rounding the same `share` of a result's error. A result is S (even series) + C (odd series) with
 * S^2 + C^2 = 1, so the errors of the two series add as the sides of a right triangle.
 */
function planWithShare(goal: SincosGoal, tableBits: number, order: number, share: number): TaylorPlan {
  const reach = halfCell(tableBits);
  const offsetBits = Math.max(1, goal.angleFraction - tableBits - 2);
  const powers: Power[] = [];
  const errors = [0, 0];
  for (const n of range(2, order)) {
    const tolerance = share / sizeOf(n);
    // Reading b bits leaves y within reach / 2^b of its interval's middle. That may take two thirds of the tolerance.
    const needed = Math.min(offsetBits, Math.max(1, Math.ceil(Math.log2((1.5 * n * reach ** n) / tolerance))));
    const [a, b] = [n >> 1, n - (n >> 1)];
    const lookedUp = needed <= MAX_LOOKUP_BITS;
    powers[n] = { tolerance, lookupBits: lookedUp ? needed : undefined };
    errors[n] = tolerance + (lookedUp ? 0 : errors[a] * reach ** b + errors[b] * (reach ** a + errors[a]));
  }
  // A series with more than its leading term has a sum to round.
  const seriesError = (leading: number): number =>
    total(errors.map((error, n) => (n % 2 === leading % 2 ? error * sizeOf(n) : 0))) +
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

/** What a table's bit costs, against a bit of a partial product. On an FPGA both have blocks of their own. */
const TABLE_BIT_COST: Record<Target, number> = { asic: 0.055, xc7: 0.004, ice40: 0.004 };

/** Area times delay, roughly: the bits of the tables and the truncated products, times the sums in a row. */
function costOf({ tableBits, order, powers }: TaylorPlan, { error, target }: SincosGoal): number {
  const bitsOf = (n: number): number => Math.max(0, Math.log2((sizeOf(n) * halfCell(tableBits) ** n) / error) + 3);
  const triangle = (n: number): number => bitsOf(n) ** 2 / 2;
  const tabulated = range(0, Math.min(order, 2));
  const stored = total(tabulated.map((n) => 2 * bitsOf(n) * 2 ** tableBits));
  const lastSums = total(tabulated.map((n) => (n === 0 ? 6 * bitsOf(0) : 2 * triangle(n))));
  const powerCosts = range(2, order).map((n) => {
    const { lookupBits } = powers[n];
    if (lookupBits !== undefined) return TABLE_BIT_COST.asic * bitsOf(n) * 2 ** lookupBits + 3 * bitsOf(n);
    return triangle(n) * (n === 2 ? 0.75 : 1.4) + 3 * bitsOf(n);
  });
  const multiplied = range(2, order).filter((n) => powers[n].lookupBits === undefined).length;
  const depth = 3 + tableBits / 12 + Math.log2(multiplied + 1) + (order > 2 ? 0.4 : 0) + (multiplied > 1 ? 0.6 : 0);
  return (TABLE_BIT_COST[target] * stored + lastSums + total(powerCosts)) * depth;
}

/** The cheapest table size and order that reach the goal, of those that the options leave open. */
export function planTaylor(goal: SincosGoal): TaylorPlan {
  const { tableBits, order } = goal.options ?? {};
  const sizes = tableBits === undefined ? range(1, order === undefined ? 10 : MAX_TABLE_BITS) : [tableBits];
  const plans = sizes.flatMap((size) => {
    for (const degree of order === undefined ? range(1, MAX_ORDER) : [order]) {
      const plan = planFor(goal, size, degree);
      if (plan) return [plan];
    }
    return [];
  });
  if (plans.length > 0) return plans.reduce((a, b) => (costOf(b, goal) < costOf(a, goal) ? b : a));
  const table = `a table of ${tableBits ?? `up to ${MAX_TABLE_BITS}`} address bits`;
  const series = `a series of order ${order ?? `up to ${MAX_ORDER}`}`;
  const remedy = [...(tableBits === undefined ? [] : ['--table-bits']), ...(order === undefined ? [] : ['--order'])];
  throw new RequestError(
    `${table} and ${series} are not accurate enough for this format; raise ${remedy.join(' or ')}`,
  );
}
