import {
  cheapestPlan,
  ErrorBudget,
  Fixed,
  fixed,
  multiply,
  pow2,
  product,
  range,
  saturate,
  select,
  shiftRight,
  sum,
  type Format,
  type Plan,
  type Real,
} from '../../dsl/index.js';
import { halfTurn, radiansPer } from '../angle.js';
import { angleTableError, gainFrom, gainOf } from '../kernels/circular.js';
import { vectoring, vectoringErrors, type VectoringPlan } from '../kernels/vectoring.js';
import type { Design, Spec } from '../method.js';
import { toAngleFormat } from '../reduction/angle-output.js';
import { toRightHalfPlane } from '../reduction/half-plane.js';
import { normalise } from '../reduction/normalise.js';

/** What dividing by the gain may add to the final rounding, in ulps. */
const GAIN_ERROR = 1 / 16;
/** Up to this many integer bits, (1, x) costs less as it is than behind a normaliser. */
const UNSCALED_ATAN_BITS = 3;

const NORMALISED = { shortest: 0.5, longest: Math.SQRT2 };

interface Wanted {
  readonly shortest: number;
  readonly longest: number;
  /** Fraction bits of the angle. */
  readonly angle?: number;
  /** Fraction bits of the magnitude, on the scale of the vector that the kernel gets. */
  readonly magnitude?: number;
}

function angleBudget(plan: VectoringPlan, fraction: number): ErrorBudget {
  const { unit, lastStep, angleFraction } = plan;
  const { residual, misdirection } = vectoringErrors(plan);
  const table = angleTableError(0, lastStep, unit, angleFraction) + halfTurn(unit).roundingError(angleFraction);
  return new ErrorBudget(fraction)
    .charge('angle left after the last step', residual / radiansPer(unit))
    .charge('rounded shifts', misdirection / radiansPer(unit))
    .charge('rounded step angles', table)
    .chargeUlps('final rounding', 0.5);
}

function magnitudeBudget(plan: VectoringPlan, fraction: number): ErrorBudget {
  const { rounding, shortfall } = vectoringErrors(plan);
  const leastGain = gainFrom(0) / gainFrom(plan.lastStep + 1);
  return new ErrorBudget(fraction)
    .charge('angle left after the last step', shortfall / leastGain)
    .charge('rounded shifts', rounding / leastGain)
    .chargeUlps('gain compensation', GAIN_ERROR)
    .chargeUlps('final rounding', 0.5);
}

/** The budgets come in the order angle, magnitude. */
function planVectoring({ angle: unit, maxError }: Spec, wanted: Wanted): VectoringPlan & Plan {
  const { angle, magnitude, shortest, longest } = wanted;
  // Each step gives one bit of the angle and two of the magnitude.
  const relax = Math.floor(Math.log2(maxError + 0.5));
  const angleBits = angle === undefined ? 0 : angle - relax - Math.ceil(Math.log2(radiansPer(unit)));
  const magnitudeBits = magnitude === undefined ? 0 : magnitude - relax;
  const steps = Math.max(1, angleBits, magnitudeBits >> 1);
  const bits = Math.max(3, angleBits, magnitudeBits);
  return cheapestPlan(
    maxError,
    { lastStep: [steps, steps + 5], angleGuard: [1, angle === undefined ? 1 : 13], fraction: [bits, bits + 16] },
    ({ lastStep, angleGuard, fraction }) => {
      const plan = { lastStep, fraction, unit, angleFraction: (angle ?? 0) + angleGuard, shortest, longest };
      const budgets = [
        ...(angle === undefined ? [] : [angleBudget(plan, angle)]),
        ...(magnitude === undefined ? [] : [magnitudeBudget(plan, magnitude)]),
      ];
      // y narrows by a bit a step, and x stands still once y * 2^-i is below its last place.
      const vectorCost = lastStep * (fraction - lastStep / 2) + Math.min(lastStep, fraction / 2) * fraction;
      return { ...plan, budgets, cost: vectorCost + (angle === undefined ? 0 : 0.7 * lastStep * plan.angleFraction) };
    },
  );
}

/** The angle t that is left, uniform up to 2^-n, makes x short by t^2 / 2. Its mean is put back, so there is no bias. */
const inverseGain = ({ lastStep }: VectoringPlan): Real =>
  pow2(-2 * lastStep)
    .div(6)
    .add(1)
    .div(gainOf(range(0, lastStep)));

const parametersOf = ({ lastStep, fraction }: VectoringPlan): Design['parameters'] => ({
  steps: lastStep + 1,
  vectorFractionBits: fraction,
});

/** The angle of a vector that `toRightHalfPlane` started, whose true value is at most `largest` radians. */
function finishAngle(z: Fixed, spec: Spec<string, 'out_angle'>, largest: number): Fixed {
  const output = spec.outputs.out_angle;
  const bound = largest / radiansPer(spec.angle) + spec.maxError * 2 ** -output.fraction;
  // The factor covers the rounding of these doubles at widths where an ulp is far below theirs.
  return toAngleFormat(z.truncate(output.fraction).within(bound * (1 + 2 ** -40)), spec.angle, output);
}

function finishMagnitude(magnitude: Fixed, { maxError }: Spec, input: Format, output: Format): Fixed {
  const bound = 1.5 * 2 ** input.magnitudeBits + maxError * 2 ** -output.fraction;
  return saturate(magnitude.within([0, bound]), output);
}

type VectorInputs = 'in_x' | 'in_y';

/** The angle of any vector, with the kernel's x and the normaliser's shift for a caller that wants the length too. */
function toPolar(
  { in_x, in_y }: Readonly<Record<VectorInputs, Fixed>>,
  spec: Spec<VectorInputs, 'out_angle'>,
  plan: VectoringPlan,
): { angle: Fixed; x: Fixed; shift: Fixed } {
  const scaled = normalise(in_x, in_y, spec.inputs.in_x);
  const { x, z } = vectoring(toRightHalfPlane(scaled, plan, spec.outputs.out_angle), plan);
  const angle = finishAngle(select(scaled.isZero, fixed(0), z), spec, spec.inputs.in_x.signed ? Math.PI : Math.PI / 2);
  return { angle, x, shift: scaled.shift };
}

export function cordicAtan2(spec: Spec<VectorInputs, 'out_angle'>): Design<VectorInputs, 'out_angle'> {
  const plan = planVectoring(spec, { ...NORMALISED, angle: spec.outputs.out_angle.fraction });
  return {
    body: (inputs) => ({ out_angle: toPolar(inputs, spec, plan).angle }),
    budgets: { out_angle: plan.budgets[0] },
    parameters: { ...parametersOf(plan), angleFractionBits: plan.angleFraction },
  };
}

type PolarOutputs = 'out_magnitude' | 'out_angle';

export function cordicPolar(spec: Spec<VectorInputs, PolarOutputs>): Design<VectorInputs, PolarOutputs> {
  const { magnitudeBits } = spec.inputs.in_x;
  const output = spec.outputs.out_magnitude;
  const fraction = output.fraction + magnitudeBits;
  const plan = planVectoring(spec, { ...NORMALISED, angle: spec.outputs.out_angle.fraction, magnitude: fraction });
  return {
    body(inputs) {
      const { angle, x, shift } = toPolar(inputs, spec, plan);
      // Rounded down, one bit past the output. Shifting that and rounding half up equals rounding the product once.
      const down = Fixed.ofUnits(-1n, fraction + 2);
      const length = sum([product(x, inverseGain(plan)), down], {
        fraction: fraction + 1,
        maxError: 0.5 + 2 * GAIN_ERROR,
      });
      const unscaled = shiftRight(length.shl(magnitudeBits), shift).truncate(output.fraction + 1);
      const magnitude = unscaled.add(Fixed.ofUnits(1n, output.fraction + 1)).truncate(output.fraction);
      return { out_magnitude: finishMagnitude(magnitude, spec, spec.inputs.in_x, output), out_angle: angle };
    },
    budgets: { out_magnitude: plan.budgets[1], out_angle: plan.budgets[0] },
    parameters: { ...parametersOf(plan), angleFractionBits: plan.angleFraction },
  };
}

/** The error of a length is absolute, so it needs no normaliser, and it converges in half the steps. */
export function cordicHypot(spec: Spec<VectorInputs, 'out_result'>): Design<VectorInputs, 'out_result'> {
  const { magnitudeBits } = spec.inputs.in_x;
  const output = spec.outputs.out_result;
  const plan = planVectoring(spec, { shortest: 0, longest: Math.SQRT2, magnitude: output.fraction + magnitudeBits });
  const absolute = (value: Fixed): Fixed =>
    value.shr(magnitudeBits).truncate(plan.fraction).invertIf(value.isNegative()).within([0, 1]);
  return {
    body({ in_x, in_y }) {
      const { x } = vectoring({ x: absolute(in_x), y: absolute(in_y), z: fixed(0) }, plan);
      const precision = { fraction: output.fraction, maxError: 0.5 + GAIN_ERROR };
      const length = multiply(x.shl(magnitudeBits), inverseGain(plan), precision);
      return { out_result: finishMagnitude(length, spec, spec.inputs.in_x, output) };
    },
    budgets: { out_result: plan.budgets[0] },
    parameters: parametersOf(plan),
  };
}

/** The angle of (1, x). */
export function cordicAtan(spec: Spec<'in_x', 'out_angle'>): Design<'in_x', 'out_angle'> {
  const input = spec.inputs.in_x;
  const output = spec.outputs.out_angle;
  const reach = 2 ** input.magnitudeBits;
  const scaled = input.magnitudeBits > UNSCALED_ATAN_BITS;
  const lengths = scaled ? NORMALISED : { shortest: 1, longest: Math.sqrt(1 + reach * reach) };
  const plan = planVectoring(spec, { ...lengths, angle: output.fraction });
  return {
    body({ in_x }) {
      const vector = scaled ? normalise(fixed(1), in_x, input) : { x: fixed(1), y: in_x };
      const { z } = vectoring(toRightHalfPlane(vector, plan, output), plan);
      return { out_angle: finishAngle(z, spec, Math.atan(reach)) };
    },
    budgets: { out_angle: plan.budgets[0] },
    parameters: { ...parametersOf(plan), angleFractionBits: plan.angleFraction },
  };
}
