import { rootEstimate } from '../../../dsl/blocks/arithmetic/newton-root.js';
import { flagBits, type Rounded } from '../../../dsl/blocks/directed-rounding.js';
import { Fixed, fixed, heading, precisionFor, round, saturate, select } from '../../../dsl/index.js';
import { estimateBudget, operation, type FixedSpec, type Operands } from '../../functions/arithmetic/operation.js';
import { radicandOf } from '../../functions/arithmetic/square-root.js';
import type { ExactDesign } from '../../shared/exact-design.js';

/** A root that need only be faithful is the estimate, rounded, with no correction. A negative x gives 0. */
export function faithfulRoot(spec: FixedSpec): ExactDesign {
  const { from, to } = spec;
  const budget = estimateBudget(spec, 'estimate of the root');
  const estimated = (operands: Operands): Rounded => {
    const x = Fixed.fromBits(operands.x, from);
    const estimate = rootEstimate(radicandOf(x, from), precisionFor((budget.ulps - 0.5) * 2 ** -to.fraction));
    heading('round and clamp');
    const root = saturate(round(estimate, to.fraction), to);
    return { result: select(x.isNegative(), fixed(0), root).toBits(to), flags: flagBits({}) };
  };
  return operation(spec, estimated, budget);
}
