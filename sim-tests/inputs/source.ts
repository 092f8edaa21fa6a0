import type { Random } from '../random.js';

/** Inputs that are worth trying. Values are cut to their port's width, so they may be negative or overflow. */
export interface InputSource {
  /** For each port, the most telling first. */
  readonly corners: readonly bigint[][];
  draw(random: Random): bigint[];
}
