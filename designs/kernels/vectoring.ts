import { loop, range } from '../../dsl/index.js';
import type { AngleUnit } from '../angle.js';
import { gainFrom, grownFromStep, shiftRoundingError, stepAngle, type Vector } from './circular.js';

export interface VectoringPlan {
  /** Steps run from 0 to here. */
  readonly lastStep: number;
  /** Fraction bits of x and y. The start vector's coordinates may each be off by one of these last places. */
  readonly fraction: number;
  readonly unit: AngleUnit;
  /** Fraction bits of z. */
  readonly angleFraction: number;
  /** The length of the start vector lies between these. */
  readonly shortest: number;
  readonly longest: number;
}

/** Volder's vectoring: turns a vector with x >= 0 onto the x axis, and adds the angle that it had to z. */
export function vectoring(start: Vector, plan: VectoringPlan): Vector {
  const { lastStep, fraction, unit, angleFraction } = plan;
  const { xBound, yBound } = vectoringErrors(plan);
  return loop(range(0, lastStep), start, ({ x, y, z }, i) => {
    const below = y.isNegative();
    const angle = i.lookup((k) => stepAngle(k, unit), angleFraction);
    return {
      x: x.addSub(y.shr(i), { subtract: below, roundTo: fraction }).within([0, xBound]),
      y: y.addSub(x.shr(i), { subtract: below.not(), roundTo: fraction }).within(i.map(yBound)),
      z: z.addSub(angle, { subtract: below }),
    };
  });
}

export interface VectoringErrors {
  /** In radians: the angle left after the last step, and the part of it that is due to rounding. */
  readonly residual: number;
  readonly misdirection: number;
  /** In x, against the gain times the true length: from rounding, and from the angle that is left. */
  readonly rounding: number;
  readonly shortfall: number;
  readonly xBound: number;
  /** On |y| after step i. */
  yBound(this: void, i: number): number;
}

/**
 * Let w be the true vector, turned exactly by the directions that the hardware took, and L its final length. The
 * hardware's vector is within e of w in each coordinate, so it picks a wrong direction only when w is within
 * d = asin(e / L) <= (pi / 2) e / L of the axis. As atan 2^-i <= 2 atan 2^-(i+1), induction gives |angle of w| <=
 * 2^-i + d after step i. So |y| <= L 2^-i + (pi / 2 + 1) e, which also holds when L < e and any direction may be wrong.
 * x falls short of L by at most L (2^-n + d)^2 / 2, which is convex in L and so is largest at an end of L's range.
 */
export function vectoringErrors({ lastStep, fraction, shortest, longest }: VectoringPlan): VectoringErrors {
  const rounding = grownFromStep(0, 2 ** -fraction) + shiftRoundingError(lastStep, fraction);
  // `rounding` is scaled by the gain of endlessly many steps, so the lengths are too.
  const [least, most] = [Math.max(shortest * gainFrom(0), rounding), longest * gainFrom(0)];
  const misdirectionAt = (length: number): number => {
    const sine = Math.min(1, rounding / length);
    return Math.min((Math.PI / 2) * sine, sine / Math.sqrt(1 - sine * sine));
  };
  const shortfallAt = (length: number): number => (length * (2 ** -lastStep + misdirectionAt(length)) ** 2) / 2;
  return {
    residual: 2 ** -lastStep,
    misdirection: least > rounding ? misdirectionAt(least) : Infinity,
    rounding,
    shortfall: Math.max(shortfallAt(least), shortfallAt(most)),
    xBound: most + rounding,
    yBound: (i) => most * 2 ** -i + (Math.PI / 2 + 1) * rounding,
  };
}
