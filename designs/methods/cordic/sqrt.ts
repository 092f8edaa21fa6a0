import {
  barrelLeft,
  bits,
  cheapestPlan,
  concat,
  constant,
  ErrorBudget,
  fixed,
  heading,
  leadingZeros,
  LOW,
  pow2,
  real,
  saturate,
  select,
  unsigned,
} from '../../../dsl/index.js';
import { bitsFor } from '../../functions/exponential/kernel.js';
import { roundedShift } from '../../functions/exponential/rounded-shift.js';
import type { Design, Spec } from '../../shared/design.js';
import { hyperbolicGain } from './hyperbolic-steps.js';
import {
  hyperbolicCost,
  hyperbolicParameters,
  hyperbolicVectoring,
  planHyperbolicSteps,
} from './hyperbolic-vectoring.js';

/** For m in [1/8, 1/2) and c in [0.269, 0.273]. m is cut and c is rounded. */
const START = { firstStep: 2, reach: 0.391, shortest: 0.366, longest: 0.739, startError: 1.5 };

/** No root of a scaled input is above this. */
const LARGEST_ROOT = Math.SQRT1_2;

/**
 * The vector (m + c, m - c) has the length 2 sqrt(m c), so with c = 1 / (2 gain)^2 vectoring leaves sqrt m in x and
 * nothing is left to multiply. An angle t left over makes x long by t^2 / 2, so half the steps are enough. Its mean,
 * for t uniform up to 2^-n, is taken out of c. A negative input gives 0.
 */
export function cordicSqrt({ inputs, outputs, maxError }: Spec<'in_x', 'out_result'>): Design<'in_x', 'out_result'> {
  const [input, output] = [inputs.in_x, outputs.out_result];
  // The input is below 4^top / 2.
  const top = Math.ceil((input.magnitudeBits + 1) / 2);
  const spent = new ErrorBudget(output.fraction).chargeUlps('final rounding', 0.5);
  const needed = Math.max(6, bitsFor({ spent, maxError }, 2 ** top));
  const plan = cheapestPlan(
    maxError,
    { lastStep: [needed >> 1, (needed >> 1) + 3], fraction: [needed + 1, needed + 12] },
    ({ lastStep, fraction }) => {
      const steps = planHyperbolicSteps(START, lastStep, fraction);
      const mean = 4 ** -lastStep / 6;
      const excess = 2 * Math.sinh((steps.residual + steps.misdirection) / 2) ** 2;
      const budget = spent
        .charge('angle left after the last step', 2 ** top * LARGEST_ROOT * Math.max(excess - mean, mean))
        .charge('rounded shifts', 2 ** top * steps.rounding);
      return { ...steps, lastStep, budgets: [budget], cost: hyperbolicCost(steps) };
    },
  );
  const scale = real(1)
    .sub(pow2(-2 * plan.lastStep).div(6))
    .div(hyperbolicGain(plan.shifts).mul(2));
  const c = constant(scale.mul(scale), plan.fraction);
  return {
    body({ in_x }) {
      heading('scale x by a power of four');
      const width = input.magnitudeBits + input.fraction;
      const word = in_x.field(input.fraction, width).zeroExtend(2 * top - 1 + input.fraction);
      const pairs = unsigned(leadingZeros(word).truncate(-1).bits);
      const scaled = barrelLeft(word, concat(pairs.bits, LOW));
      // Where there is no root to take, the kernel still gets an argument in its range.
      const empty = scaled.top(2).any().not();
      const m = unsigned(scaled.or(concat(empty, bits(0, word.width - 1))), word.width + 1).truncate(plan.fraction);
      const { x } = hyperbolicVectoring({ x: m.add(c), y: m.sub(c), z: fixed(0) }, plan);
      heading('undo the scaling, round and clamp');
      const root = roundedShift(x.shl(top), pairs, output.fraction);
      return { out_result: select(in_x.isNegative().or(empty), fixed(0), saturate(root, output)) };
    },
    budgets: { out_result: plan.budgets[0] },
    parameters: hyperbolicParameters(plan),
  };
}
