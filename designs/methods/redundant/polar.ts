import type { Format, Plan, Term } from '../../../dsl/index.js';
import { ErrorBudget, Fixed, fixed, pow2, product, select } from '../../../dsl/index.js';
import type { AngleDesigner, AngleSpec } from '../../functions/arctangent/arctangents.js';
import { foldVector, isMirrored, type Folded } from '../../functions/arctangent/octant.js';
import type { PolarOutputs, VectorInputs } from '../../functions/arctangent/polar.js';
import { finishAngle, GAIN_ERROR, NORMALISED, roundedMagnitude, startOfSum } from '../../functions/arctangent/polar.js';
import { spareUlps } from '../../functions/exponential/kernel.js';
import { halfTurn } from '../../shared/angle.js';
import type { Design, Spec } from '../../shared/design.js';
import { circular } from './systems.js';
import { planVectoring, vectoringParameters, type VectoringGoal } from './vectoring-plan.js';
import { lengthOnAxis, redundantVectoring, type RedundantVectoringPlan } from './vectoring.js';

/** Unrolled, the vector is folded into the first octant. In a loop, step 0 costs less than the comparison for that. */
function planFor(spec: Spec, wanted: Pick<VectoringGoal, 'angle' | 'length'>): RedundantVectoringPlan & Plan {
  const firstStep = spec.arch === 'iterative' ? 0 : 1;
  const start = { ...NORMALISED, firstStep, reach: Math.PI / 2 / 2 ** firstStep, startError: 1 };
  const { maxError, arch, target } = spec;
  return planVectoring({ maxError, arch, target, system: circular(spec.angle), start, ...wanted });
}

/** The half place for which each coordinate stands becomes a digit of its own, or a length would be short on average. */
function folded(inX: Fixed, inY: Fixed, input: Format, { fraction, moving }: RedundantVectoringPlan): Folded {
  const folding = { top: input.magnitudeBits, fraction: fraction - 1, normalise: true, order: moving[0].shift > 0 };
  const { x, y, ...rest } = foldVector(inX, inY, folding);
  const half = Fixed.ofUnits(1n, fraction);
  return { x: x.add(half), y: y.add(half), ...rest };
}

/** The angle of the vector that was folded, plus half a last place, and the kernel's x. */
function turned(vector: Folded, inY: Fixed, spec: AngleSpec, plan: RedundantVectoringPlan): Record<'x' | 'z', Fixed> {
  // Ties go up for one half of the inputs and down for the other, so that they leave no bias.
  const tieDown = inY.signed ? vector.octant.below : inY.bits.bit(0);
  const axis = startOfSum(vector, tieDown, { ...plan, unit: spec.angle }, spec.outputs.out_angle);
  const { x, z } = redundantVectoring({ x: vector.x, y: vector.y, z: axis }, plan, isMirrored(vector.octant));
  return { x, z: select(vector.isZero, fixed(0), z) };
}

const angleGoal = ({ angle, outputs }: AngleSpec): VectoringGoal['angle'] => ({
  spent: new ErrorBudget(outputs.out_angle.fraction).chargeUlps('final rounding', 0.5),
  weight: 1,
  startError: (fraction) => Math.max(...[1, 0.5].map((part) => halfTurn(angle).mul(part).roundingError(fraction))),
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
 * that, keeps x within the same bound and takes out the bias. The shifts cut what x gains, by about half a last place in
 * all, which is put back too and charged. The analysis holds for normalised vectors, which leaves out (0, 0).
 */
function lengthOf(
  onAxis: Fixed,
  { isZero }: Folded,
  { system, moving, fraction }: RedundantVectoringPlan,
): (Term | Fixed)[] {
  const x = select(isZero, fixed(0), onAxis);
  const shifts = moving.map(({ shift }) => shift);
  const mean = pow2(-2 * Math.max(...shifts)).div(6);
  return [product(x, mean.add(1).div(system.gainOf(shifts))), Fixed.ofUnits(1n, fraction + 1)];
}

export const redundantAngle: AngleDesigner = (spec) => {
  const plan = planFor(spec, { angle: angleGoal(spec) });
  return {
    angleOf: (x, y) =>
      turned(folded(x, y, spec.inputs.in_x, plan), y, spec, plan).z.truncate(spec.outputs.out_angle.fraction),
    budget: plan.budgets[0],
    parameters: { ...vectoringParameters(plan), angleFractionBits: plan.angleFraction },
  };
};

export function redundantPolar(spec: Spec<VectorInputs, PolarOutputs>): Design<VectorInputs, PolarOutputs> {
  const input = spec.inputs.in_x;
  const length = lengthGoal(input, spec.outputs.out_magnitude, spec.maxError);
  const plan = planFor(spec, { angle: angleGoal(spec), length });
  const sumError = gainError(spec.maxError);
  return {
    body({ in_x, in_y }) {
      const vector = folded(in_x, in_y, input, plan);
      const { x, z } = turned(vector, in_y, spec, plan);
      const angle = finishAngle(z, spec, input.signed ? Math.PI : Math.PI / 2);
      return {
        out_magnitude: roundedMagnitude(lengthOf(x, vector, plan), vector.shift, { sumError }, spec),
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
  const plan = planFor(spec, { length: lengthGoal(input, output, spec.maxError) });
  const sumError = gainError(spec.maxError);
  const asPolar = { ...spec, outputs: { out_magnitude: output, out_angle: output } };
  return {
    body({ in_x, in_y }) {
      const vector = folded(in_x, in_y, input, plan);
      const x = lengthOnAxis(vector, plan);
      return { out_result: roundedMagnitude(lengthOf(x, vector, plan), vector.shift, { sumError }, asPolar) };
    },
    budgets: { out_result: plan.budgets[0] },
    parameters: vectoringParameters(plan),
  };
}
