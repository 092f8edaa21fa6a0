import type { Bits, Fixed, Step } from '../../../dsl/index.js';
import type { Vector } from '../../shared/circular.js';

/** One step of Volder's recurrence, which turns by `angle`, atan 2^-i. x and y keep `fraction` bits. */
export const microRotation = (
  { x, y, z }: Vector,
  clockwise: Bits,
  i: Step,
  angle: Fixed,
  fraction: number,
): Vector => ({
  x: x.addSub(y.shr(i), { subtract: clockwise.not(), roundTo: fraction }),
  y: y.addSub(x.shr(i), { subtract: clockwise, roundTo: fraction }),
  z: z.addSub(angle, { subtract: clockwise.not() }),
});
