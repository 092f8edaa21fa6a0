import { bits, cheapestPlan, constant, real, sum, total, type Fixed } from '../../../dsl/index.js';
import { bitsFor, type ExpGoal, type TwoWayKernel } from '../../functions/exponential/kernel.js';
import { memoise } from '../../shared/memoise.js';
import { redundantZeroing } from './predicted-zeroing.js';
import { redundantRotation } from './rotation.js';
import { rotatorErrors, rotatorParameters, rotatorSize } from './rotation-errors.js';
import { SLACK, hyperbolic } from './systems.js';

/** The steps from here on reach 0.51, which is more than a reduced argument. */
const FIRST_STEP = 2;

/**
 * Hyperbolic rotation from (1, 0), which leaves e^r in x + y and e^-r in x - y. A wrong angle and the merged steps are
 * factors of the result. The other errors are absolute, and weigh most in the least result, e^-reach.
 */
export function redundantExponentials(goal: ExpGoal): TwoWayKernel {
  const { reach, scale, argumentFraction } = goal;
  const system = hyperbolic(goal.base);
  const wanted = Math.max(4, bitsFor(goal, scale));
  const unrolled = goal.arch !== 'iterative';
  const cutError = (fraction: number): number =>
    argumentFraction > fraction ? system.unit.toNumber() * 2 ** -fraction : 0;
  const zeroingFor = memoise((lastShift: number, fraction: number) =>
    redundantZeroing({ system, first: FIRST_STEP, reach: reach + cutError(fraction) })(lastShift, fraction, goal),
  );
  // The start value and the first angles are off the same way for most inputs, so shorter ones would show as a bias.
  const plan = cheapestPlan(
    goal.maxError,
    {
      lastShift: [wanted, wanted + 4],
      row: [wanted >> 1, (wanted >> 1) + (unrolled ? 3 : 0)],
      angleFraction: [wanted + 5, wanted + 11],
      fraction: [wanted + 5, wanted + 14],
    },
    ({ lastShift, row, angleFraction, fraction }) => {
      const zeroing = zeroingFor(lastShift, angleFraction);
      const steps = { system, zeroing, lastRow: unrolled ? row : undefined, fraction };
      const { growth, truncation, merging } = rotatorErrors(steps);
      const { sumError, cost } = rotatorSize(steps, fraction, angleFraction);
      const precision = { fraction, maxError: 0.5 + sumError };
      const absolute = truncation + (growth / 2 + precision.maxError) * 2 ** -fraction;
      const angleError = Math.expm1(zeroing.error + cutError(angleFraction));
      const causes = {
        'angle left after the last step': angleError,
        'merged steps': merging * (1 + angleError),
        'start value, truncated shifts and last sum': absolute * Math.exp(reach),
      };
      const budget = Object.entries(causes).reduce(
        (all, [cause, error]) => all.charge(cause, scale * error),
        goal.spent,
      );
      // The factors cover the rounding of these doubles where the errors are far below their last place.
      const largest = Math.exp(reach) * (SLACK + total(Object.values(causes)));
      const length = (Math.exp(total(zeroing.steps.flat().map((shift) => system.radiansOf(shift)))) + absolute) * SLACK;
      return { ...steps, length, largest, angleFraction, precision, budgets: [budget], cost };
    },
  );
  const one = constant(real(1).div(system.gainOf(plan.zeroing.steps.flat())), plan.fraction);

  const both = (argument: Fixed): { rising: Fixed; falling: Fixed } => {
    const start = { choice: bits(0, 0), vectors: [{ x: one, y: one }], z: argument.truncate(plan.angleFraction) };
    const { x, y } = redundantRotation(start, plan);
    const rising = sum(x, plan.precision).within([0, plan.largest]);
    const falling = sum(y, plan.precision).within([0, plan.largest]);
    return { rising, falling };
  };
  return {
    budget: plan.budgets[0],
    parameters: { ...rotatorParameters(plan), angleFractionBits: plan.angleFraction },
    both,
    evaluate: (argument) => both(argument).rising,
  };
}
