import { atanh, pow2, range, real, sqrt, total, type Real } from '../../../dsl/index.js';
import { lnOf, type Base } from '../../functions/exponential/kernel.js';
import { memoise } from '../../shared/memoise.js';

/**
 * The shifts of the hyperbolic steps. atanh 2^-i is more than all later angles together, by about 2^-(3i+1), so step
 * 3i + 1 is taken twice to close that gap, and so on from there: 4, 13, 40 after step 1, and 7, 22, 67 after step 2.
 */
export function hyperbolicShifts(first: number, last: number): number[] {
  let repeated = 3 * first + 1;
  return range(first, last).flatMap((i) => {
    if (i !== repeated) return [i];
    repeated = 3 * i + 1;
    return [i, i];
  });
}

/** The angle of step i, atanh 2^-i, as a logarithm to `base`. */
export const hyperbolicAngle = memoise((i: number, base: Base): Real => atanh(pow2(-i)).div(lnOf(base)));

const angleError = memoise((i: number, base: Base, fraction: number) =>
  hyperbolicAngle(i, base).roundingError(fraction),
);

/** How far the rounded angles can be from the true ones in sum, in the unit of `base`. */
export const hyperbolicTableError = (shifts: readonly number[], base: Base, fraction: number): number =>
  total(shifts.map((i) => angleError(i, base, fraction)));

/** What these steps multiply sqrt(x^2 - y^2) by: the product of sqrt(1 - 2^-2i). */
export const hyperbolicGain = (shifts: readonly number[]): Real =>
  sqrt(shifts.reduce((square, i) => square.mul(real(1).sub(pow2(-2 * i))), real(1)));

/** At most the gain, for error analyses. */
export const leastHyperbolicGain = (shifts: readonly number[]): number =>
  shifts.reduce((gain, i) => gain * Math.sqrt(1 - 4 ** -i), 1 - 2 ** -40);
