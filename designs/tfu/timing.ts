import { FIFO_DEPTH, MOST_CYCLES } from './registers.js';

/** Rising edges from the one that ends the write of the last argument to the first that can end a read of the result. */
export const latencyOf = (precision: number): number => precision + 4;

/** Cycles from the start of one job to that of the next. */
export const intervalOf = (precision: number): number => precision + 2;

/** No argument arrives while the bus waits, so the longest wait is for the running job and all that the FIFOs hold. */
export const mostWaitStates = (threads: number): number => (FIFO_DEPTH * threads + 1) * intervalOf(MOST_CYCLES);
