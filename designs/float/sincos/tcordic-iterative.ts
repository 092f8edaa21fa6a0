import { precisionFor } from '../../../dsl/blocks/sum.js';
import { constant, fixed, loop, minus, range, select, Step, sum, type Bits, type Fixed } from '../../../dsl/index.js';
import { inCarrySave, planTcordic, tcordicStart, tcordicStep } from '../../kernels/tcordic.js';
import type { CarrySave, CarrySaveVector, TcordicPlan } from '../../kernels/tcordic.js';
import type { Allowance } from './allowance.js';
import type { Datapath } from './datapath.js';
import type { ReducedAngle } from './reduction.js';
import { DISTANCE_SHARE, planSeries, scaledDistance } from './series.js';
import { SharedMultiplier } from './shared-multiplier.js';

/**
 * Steps i and i + 1 at once, by Zhu's equation (6), so that no shifter waits for another:
 *
 *     x' = x - s t x 2^-(2i+1) - (s + t/2) y 2^-i        y' = y - s t y 2^-(2i+1) + (s + t/2) x 2^-i
 *
 * Six words are cut and three last places added back, where two single steps have four and two.
 */
function doubleStep({ x, y }: CarrySaveVector, i: Step, s: Bits, t: Bits, plan: TcordicPlan): CarrySaveVector {
  const cut = (word: Fixed, subtract: Bits): Fixed => word.truncate(plan.fraction).invertIf(subtract);
  const coordinate = (own: CarrySave, other: CarrySave, first: Bits, second: Bits): CarrySave => {
    const turns = [other.sum, other.carry].flatMap((word) => {
      const shifted = word.shr(i);
      return [cut(shifted, first), cut(shifted.shr(1), second)];
    });
    const crossed = [own.sum, own.carry].map((word) => cut(word.shr(i.map((k) => 2 * k + 1)), s.xor(t).not()));
    return inCarrySave([own.sum, own.carry, ...turns, ...crossed, fixed(3).shr(plan.fraction)], plan);
  };
  return { x: coordinate(x, y, s, t), y: coordinate(y, x, s.not(), t.not()) };
}

type Rotation = { readonly shift: number; readonly forward: Bits };

/**
 * Rotations commute and their directions are known beforehand. So the repeated steps, and the first if one is left
 * over, are wired in before the loop. The rest are evenly spaced pairs, whose shifters the loop's counter steers.
 */
function inPairs(steps: readonly Rotation[]): { wired: Rotation[]; pairs: Rotation[][] } {
  const distinct = steps.filter(({ shift }, k) => shift !== steps[k + 1]?.shift);
  const paired = distinct.slice(distinct.length % 2);
  return {
    wired: steps.filter((step) => !paired.includes(step)),
    pairs: range(0, paired.length / 2 - 1).map((k) => paired.slice(2 * k, 2 * k + 2)),
  };
}

/** Of the kernel's error, the parts for its steps and for each closing product. The last sums have the rest. */
const STEPS_SHARE = 0.5;
const PRODUCT_SHARE = 0.1;

/**
 * Zhu's iterative core. While the vector is turned two steps a cycle, the multiplier works through the series, one
 * product every two cycles. Then it makes the two products that stand for the second half of the steps.
 */
export function onOneMultiplier(allowance: Allowance, terms: number): Datapath {
  const { error } = allowance.kernel;
  const single = planTcordic({ ...allowance.kernel, error: STEPS_SHARE * error }, 1);
  // One more bit pays for the double steps' extra roundings, and for taking the repeated steps early.
  const plan = { ...single, fraction: single.fraction + 1 };
  const series = planSeries(allowance, terms);
  // Halved, the series fits the multiplier. Each term adds 1.5 last places at most, for its coefficient and its product.
  // Cutting the significand adds 1.6. Cutting u and squaring it add 3 to w, of which under a sixth gets through.
  const halved = series.coefficients.map((coefficient, k) => coefficient.div(k % 2 ? -2 : 2));
  const seriesBits = Math.log2((2 * (1.5 * terms + 0.5 + 1.6)) / ((1 - DISTANCE_SHARE) * series.tolerance));
  // The residual is scaled up to just under 1. A closing product is then within 3.2 last places: its own and its factors'.
  const scale = Math.floor(-Math.log2(plan.reach));
  const closingBits = Math.log2(3.2 / (PRODUCT_SHARE * error)) - scale;
  const multiplier = new SharedMultiplier(Math.ceil(Math.max(seriesBits, closingBits)));
  const lastSum = precisionFor((1 - PRODUCT_SHARE) * error - plan.error);

  const both: Datapath['both'] = ({ distance, significand }: ReducedAngle) => {
    const { start, steps, residual } = tcordicStart(distance, { x: fixed(1), y: fixed(0) }, plan);
    const { wired, pairs } = inPairs(steps);
    const early = wired.reduce(
      (vector, { shift, forward }) => tcordicStep(vector, new Step([shift]), forward, plan),
      start,
    );
    const u = scaledDistance(distance, allowance.boundary, multiplier.fraction);
    const closing = Math.max(pairs.length, 2 * terms);
    const zero = fixed(0);

    const end = loop(
      closing + 4,
      { ...early, ...multiplier.loaded(u, u), series: zero, yz: zero, xz: zero },
      (state, cycle) => {
        const at = (when: number): Bits => cycle.test((each) => each === when);
        const turning = cycle.test((each) => each < pairs.length);
        const busy = new Step(
          cycle.values.filter((each) => each < pairs.length),
          cycle.counter,
        );
        let vector = { x: state.x, y: state.y };
        if (busy.values.length > 0) {
          const [s, t] = busy.pick((each) => pairs[each].map(({ forward }) => forward));
          const shift = busy.map((each) => pairs[each][0].shift);
          vector = select(turning, doubleStep(vector, shift, s, t, plan), vector);
        }

        // Product k of the series has its tree in cycle 2k: w, then Horner's steps, then the significand's.
        const result = multiplier.result(state);
        const addend = cycle.lookup((each) => (each > 0 && halved[terms - 1 - each / 2]) || 0, multiplier.fraction);
        const other = select(at(closing), state.y, state.x);
        const leading = sum([other.sum, other.carry], precisionFor(Math.min(plan.operandError / plan.reach, 1 / 8)));
        const load = (held: Bits, loads: readonly (readonly [Bits, Fixed])[]): Bits =>
          loads.reduce((factor, [now, value]) => select(now, multiplier.factor(value), factor), held);
        return {
          ...vector,
          a: load(state.a, [
            [at(1), result],
            [at(2 * terms - 1), significand],
            [cycle.test((each) => each >= closing), leading],
          ]),
          b: load(multiplier.factor(result), [
            [at(1), constant(halved[terms - 1], multiplier.fraction)],
            [cycle.test((each) => each >= closing), residual.shl(scale)],
          ]),
          tree: multiplier.tree(state, addend),
          series: select(at(2 * terms + 1), result, state.series),
          yz: state.xz,
          xz: result,
        };
      },
    );
    const cos = sum([end.x.sum, end.x.carry, minus(end.yz.shr(scale))], lastSum);
    const sin = sum([end.y.sum, end.y.carry, end.xz.shr(scale)], lastSum);
    return { sin, cos, series: end.series.shl(1) };
  };

  return {
    allowance,
    parameters: {
      lastStep: plan.lastStep,
      vectorFractionBits: plan.fraction,
      multiplierBits: multiplier.fraction + 2,
      seriesTerms: terms,
    },
    both,
    either(angle, cosine) {
      const { sin, cos, series } = both(angle);
      return { value: select(cosine, cos, sin), series };
    },
  };
}
