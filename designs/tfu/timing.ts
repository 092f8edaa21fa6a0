import { FIFO_DEPTH, MOST_PRECISION, STEPS_PER_PRECISION } from './registers.js';
import type { TfuSize, Unroll } from './size.js';

/** The cycles of steps for each unit of PRECISION. */
export const cyclesPerPrecision = (unroll: Unroll): number => STEPS_PER_PRECISION / unroll;

/** In a cycle that is too short for four steps, preparing takes three cycles and finishing two, and not one each. */
export const hasShortCycle = (unroll: Unroll): boolean => unroll < STEPS_PER_PRECISION;

/** Cycles from the start of one job to that of the next. */
export const intervalOf = (precision: number, unroll: Unroll): number =>
  precision * cyclesPerPrecision(unroll) + (hasShortCycle(unroll) ? 5 : 2);

/** Rising edges from the one that ends the write of the last argument to the first that can end a read of the result. */
export const latencyOf = (precision: number, unroll: Unroll): number => intervalOf(precision, unroll) + 2;

/** The latency in words, such as "2 x PRECISION + 7". */
export function latencyFormula(unroll: Unroll): string {
  const factor = cyclesPerPrecision(unroll);
  return `${factor > 1 ? `${factor} x ` : ''}PRECISION + ${latencyOf(0, unroll)}`;
}

/** No argument arrives while the bus waits, so the longest wait is for the running job and all that the FIFOs hold. */
export const mostWaitStates = ({ threads, unroll }: TfuSize): number =>
  (FIFO_DEPTH * threads + 1) * intervalOf(MOST_PRECISION, unroll);
