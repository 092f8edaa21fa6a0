import { ErrorBudget, fixed, pow2, product, select, type Fixed, type Format, type Term } from '../../../dsl/index.js';
import type { AngleDesigner, AngleSpec } from '../../functions/arctangent/arctangents.js';
import { toRightHalfPlane } from '../../functions/arctangent/half-plane.js';
import { normalise } from '../../functions/arctangent/normalise.js';
import type { PolarOutputs, VectorInputs } from '../../functions/arctangent/polar.js';
import { GAIN_ERROR, NORMALISED, roundedMagnitude, vectorInHalfPlane } from '../../functions/arctangent/polar.js';
import { spareUlps } from '../../functions/exponential/kernel.js';
import { halfTurn } from '../../shared/angle.js';
import type { Design, Spec } from '../../shared/design.js';
import { circular } from './systems.js';
import { planVectoring, vectoringParameters, type VectoringGoal } from './vectoring-plan.js';
import { lengthOnAxis, redundantVectoring, type RedundantVectoringPlan } from './vectoring.js';

/** A normalised vector in the right half plane, which the one's complement may have brought there. */
const START = { ...NORMALISED, firstStep: 0, reach: Math.PI / 2, startError: 1 };

const angleGoal = ({ angle, outputs }: AngleSpec): VectoringGoal['angle'] => ({
  spent: new ErrorBudget(outputs.out_angle.fraction).chargeUlps('final rounding', 0.5),
  weight: 1,
  startError: (fraction) => halfTurn(angle).roundingError(fraction),
});

/** What dividing by the gain may cost, in ulps. */
const gainError = (maxError: number): number => Math.min(GAIN_ERROR, spareUlps(maxError) / 4);

/** Of the normalised length. */
const lengthGoal = (input: Format, output: Format, maxError: number): ErrorBudget =>
  new ErrorBudget(output.fraction + input.magnitudeBits)
    .chargeUlps('gain compensation', gainError(maxError))
    .chargeUlps('final rounding', 0.5);

/**
 * The angle t that is left makes x short by t^2 / 2, which is in the budget. Putting back its mean, at most a third of
 * that, keeps x within the same bound and takes out the bias.
 */
function lengthOf(x: Fixed, { system, moving }: RedundantVectoringPlan): Term {
  const shifts = moving.map(({ shift }) => shift);
  const mean = pow2(-2 * Math.max(...shifts)).div(6);
  return product(x, mean.add(1).div(system.gainOf(shifts)));
}

export const redundantAngle: AngleDesigner = (spec) => {
  const output = spec.outputs.out_angle;
  const plan = planVectoring({ ...spec, system: circular(spec.angle), start: START, angle: angleGoal(spec) });
  return {
    angleOf(x, y) {
      const scaled = normalise(x, y, spec.inputs.in_x);
      const { z } = redundantVectoring(toRightHalfPlane(scaled, { ...plan, unit: spec.angle }, output), plan);
      return select(scaled.isZero, fixed(0), z).truncate(output.fraction);
    },
    budget: plan.budgets[0],
    parameters: { ...vectoringParameters(plan), angleFractionBits: plan.angleFraction },
  };
};

export function redundantPolar(spec: Spec<VectorInputs, PolarOutputs>): Design<VectorInputs, PolarOutputs> {
  const length = lengthGoal(spec.inputs.in_x, spec.outputs.out_magnitude, spec.maxError);
  const plan = planVectoring({ ...spec, system: circular(spec.angle), start: START, angle: angleGoal(spec), length });
  return {
    body(inputs) {
      const { angle, x, shift } = vectorInHalfPlane(inputs, spec, redundantVectoring, { ...plan, unit: spec.angle });
      return {
        out_magnitude: roundedMagnitude([lengthOf(x, plan)], shift, { sumError: gainError(spec.maxError) }, spec),
        out_angle: angle,
      };
    },
    budgets: { out_magnitude: plan.budgets[1], out_angle: plan.budgets[0] },
    parameters: { ...vectoringParameters(plan), angleFractionBits: plan.angleFraction },
  };
}

/** Half the steps of `polar`. It keeps the normaliser, since a window sees nothing of a short vector. */
export function redundantHypot(spec: Spec<VectorInputs, 'out_result'>): Design<VectorInputs, 'out_result'> {
  const [input, output] = [spec.inputs.in_x, spec.outputs.out_result];
  const length = lengthGoal(input, output, spec.maxError);
  const plan = planVectoring({ ...spec, system: circular('radians'), start: START, angle: undefined, length });
  const asPolar = { ...spec, outputs: { out_magnitude: output, out_angle: output } };
  return {
    body({ in_x, in_y }) {
      const scaled = normalise(in_x, in_y, input);
      const size = scaled.x.truncate(plan.fraction).invertIf(scaled.x.isNegative()).within([0, 1]);
      const x = lengthOnAxis({ x: size, y: scaled.y.truncate(plan.fraction) }, plan);
      return {
        out_result: roundedMagnitude(
          [lengthOf(x, plan)],
          scaled.shift,
          { sumError: gainError(spec.maxError) },
          asPolar,
        ),
      };
    },
    budgets: { out_result: plan.budgets[0] },
    parameters: vectoringParameters(plan),
  };
}
