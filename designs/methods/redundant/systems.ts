import { pow2, real, type Real } from '../../../dsl/index.js';
import { lnOf, type Base } from '../../functions/exponential/kernel.js';
import { fromRadians, type AngleUnit } from '../../shared/angle.js';
import { gainOf, stepAngle } from '../../shared/circular.js';
import { memoise } from '../../shared/memoise.js';
import { hyperbolicAngle, hyperbolicGain } from '../cordic/hyperbolic-steps.js';

/** On a bound worked out in doubles, this covers their rounding where the errors are far below their last place. */
export const SLACK = 1 + 2 ** -40;

/** One of Walther's coordinate systems, with the unit in which the hardware counts its angles. */
export interface CoordinateSystem {
  /** A step keeps x^2 + m y^2, but for its gain. */
  readonly m: 1 | 0 | -1;
  /** What a step's angle is, for comments. */
  readonly meaning: string;
  /** The unit in radians, or what stands for them. Every error analysis here is in those. */
  readonly unit: Real;
  /** The angle of a step, in the unit. */
  angleOf(this: void, shift: number): Real;
  radiansOf(this: void, shift: number): number;
  /** In radians: what rounding that angle to `fraction` bits of the unit costs. */
  roundingOf(this: void, shift: number, fraction: number): number;
  /** What steps with these shifts multiply a length by. */
  gainOf(this: void, shifts: readonly number[]): Real;
}

function measured(system: Omit<CoordinateSystem, 'radiansOf' | 'roundingOf'>): CoordinateSystem {
  const { angleOf, unit } = system;
  const size = unit.toNumber();
  return {
    ...system,
    radiansOf: memoise((shift: number) => angleOf(shift).mul(unit).toNumber()),
    roundingOf: memoise((shift: number, fraction: number) => size * angleOf(shift).roundingError(fraction)),
  };
}

export const circular = memoise((unit: AngleUnit): CoordinateSystem =>
  measured({
    m: 1,
    meaning: 'atan(2^-shift)',
    unit: unit === 'radians' ? real(1) : real(1).div(fromRadians(real(1), unit)),
    angleOf: (shift) => stepAngle(shift, unit),
    gainOf,
  }),
);

/** Its angles are logarithms to `base`. */
export const hyperbolic = memoise((base: Base): CoordinateSystem =>
  measured({
    m: -1,
    meaning: 'atanh(2^-shift)',
    unit: lnOf(base),
    angleOf: (shift) => hyperbolicAngle(shift, base),
    gainOf: hyperbolicGain,
  }),
);

export const LINEAR: CoordinateSystem = measured({
  m: 0,
  meaning: '2^-shift',
  unit: real(1),
  angleOf: (shift) => pow2(-shift),
  gainOf: () => real(1),
});

export type Axis = 'x' | 'y';

/**
 * Which coordinate a rotation shifts into each, and whether an anticlockwise step subtracts it. A hyperbolic vector is kept
 * as (x + y, x - y), where the two no longer feed each other, so that an exponential needs only the first.
 */
export function crossOf({ m }: CoordinateSystem, own: Axis): { other: Axis; subtracts: boolean } {
  if (m < 0) return { other: own, subtracts: own === 'y' };
  return { other: own === 'x' ? 'y' : 'x', subtracts: own === 'x' };
}
