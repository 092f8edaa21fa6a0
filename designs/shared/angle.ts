import { PI, real, type Real } from '../../dsl/index.js';

export const ANGLE_UNITS = ['pi', 'turns', 'radians', 'degrees'] as const;

export type AngleUnit = (typeof ANGLE_UNITS)[number];

const HALF_TURNS: Record<AngleUnit, Real> = { pi: real(1), turns: real(0.5), radians: PI, degrees: real(180) };
const TURN_BITS: Partial<Record<AngleUnit, number>> = { pi: 1, turns: 0 };

/** Half a turn in a unit. */
export const halfTurn = (unit: AngleUnit): Real => HALF_TURNS[unit];

/** A turn is 2 to this power, in the units where it is a power of two. Only in those does dropping bits wrap an angle. */
export const turnBits = (unit: AngleUnit): number | undefined => TURN_BITS[unit];

export const fromRadians = (radians: Real, unit: AngleUnit): Real => radians.mul(halfTurn(unit)).div(PI);

/** The size of a unit, for error analyses. */
export const radiansPer = (unit: AngleUnit): number => Math.PI / halfTurn(unit).toNumber();
