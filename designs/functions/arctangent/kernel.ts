import type { Fixed } from '../../../dsl/index.js';
import type { Vector } from '../../shared/circular.js';
import type { Spec } from '../../shared/design.js';
import type { DigitPlan, VectoringRequest } from '../../shared/digit-plan.js';
import type { Scaling } from '../../shared/digit-turn.js';

/** A vectoring recurrence whose gain varies, so that it gives the angle alone. */
export interface AngleKernel {
  plan(request: VectoringRequest): DigitPlan;
  /** z plus the angle of (x, y). */
  run(start: Vector, plan: DigitPlan, scaling?: Scaling): Fixed;
}

export type AngleKernelFor = (options: Spec['options']) => AngleKernel;

export const parametersOf = ({ steps }: DigitPlan): Record<string, number> => ({
  steps: steps.length,
  vectorFractionBits: steps[0].fraction,
  angleFractionBits: steps[0].angleFraction,
});
