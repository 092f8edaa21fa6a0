import { Expression } from '../../../dsl/expression/expression.js';
import { q, saturate, unsigned, uq } from '../../../dsl/index.js';
import { expFrom } from '../../functions/exponential/exp.js';
import {
  spareUlps,
  type Base,
  type Kernel,
  type KernelGoal,
  type LogBase,
} from '../../functions/exponential/kernel.js';
import { logFrom } from '../../functions/exponential/log.js';
import type { Designer, Spec } from '../../shared/design.js';
import { kernelFor, searchOptions } from '../../shared/relative.js';

type Domain = Parameters<typeof kernelFor>[1];

/** A looser kernel would save next to nothing, and could leave the range that the reduction relies on. */
const MOST_ERROR = 2 ** -5;

/** A kernel that takes all that is left of the goal's budget, where its error counts `scale` times. */
function kernelWithin(
  goal: Pick<KernelGoal, 'spent' | 'maxError'>,
  scale: number,
  expression: Expression,
  domain: Domain,
  spec: Spec,
): Kernel {
  const { spent, maxError } = goal;
  const left = 0.999 * (spareUlps(maxError) + 0.5 - spent.ulps) * 2 ** -spent.fraction;
  const error = Math.min(left / scale, MOST_ERROR);
  const found = kernelFor(expression, domain, error, searchOptions(spec));
  return { ...found, budget: spent.charge('approximation', scale * error) };
}

export const reducedExp =
  (base: Base): Designer =>
  (spec) =>
    expFrom((goal) => {
      const reach = base === 2 ? 0.5 : goal.reach * 1.001;
      const domain = { low: -reach, high: reach, fraction: goal.argumentFraction };
      const power = Expression.x.apply(base === 2 ? 'exp2' : 'exp');
      return kernelWithin(goal, goal.scale * Math.exp(goal.reach), power, domain, spec);
    }, base)(spec);

export const reducedLog =
  (base: LogBase): Designer =>
  (spec) =>
    logFrom((goal) => {
      const fraction = goal.argumentFraction;
      const logarithm = Expression.x.add(1).apply(base === 'e' ? 'log' : `log${base}`);
      const kernel = kernelWithin(goal, 1, logarithm, { low: 0, high: 1, fraction }, spec);
      return {
        ...kernel,
        evaluate: (mantissa) => kernel.evaluate(unsigned(mantissa.field(fraction, fraction), fraction)),
      };
    }, base)(spec);

/** In fixed point, adding or taking off 1 is exact. */
export const reducedExpm1: Designer = (spec) => {
  const output = spec.outputs.out_result;
  const exp = reducedExp('e')({ ...spec, outputs: { out_result: uq(output.magnitudeBits + 1, output.fraction) } });
  return { ...exp, body: (inputs) => ({ out_result: saturate(exp.body(inputs).out_result.sub(1), output) }) };
};

export const reducedLog1p: Designer = (spec) => {
  const { magnitudeBits, fraction } = spec.inputs.in_x;
  const log = reducedLog('e')({ ...spec, inputs: { in_x: q(magnitudeBits + 2, fraction) } });
  return { ...log, body: ({ in_x }) => log.body({ in_x: in_x.add(1) }) };
};
