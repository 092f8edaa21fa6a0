import { RequestError } from '../../dsl/index.js';
import type { FunctionPorts } from './ports.js';

/** Correct rounding of an elementary function is checked on every input, so there must be few. */
export const MOST_NEAREST_BITS = 16;

/** Refuses `--rounding nearest` for an elementary function that cannot have it. */
export function checkNearest(name: string, { inputs }: FunctionPorts): void {
  const formats = Object.values(inputs);
  if (formats.length > 1 || formats[0].width > MOST_NEAREST_BITS) {
    throw new RequestError(
      `--rounding nearest is for the exact operations, and for functions of one input of at most ${MOST_NEAREST_BITS} bits`,
    );
  }
  throw new RequestError(`no method rounds ${name} to nearest`);
}
