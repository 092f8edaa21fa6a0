import type { Bits, Fixed } from '../../../../dsl/index.js';
import { unroundedSincos, type SincosPlanner } from '../kernel.js';
import type { Allowance } from './allowance.js';
import type { ReducedAngle } from './reduction.js';
import { planSeries, sineBySeries } from './series.js';

/** What lies between reduction and rounding. Each result is within its allowance. */
export interface Datapath {
  readonly allowance: Allowance;
  readonly parameters: Readonly<Record<string, number>>;
  /** sin(pi r) and cos(pi r) in fixed point, and from the series the sine over the power of two in r. */
  both(angle: ReducedAngle): { sin: Fixed; cos: Fixed; series: Fixed };
  /** The same with only the cosine, where `cosine` is 1, or else only the sine. */
  either(angle: ReducedAngle, cosine: Bits): { value: Fixed; series: Fixed };
}

/** A fixed-point kernel, and beside it a series of `terms` terms with multipliers of its own. */
export function besideSeries(planner: SincosPlanner, allowance: Allowance, terms: number): Datapath {
  const kernel = unroundedSincos(planner, allowance.kernel);
  const plan = planSeries(allowance, terms);
  const seriesOf = ({ significand, distance }: ReducedAngle): Fixed =>
    sineBySeries(significand, distance, allowance.boundary, plan).named('series');
  return {
    allowance,
    parameters: { ...kernel.parameters, seriesTerms: terms },
    both: (angle) => ({ ...kernel.evaluate(angle.distance), series: seriesOf(angle) }),
    either: (angle, cosine) => ({ value: kernel.either(angle.distance, cosine), series: seriesOf(angle) }),
  };
}
