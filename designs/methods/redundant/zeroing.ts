import { bits, concat, Real, type Bits, type Bundle, type Fixed, type Step } from '../../../dsl/index.js';
import type { Spec } from '../../shared/design.js';

/** A turn by the angle of a shift: atan 2^-shift, or atanh. */
export interface Rotation {
  readonly clockwise: Bits;
  readonly shift: Step;
}

/** Applies the rotations of one step to whatever travels with the angle. */
export type Turn<Load> = (load: Load, rotations: readonly Rotation[]) => Load;

/** A way to choose the rotations that drive a signed-digit angle to zero. Each is taken, so the gain is constant. */
export interface Zeroing {
  /** The shifts of each step's rotations. */
  readonly steps: readonly (readonly number[])[];
  /** In radians, the most by which the true angles of the rotations miss z. */
  readonly error: number;
  /** `z` is in the unit of its coordinate system. A circular one is in half turns, within [-1/4, 1/4). */
  run<Load extends Bundle>(z: Fixed, load: Load, turn: Turn<Load>): Load;
}

/** Plans rotations with shifts up to at least `lastShift`, on an angle of `angleFraction` bits. */
export type ZeroingScheme = (lastShift: number, angleFraction: number, spec: Pick<Spec, 'arch' | 'target'>) => Zeroing;

/** Bit k is 1 if rotation k is clockwise. For unrolled cores only, as the word grows from step to step. */
export const directionsOf = (zeroing: Zeroing, z: Fixed): Bits =>
  zeroing.run(z, bits(0, 0), (earlier, rotations) =>
    concat(...rotations.map(({ clockwise }) => clockwise).toReversed(), earlier),
  );

/**
 * The residual angle is kept as w = z 2^(shift + 2), so that its window of leading digits stays in one place and its
 * low digits fall away. On that scale atan 2^-shift, in half turns, is about 4 / pi.
 */
export const scaleAt = (shift: number): number => shift + 2;

/** An angle, rounded to `angleFraction` bits and brought to the scale of w. */
export function scaledAngle(shift: Step, angleAt: (shift: number) => Real, angleFraction: number): Fixed {
  const entry = (k: number): Real => Real.exact(angleAt(k).toUnits(angleFraction), scaleAt(k) - angleFraction);
  return shift
    .lookup(entry, angleFraction - scaleAt(Math.min(...shift.values)))
    .means('the angle of this step, on the scale of the residual');
}
