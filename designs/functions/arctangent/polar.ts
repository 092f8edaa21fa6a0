import { Fixed, fixed, heading, saturate, select, shiftRight, sum, type Term } from '../../../dsl/index.js';
import { radiansPer, type AngleUnit } from '../../shared/angle.js';
import type { Vector } from '../../shared/circular.js';
import type { Spec } from '../../shared/design.js';
import { toAngleFormat } from './angle-output.js';
import { toRightHalfPlane } from './half-plane.js';
import { normalise } from './normalise.js';

/** What dividing by the gain may add to the final rounding, in ulps. */
export const GAIN_ERROR = 1 / 16;

/** The length of a normalised vector lies between these. */
export const NORMALISED = { shortest: 0.5, longest: Math.SQRT2 };

export type VectorInputs = 'in_x' | 'in_y';
export type PolarOutputs = 'out_magnitude' | 'out_angle';

/** The angle of a vector that `toRightHalfPlane` started, whose true value is at most `largest` radians. */
export function finishAngle(z: Fixed, spec: Spec<string, 'out_angle'>, largest: number): Fixed {
  const output = spec.outputs.out_angle;
  const bound = largest / radiansPer(spec.angle) + spec.maxError * 2 ** -output.fraction;
  // The factor covers the rounding of these doubles at widths where an ulp is far below theirs.
  return toAngleFormat(z.truncate(output.fraction).within(bound * (1 + 2 ** -40)), spec.angle, output);
}

/** The angle of any vector, with the kernel's x and the normaliser's shift for a caller that wants the length too. */
export function vectorInHalfPlane<Plan extends { fraction: number; unit: AngleUnit; angleFraction: number }>(
  { in_x, in_y }: Readonly<Record<VectorInputs, Fixed>>,
  spec: Spec<VectorInputs, 'out_angle'>,
  kernel: (start: Vector, plan: Plan) => Omit<Vector, 'y'>,
  plan: Plan,
): { angle: Fixed; x: Fixed; shift: Fixed } {
  const scaled = normalise(in_x, in_y, spec.inputs.in_x);
  const { x, z } = kernel(toRightHalfPlane(scaled, plan, spec.outputs.out_angle), plan);
  const angle = finishAngle(select(scaled.isZero, fixed(0), z), spec, spec.inputs.in_x.signed ? Math.PI : Math.PI / 2);
  return { angle, x, shift: scaled.shift };
}

/**
 * The length of a vector from the terms of its normalised length: the normaliser's shift undone, and one rounding.
 * Summing the terms may cost `sumError` ulps. With `mayUndershoot`, a short vector's length can come out below 0.
 */
export function roundedMagnitude(
  terms: readonly (Term | Fixed)[],
  shift: Fixed,
  { sumError, mayUndershoot = false }: { sumError: number; mayUndershoot?: boolean },
  spec: Spec<VectorInputs, PolarOutputs>,
): Fixed {
  const { magnitudeBits } = spec.inputs.in_x;
  const output = spec.outputs.out_magnitude;
  const fraction = output.fraction + magnitudeBits;
  heading('divide the length by the gain');
  // Rounded down, one bit past the output. Shifting that and rounding half up equals rounding the product once.
  const length = sum([...terms, Fixed.ofUnits(-1n, fraction + 2)], {
    fraction: fraction + 1,
    maxError: 0.5 + 2 * sumError,
  });
  heading('undo the scaling, and round the length');
  const unscaled = shiftRight(length.shl(magnitudeBits), shift).truncate(output.fraction + 1);
  const rounded = unscaled.add(Fixed.ofUnits(1n, output.fraction + 1)).truncate(output.fraction);
  const slip = spec.maxError * 2 ** -output.fraction;
  return saturate(rounded.within([mayUndershoot ? -slip : 0, 1.5 * 2 ** magnitudeBits + slip]), output);
}
