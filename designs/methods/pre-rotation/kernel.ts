import { gated } from '../../../dsl/blocks/multiples.js';
import {
  fixed,
  HIGH,
  loop,
  LOW,
  saturate,
  select,
  unsigned,
  uq,
  type Bits,
  type Fixed,
  type Step,
} from '../../../dsl/index.js';
import { counterWidth } from '../../../dsl/math/integer.js';
import type { Vector } from '../../shared/circular.js';
import { planDigitVectoring, type DigitPlan, type DigitStep, type VectoringRequest } from '../../shared/digit-plan.js';
import {
  mostOf,
  shifted,
  startOf,
  whenDigit,
  withAngle,
  type Digit,
  type DigitState,
  type Scaling,
} from '../../shared/digit-turn.js';

export type Trials = 2 | 3;

/** The turns that a step tries, in units of 2^-k. */
const TURNS: Record<Trials, readonly number[]> = { 2: [1, 2], 3: [0.5, 1, 2] };

/**
 * Both forms are sized for two bits a step: one turn of a power of two cannot promise more. A step that advances by
 * three leaves (1/4 + e) 8 where the others leave (1/2 + e) 4, so its estimates need one more bit.
 */
export const planPreRotation = (trials: Trials, request: VectoringRequest): DigitPlan =>
  planDigitVectoring({ bits: 2, largest: 2, sensitivity: trials - 1 }, request);

/** The vector, and by how much the shifts of its next step exceed that step's own. */
type State = DigitState & Required<Scaling>;

/**
 * Of two neighbouring trials |w| - a x and |w| - b x, the second is nearer to the axis if their sum is positive. Those
 * sums are taken from leading bits alone. With three trials, a step that the middle one carries over
 * the axis leaves little enough to advance by three.
 */
function chooseTrial({ x, w }: State, step: Step<DigitStep>, trials: Trials): Digit & { skips: Fixed } {
  const fraction = mostOf(step, (each) => each.estimateFraction);
  const negative = w.isNegative();
  const height = w
    .truncate(fraction)
    .invertIf(negative)
    .within([0, w.magnitude + 1]);
  const one = x.truncate(fraction + 1);
  const three = one.shl(1).add(one);
  const passes = (multiple: Fixed): Bits => height.gt(multiple.truncate(fraction));
  const midpoints = trials === 2 ? [one.shr(1), three.shr(1)] : [one.shr(2), three.shr(2), three.shr(1)];
  return { negative, beyond: midpoints.map(passes), skips: trials === 2 ? fixed(0) : unsigned(passes(one).not()) };
}

const unlessZero = (count: Fixed): Fixed | undefined => (count.max === 0n ? undefined : count);

/** The outcome of the digit, by gates: behind a multiplexer, synthesis would merge the trials' adders into one. */
function chosen(digit: Digit, outcomes: readonly DigitState[]): DigitState {
  const taken = outcomes.map((_, i) => whenDigit(digit, (place) => place === i));
  const of = (part: keyof DigitState): Fixed => gated(...outcomes.map((each, i) => [taken[i], each[part]] as const));
  return { x: of('x'), w: of('w'), z: of('z') };
}

/** With `sideBySide`, every trial is computed in full while the best is being chosen. Otherwise only that one is. */
function preRotate(state: State, step: Step<DigitStep>, trials: Trials, sideBySide: boolean): State {
  const { w, z, scale, angleShift } = state;
  const { skips, ...best } = chooseTrial(state, step, trials);
  const turns = TURNS[trials];
  const scaling = { scale: unlessZero(scale), angleShift: unlessZero(angleShift) };
  const fraction = mostOf(step, (each) => each.xFraction);
  const addend = shifted(
    w,
    step.map(({ shift }) => 2 * shift),
    fraction + 1,
    scaling.scale,
    2,
  );
  const x = state.x.truncate(fraction);
  const movesX = step.values.some((each) => each.movesX);

  const turnedBy = (digit: Digit): DigitState => {
    const times = (value: Fixed): Fixed =>
      gated(
        ...turns.map((turn, i) => [whenDigit(digit, (place) => place === i + 1), value.shl(Math.log2(turn))] as const),
      );
    return {
      x: movesX ? x.addSub(times(addend), { subtract: digit.negative, roundTo: fraction }) : x,
      w: w.addSub(times(state.x), { subtract: digit.negative.not() }),
      z: withAngle(z, digit, turns, step, scaling),
    };
  };
  const trial = (i: number): DigitState => turnedBy({ ...best, beyond: turns.map((_, j) => (j <= i ? HIGH : LOW)) });
  const turned = sideBySide ? chosen(best, [{ x, w, z }, ...turns.map((_, i) => trial(i))]) : turnedBy(best);

  const residual = turned.w.shl(step.map(({ advance }) => advance));
  // The half turn, which alone fills the lowest bit, always skips.
  const nextW = select(skips.bits, residual.shl(1), residual).truncate(fraction);
  return {
    x: turned.x.within(step.map(({ xRange }) => xRange)),
    w: nextW.within(step.map(({ wBound }) => wBound)),
    z: turned.z,
    scale: scale.add(skips),
    angleShift: angleShift.add(skips),
  };
}

/** Keeps the two counts short. Each stops where a further shift would change nothing, not even the angles' table. */
function stopped(state: State, { steps }: DigitPlan): State {
  const [{ unit, fraction, angleFraction }] = steps;
  const angleBits = Math.ceil(Math.log2(unit.toNumber())) + angleFraction + 3;
  const wBits = Math.ceil(Math.log2(Math.max(...steps.map(({ wBound }) => wBound)))) + fraction + 2;
  const upTo = (count: Fixed, most: number): Fixed => saturate(count, uq(counterWidth(Math.ceil(most) + 1)));
  return {
    ...state,
    scale: upTo(state.scale, Math.max(wBits, angleBits + 2) / 2),
    angleShift: upTo(state.angleShift, angleBits),
  };
}

/** z plus the angle of (x, y), by Li's recurrence: each step tries several turns and takes the best, or none. */
export function preRotationVectoring(trials: Trials, start: Vector, plan: DigitPlan, scaling: Scaling = {}): Fixed {
  const { scale = fixed(0), angleShift = fixed(0) } = scaling;
  const first = { ...startOf(start, plan), scale, angleShift };
  if (!scaling.angleShift)
    return loop<DigitStep, State>(plan.steps, first, (state, step) => preRotate(state, step, trials, false)).z;

  // Where the angles pass a shifter anyway, the counts take in k as well. No shifter then waits for a sum.
  const steps = plan.steps.map((step) => ({ ...step, shift: plan.steps[0].shift }));
  return loop<DigitStep, State>(steps, stopped(first, plan), (state, step) => {
    const next = preRotate(state, step, trials, true);
    const advance = step.lookup((each) => each.advance, 0);
    return stopped({ ...next, scale: next.scale.add(advance), angleShift: next.angleShift.add(advance) }, plan);
  }).z;
}
