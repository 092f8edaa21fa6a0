import { PI, real, type Real } from '../../dsl/index.js';

export const ANGLE_UNITS = ['pi', 'turns', 'radians'] as const;

export type AngleUnit = (typeof ANGLE_UNITS)[number];

const HALF_TURNS: Record<AngleUnit, Real> = { pi: real(1), turns: real(0.5), radians: PI };

/** Half a turn in a unit. */
export const halfTurn = (unit: AngleUnit): Real => HALF_TURNS[unit];

export const fromRadians = (radians: Real, unit: AngleUnit): Real => radians.mul(halfTurn(unit)).div(PI);

/** The size of a unit, for error analyses. */
export const radiansPer = (unit: AngleUnit): number => Math.PI / halfTurn(unit).toNumber();
