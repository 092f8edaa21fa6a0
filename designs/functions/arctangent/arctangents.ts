import { fixed, Format, type ErrorBudget, type Fixed } from '../../../dsl/index.js';
import { radiansPer, turnBits } from '../../shared/angle.js';
import type { Design, Designer, Spec } from '../../shared/design.js';
import { toAngleFormat } from './angle-output.js';

/** Both coordinates have the format of `in_x`. */
export type AngleSpec = Spec<'in_x', 'out_angle'>;

export interface AngleDesign extends Pick<Design, 'parameters'> {
  /** Rounded to the output's last place. */
  angleOf(this: void, x: Fixed, y: Fixed): Fixed;
  readonly budget: ErrorBudget;
}

export type AngleDesigner = (spec: AngleSpec) => AngleDesign;

/** Whether the port spans exactly one turn, so that an angle need be right only modulo that. */
export const wraps = ({ angle, outputs }: AngleSpec): boolean => outputs.out_angle.integer === turnBits(angle);

/** A rounded angle in its port's format, given that the true one is at most `largest` radians. */
export function anglePort(angle: Fixed, spec: AngleSpec, largest = Math.PI / (spec.inputs.in_x.signed ? 1 : 2)): Fixed {
  const output = spec.outputs.out_angle;
  if (wraps(spec) && largest === Math.PI) return angle.wrap(output);
  const reach = largest / radiansPer(spec.angle) + spec.maxError * 2 ** -output.fraction;
  // At widths where an ulp is far below that of these doubles, the factor covers their rounding.
  return toAngleFormat(angle.within(reach * (1 + 2 ** -40)), spec.angle, output);
}

/** Fixed-point `atan2`, and `atan` as the angle of (1, x). */
export const arctangents = (designAngle: AngleDesigner): Record<'atan2' | 'atan', Designer> => ({
  atan2(spec: AngleSpec): Design<'in_x' | 'in_y', 'out_angle'> {
    const { angleOf, budget, parameters } = designAngle(spec);
    return {
      body: ({ in_x, in_y }) => ({ out_angle: anglePort(angleOf(in_x, in_y), spec) }),
      budgets: { out_angle: budget },
      parameters,
    };
  },
  atan(spec: AngleSpec): Design<'in_x', 'out_angle'> {
    const { signed, integer, fraction, magnitudeBits } = spec.inputs.in_x;
    const withOne = new Format(signed, Math.max(integer, signed ? 2 : 1), Math.max(fraction, 0));
    const { angleOf, budget, parameters } = designAngle({ ...spec, inputs: { in_x: withOne } });
    return {
      body: ({ in_x }) => ({ out_angle: anglePort(angleOf(fixed(1), in_x), spec, Math.atan(2 ** magnitudeBits)) }),
      budgets: { out_angle: budget },
      parameters,
    };
  },
});
