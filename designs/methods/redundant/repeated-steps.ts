import { range } from '../../../dsl/index.js';
import type { CoordinateSystem } from './systems.js';

/** One shift in so many is taken twice. Each one more saves rows, and costs a digit in the widest window. */
export const PERIODS = [3, 6] as const;

/** What the last wrong directions may leave, in angles of the last step, where no repeat follows to take it off. */
export const SMALL_EXCESS = 0.26;

export interface Schedule {
  readonly first: number;
  readonly last: number;
  readonly period: number;
  /** The residual may end this many of the last angle beyond that angle. */
  readonly excess: number;
}

export interface RepeatedStep {
  readonly shift: number;
  /** In radians. */
  readonly angle: number;
  /** 0 if the next step has the same shift, and else 1. */
  readonly advance: number;
  /** In radians: how far below zero a residual that this step leaves may be, and still be taken for positive. */
  readonly tolerance: number;
}

/** The periods are counted back from the shift whose angle is the excess, as if that were repeated too. */
function shiftsOf({ m }: CoordinateSystem, { first, last, period, excess }: Schedule): number[] {
  const horizon = last - Math.round(Math.log2(excess));
  const repeats = range(first + 2, last - 1).filter((shift) => (horizon - shift) % period === 0);
  // A hyperbolic angle is more than all later ones together, and a repeat by 3 first must close that gap as well.
  if (m < 0 && (repeats.at(0) ?? horizon) > 3 * first) repeats.push(first + 3);
  return range(first, last).flatMap((shift) => (repeats.includes(shift) ? [shift, shift] : [shift]));
}

/**
 * A wrong direction on a residual of -t leaves t beyond the step's angle. The steps after it can take off the sum of
 * their angles, so t may be that sum, plus what may be left at the end, less the angle. The repeats are most of it.
 */
export function repeatedSteps(system: CoordinateSystem, schedule: Schedule): RepeatedStep[] {
  const shifts = shiftsOf(system, schedule);
  const angles = shifts.map((shift) => system.radiansOf(shift));
  let later = (1 + schedule.excess) * angles[angles.length - 1];
  const tolerances = angles.toReversed().map((angle) => {
    // The factor leaves room for the rounding of these doubles.
    const tolerance = (later - angle) * (1 - 2 ** -20);
    later += angle;
    return tolerance;
  });
  return shifts.map((shift, k) => ({
    shift,
    angle: angles[k],
    advance: shifts[k + 1] === shift ? 0 : 1,
    tolerance: tolerances[Math.max(0, shifts.length - 2 - k)],
  }));
}

/** In radians: the angle still to be turned lies in [-below, above]. */
export interface Residual {
  readonly above: number;
  readonly below: number;
}

export const largestOf = ({ above, below }: Residual): number => Math.max(above, below);

/** Covers the rounding of the doubles in one step of an analysis. */
const STEP_SLACK = 1 + 2 ** -48;

/**
 * The hardware's angle is within `drift` of the true residual, and its estimate may call it positive when it is as low
 * as -`blind`. A right direction takes the step's angle off the residual, and a wrong one adds it.
 */
export const afterStep = ({ above, below }: Residual, angle: number, drift: number, blind: number): Residual => ({
  above: Math.max(above * STEP_SLACK - angle, (angle + drift) * STEP_SLACK),
  below: Math.max(below * STEP_SLACK - angle, (angle + drift + blind) * STEP_SLACK),
});

/** About how many bits a bound of `maxError` ulps saves against a faithful one. A tight bound makes it negative. */
export const bitsSaved = (maxError: number): number =>
  Math.min(Math.floor(Math.log2(maxError + 0.5)), Math.ceil(Math.log2(2 * maxError - 1)));
