import { cheapestPlan, ErrorBudget, pow2, product, total, type Plan } from '../../../dsl/index.js';
import type { PolarOutputs, VectorInputs } from '../../functions/arctangent/polar.js';
import { GAIN_ERROR, NORMALISED, roundedMagnitude, vectorInHalfPlane } from '../../functions/arctangent/polar.js';
import { halfTurn, radiansPer } from '../../shared/angle.js';
import { angleTableError, gainOf } from '../../shared/circular.js';
import type { Design, Spec } from '../../shared/design.js';
import { memoise } from '../../shared/memoise.js';
import { bitsSaved, repeatedSteps } from './repeated-steps.js';
import { vectoringCourse } from './vectoring-errors.js';
import { redundantVectoring, type RedundantVectoringPlan } from './vectoring.js';

/** The budgets are the angle's and, if `lengthFraction` bits of the normalised length are wanted, the length's. */
function planFor(spec: Spec<VectorInputs, 'out_angle'>, lengthFraction?: number): RedundantVectoringPlan & Plan {
  const { angle: unit, maxError } = spec;
  const output = spec.outputs.out_angle;
  const folded = spec.arch === 'iterative';
  const relax = bitsSaved(maxError);
  const angleBits = output.fraction - relax - Math.ceil(Math.log2(radiansPer(unit)));
  const lengthBits = lengthFraction === undefined ? 0 : lengthFraction - relax;
  // A step gives a bit of the angle and two of the length. Freezing x turns the vector by the cube of what is left.
  const fewest = Math.max(2, angleBits + 1, lengthBits >> 1);
  const fewestMoving = Math.max(1, Math.floor(angleBits / 3), lengthBits >> 1);
  const bits = Math.max(fewest, lengthBits);

  const courseOf = memoise((lastShift: number, lastMoving: number, fraction: number) =>
    vectoringCourse({ lastShift, lastMoving, fraction }, NORMALISED),
  );
  const tableError = memoise((lastShift: number, angleFraction: number) =>
    total(repeatedSteps(0, lastShift).map(({ shift }) => angleTableError(shift, shift, unit, angleFraction))),
  );
  return cheapestPlan(
    maxError,
    {
      lastShift: [fewest, fewest + 4],
      moving: [fewestMoving, fewestMoving + (folded ? 0 : 5)],
      angleGuard: [4, 10],
      fraction: [bits + 3, bits + 16],
    },
    ({ lastShift, moving, angleGuard, fraction }) => {
      const course = courseOf(lastShift, folded ? lastShift : moving, fraction);
      const angleFraction = output.fraction + angleGuard;
      const budgets = [
        new ErrorBudget(output.fraction)
          .charge('angle left after the last step', course.angleError / radiansPer(unit))
          .charge('rounded step angles', tableError(lastShift, angleFraction))
          .charge('rounded half turn', halfTurn(unit).roundingError(angleFraction))
          .chargeUlps('final rounding', 0.5),
      ];
      if (lengthFraction !== undefined) {
        const length = new ErrorBudget(lengthFraction).charge('truncated shifts and angle left', course.lengthError);
        budgets.push(length.chargeUlps('gain compensation', GAIN_ERROR).chargeUlps('final rounding', 0.5));
      }
      // In full adders: two a digit of x and of w while x moves, then one of w, and half a one a bit of an angle.
      const cost =
        total(course.moving.map(({ shift }) => 4 * fraction - 3 * shift + 12)) +
        total(course.frozen.map(({ shift }) => fraction - shift + 10)) +
        (lastShift * angleFraction) / 2;
      return { ...course, fraction, unit, angleFraction, folded, budgets, cost };
    },
  );
}

const parametersOf = ({ moving, frozen, fraction, angleFraction }: RedundantVectoringPlan): Design['parameters'] => ({
  steps: moving.length + frozen.length,
  divisionSteps: frozen.length,
  vectorFractionBits: fraction,
  angleFractionBits: angleFraction,
});

export function redundantAtan2(spec: Spec<VectorInputs, 'out_angle'>): Design<VectorInputs, 'out_angle'> {
  const plan = planFor(spec);
  return {
    body: (inputs) => ({ out_angle: vectorInHalfPlane(inputs, spec, redundantVectoring, plan).angle }),
    budgets: { out_angle: plan.budgets[0] },
    parameters: parametersOf(plan),
  };
}

export function redundantPolar(spec: Spec<VectorInputs, PolarOutputs>): Design<VectorInputs, PolarOutputs> {
  const plan = planFor(spec, spec.outputs.out_magnitude.fraction + spec.inputs.in_x.magnitudeBits);
  const shifts = plan.moving.map(({ shift }) => shift);
  // The angle t that is left makes x short by t^2 / 2, which is in the budget. Putting back its mean, at most a third of
  // that, keeps x within the same bound and takes out the bias.
  const inverseGain = pow2(-2 * Math.max(...shifts))
    .div(6)
    .add(1)
    .div(gainOf(shifts));
  return {
    body(inputs) {
      const { angle, x, shift } = vectorInHalfPlane(inputs, spec, redundantVectoring, plan);
      return {
        out_magnitude: roundedMagnitude([product(x, inverseGain)], shift, { sumError: GAIN_ERROR }, spec),
        out_angle: angle,
      };
    },
    budgets: { out_magnitude: plan.budgets[1], out_angle: plan.budgets[0] },
    parameters: parametersOf(plan),
  };
}
