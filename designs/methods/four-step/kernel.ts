import { addTwo, gated, type Addend } from '../../../dsl/blocks/multiples.js';
import { Fixed, fixed, loop, range, select, type Bits, type Step } from '../../../dsl/index.js';
import type { Vector } from '../../shared/circular.js';
import {
  planDigitVectoring,
  type DigitPlan,
  type DigitSet,
  type DigitStep,
  type VectoringRequest,
} from '../../shared/digit-plan.js';
import type { Digit, DigitState, Scaling } from '../../shared/digit-turn.js';
import { mostOf, shifted, startOf, whenDigit, withAngle } from '../../shared/digit-turn.js';
import { exponentialEntry, exponentialThreshold } from './exponential.js';

export { planFourStepExponential, type ExponentialRequest } from './exponential.js';

const DIGITS: DigitSet = { bits: 4, largest: 8, sensitivity: 1 };

export const planFourStepVectoring = (request: VectoringRequest): DigitPlan => planDigitVectoring(DIGITS, request);

const isExponential = ({ mode }: DigitStep): boolean => mode === 'exponential';

/** One of two values by the step's mode. A mode that no step has is not built. */
function byMode(step: Step<DigitStep>, exponential: () => Fixed, vectoring: () => Fixed): Fixed {
  if (!step.values.some(isExponential)) return vectoring();
  return step.values.every(isExponential)
    ? exponential()
    : select(step.test(isExponential), exponential(), vectoring());
}

/** x, 3x, 5x, ... 15x, with at most two adders in a row. */
function oddMultiples(x: Fixed): Fixed[] {
  const three = x.shl(1).add(x);
  const five = x.shl(2).add(x);
  const [eight, sixteen] = [x.shl(3), x.shl(4)];
  return [x, three, five, eight.sub(x), eight.add(x), eight.add(three), eight.add(five), sixteen.sub(x)];
}

/**
 * Four steps can go 16 ways, which turn by (+-4 +-2 +-1 +-1/2) 2^-k. Each branch finds, from leading bits alone, on
 * which side of the axis it would end. The digit lies between the last that falls short and the first that crosses.
 */
function chooseBranch({ x, w }: DigitState, step: Step<DigitStep>): Digit {
  const fraction = mostOf(step, (each) => each.estimateFraction);
  const multiples = oddMultiples(x.truncate(fraction + 3));
  const negative = w.isNegative();
  const estimate = w.truncate(fraction);
  const mirrored = Fixed.ofRange(fraction, ~estimate.max, ~estimate.min, (width) =>
    estimate.field(fraction, width).not(),
  );
  const turn = (j: number, sign: 1 | -1): Fixed =>
    byMode(
      step,
      () => exponentialThreshold(step, j, sign, fraction),
      () => multiples[j].shr(1).truncate(fraction),
    );
  const shortAbove = range(0, 7).map((j) => estimate.gt(turn(j, 1)));
  const shortBelow = range(0, 7).map((j) => mirrored.gt(turn(j, -1)));
  return { negative, beyond: shortAbove.map((above, j) => above.or(shortBelow[j])) };
}

/** |d| times a value as two rows, one of {0, 4, 8} and one of {-1, 0, 1, 2}, both negated by `subtract`. */
function times(digit: Digit, value: Fixed, subtract: Bits): [Addend, Addend] {
  const four = whenDigit(digit, (d) => d >= 3 && d <= 6);
  const eight = whenDigit(digit, (d) => d >= 7);
  const one = whenDigit(digit, (d) => d % 2 === 1);
  const two = whenDigit(digit, (d) => d % 4 === 2);
  const back = whenDigit(digit, (d) => d % 4 === 3);
  return [
    { value: gated([four, value.shl(2)], [eight, value.shl(3)]), subtract },
    { value: gated([one, value], [two, value.shl(1)]), subtract: subtract.xor(back) },
  ];
}

/** x + m d y 2^-k, where y is w 2^-k, or x itself on the diagonal. */
function nextX({ x, w }: DigitState, digit: Digit, step: Step<DigitStep>, { scale }: Scaling): Fixed {
  const fraction = mostOf(step, (each) => each.xFraction);
  if (!step.values.some(({ movesX }) => movesX)) return x.truncate(fraction);
  const places = step.map((each) => (isExponential(each) ? each.shift : 2 * each.shift));
  const y = byMode(
    step,
    () => x,
    () => w,
  );
  const extra =
    scale &&
    byMode(
      step,
      () => fixed(0),
      () => scale,
    );
  const addend = shifted(y, places, fraction + 3, extra, 2);
  const subtract = digit.negative.xor(step.test(({ mode }) => mode === 'hyperbolic'));
  return addTwo(x, times(digit, addend, subtract), fraction);
}

/** w - d x, or w less the digit's angle on the diagonal. */
function nextW({ x, w }: DigitState, digit: Digit, step: Step<DigitStep>): Fixed {
  const subtract = digit.negative.not();
  if (step.values.every(isExponential)) return w.addSub(exponentialEntry(digit, step), { subtract });
  const [coarse, fine] = times(digit, x, subtract);
  const coarseValue = byMode(
    step,
    () => exponentialEntry(digit, step),
    () => coarse.value,
  );
  const fineValue = byMode(
    step,
    () => fixed(0),
    () => fine.value,
  );
  const fraction = Math.max(w.fraction, x.fraction, coarseValue.fraction);
  return addTwo(
    w,
    [
      { ...coarse, value: coarseValue },
      { ...fine, value: fineValue },
    ],
    fraction,
  );
}

/**
 * Four CORDIC steps at once, as the body of a `loop`. The steps of one vectoring plan and one exponential plan may
 * share a folded loop, and so a datapath; `scaling` applies to the vectoring steps.
 */
export function fourStep(state: DigitState, step: Step<DigitStep>, scaling: Scaling = {}): DigitState {
  const digit = chooseBranch(state, step);
  const residual = nextW(state, digit, step).within(step.map(({ wBound, advance }) => wBound * 2 ** -advance));
  return {
    x: nextX(state, digit, step, scaling).within(step.map(({ xRange }) => xRange)),
    w: residual.shl(step.map(({ advance }) => advance)),
    z: withAngle(state.z, digit, range(1, DIGITS.largest), step, scaling),
  };
}

/** z plus the circular or hyperbolic angle of (x, y). */
export const fourStepVectoring = (start: Vector, plan: DigitPlan, scaling?: Scaling): Fixed =>
  loop(plan.steps, startOf(start, plan), (state, step) => fourStep(state, step, scaling)).z;

/** x exp(angle / unit). */
export const fourStepExponential = (x: Fixed, angle: Fixed, plan: DigitPlan): Fixed =>
  loop(plan.steps, startOf({ x, y: angle, z: fixed(0) }, plan), (state, step) => fourStep(state, step)).x;
