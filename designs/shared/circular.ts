import { atan, pow2, range, real, sqrt, total, type Fixed, type Real } from '../../dsl/index.js';
import { fromRadians, type AngleUnit } from './angle.js';
import { memoise } from './memoise.js';

/** What every CORDIC recurrence works on: a vector and an angle. */
export type Vector = { readonly x: Fixed; readonly y: Fixed; readonly z: Fixed };

/** The angle that step i turns by: atan 2^-i. */
export const stepAngle = memoise((i: number, unit: AngleUnit): Real =>
  unit === 'radians' ? atan(pow2(-i)) : fromRadians(stepAngle(i, 'radians'), unit),
);

/** How far the rounded angles of steps `first` to `last` can be from the true ones in sum, in `unit`. */
export const angleTableError = (first: number, last: number, unit: AngleUnit, fraction: number): number =>
  total(range(first, last).map((i) => stepAngleError(i, unit, fraction)));

const stepAngleError = memoise((i: number, unit: AngleUnit, fraction: number) =>
  stepAngle(i, unit).roundingError(fraction),
);

/** What steps with these shifts multiply a vector's length by: the product of sqrt(1 + 2^-2i). */
export const gainOf = (shifts: readonly number[]): Real =>
  sqrt(shifts.reduce((square, i) => square.mul(pow2(-2 * i).add(1)), real(1)));

/** At least the gain of all steps from `first` on, for error analyses. The factors past these are 1 in a double. */
export const gainFrom = memoise((first: number): number =>
  range(first, 30).reduce((gain, i) => gain * Math.sqrt(1 + 4 ** -i), 1 + 2 ** -40),
);

/**
 * What an error of at most `error` in both coordinates before step i can grow to in one coordinate of a later vector.
 * The steps left scale it by their gain and turn it by t <= 2^(1-i), and |cos t| + |sin t| <= min(sqrt 2, 1 + t).
 */
export const grownFromStep = (i: number, error: number): number =>
  error * gainFrom(i) * Math.min(Math.SQRT2, 1 + 2 ** (1 - i));

/** The error in one coordinate from rounding the shifted operands of steps 1 to `lastStep` to nearest. */
export const shiftRoundingError = (lastStep: number, fraction: number): number =>
  total(range(1, lastStep).map((i) => grownFromStep(i + 1, 2 ** -(fraction + 1))));
