import { range, total } from '../../../dsl/index.js';

/** Zhu's split of the angles: Taylor's series under 2^-boundary radians, CORDIC from there up. */
export interface TcordicSplit {
  readonly boundary: number;
  readonly terms: number;
  /** The paper's count of iterations, and of operand bits. */
  readonly iterations: number;
}

function leastWhere(holds: (value: number) => boolean): number {
  let value = 1;
  while (!holds(value)) value++;
  return value;
}

/** Inequalities (13) and (14) of Zhu and others (2017), for L stored bits and boundary N, at a significand of 2. */
export function splitAt(L: number, N: number): TcordicSplit {
  const log2Factorial = (n: number): number => total(range(1, n).map(Math.log2));
  return {
    boundary: N,
    iterations: leastWhere((n) => L + 1 + N + Math.log2(n) <= n),
    terms: leastWhere((c) => (2 * c + 1) * (1 - N) - log2Factorial(2 * c + 1) < -N - L),
  };
}

/**
 * The least boundary, and so the fewest iterations, at which the series comes cheap. In a pipeline that is with two
 * terms, after which the multipliers (18) fall no further. In an iterative core it is when the cycles of the series (17)
 * fit within those of the carry-save steps (16).
 */
export function tcordicSplit(L: number, iterative: boolean): TcordicSplit {
  const cheap = ({ terms, iterations }: TcordicSplit): boolean =>
    iterative ? 3 * (terms - 1) + 4 <= iterations / 4 : terms <= 2;
  return splitAt(
    L,
    leastWhere((N) => cheap(splitAt(L, N))),
  );
}
