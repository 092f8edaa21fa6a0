import { PI, pow2, range, real, type Real } from '../../../dsl/index.js';
import { halfCell } from '../../functions/trigonometric/octant-table.js';
import type { Power } from './offset-powers.js';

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
export const sizeOf = (degree: number): number => range(1, degree).reduce((size, n) => (size * Math.PI) / n, 1);

export const largestTerm = (tableBits: number, degree: number): number =>
  sizeOf(degree) * halfCell(tableBits) ** degree;

/** The coefficients of Chebyshev's polynomial of a degree, which is at most 1 on [-1, 1]. */
function chebyshev(degree: number): bigint[] {
  let [before, last] = [[1n], [0n, 1n]];
  for (let n = 1; n < degree; n++) [before, last] = [last, [0n, ...last].map((c, i) => 2n * c - (before[i] ?? 0n))];
  return last;
}

/**
 * A series on a cell, one degree shorter. Its last term is not simply dropped: all of it but a Chebyshev polynomial
 * moves into the lower ones, which divides its error by 2^order.
 */
export function economised(taylor: readonly Real[], tableBits: number): Real[] {
  const order = taylor.length - 2;
  const weights = chebyshev(order + 1);
  const moved = (n: number): Real =>
    taylor[order + 1].mul(weights[n]).mul(pow2(-(tableBits + 3) * (order + 1 - n) - order));
  return range(0, order).map((n) => (weights[n] === 0n ? taylor[n] : taylor[n].sub(moved(n))));
}

/** The coefficients of cos(pi y) in the even places and of sin(pi y) in the odd ones. */
export function seriesCoefficients({ tableBits, order }: TaylorPlan): Real[] {
  const taylor = [real(1)];
  for (const n of range(1, order + 1)) taylor.push(taylor[n - 1].mul(PI).div(n % 2 ? n : -n));
  return economised(taylor, tableBits);
}

/** The error of the series. Its terms alternate and shrink, so each tail is less than its first term. */
export function remainder(tableBits: number, order: number): number {
  const term = (degree: number): number => largestTerm(tableBits, degree);
  return Math.hypot(term(order + 1) * 2 ** -order + term(order + 3), term(order + 2));
}
