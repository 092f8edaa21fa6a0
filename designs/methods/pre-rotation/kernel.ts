import { gated } from '../../../dsl/blocks/multiples.js';
import { fixed, loop, select, unsigned, type Bits, type Fixed, type Step } from '../../../dsl/index.js';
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

/** `lead` counts the steps that advanced by three. */
type State = DigitState & { readonly lead: Fixed };

/**
 * Of two neighbouring trials |w| - a x and |w| - b x, the second is nearer to the axis if their sum is positive. These
 * sums are all that is computed, from leading bits alone. With three trials, a step that the middle one carries over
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

function preRotate(state: State, step: Step<DigitStep>, trials: Trials, { scale, angleShift }: Scaling): State {
  const { x, w, z, lead } = state;
  const { skips, ...digit } = chooseTrial(state, step, trials);
  const turns = TURNS[trials];
  const times = (value: Fixed): Fixed =>
    gated(
      ...turns.map((turn, i) => [whenDigit(digit, (place) => place === i + 1), value.shl(Math.log2(turn))] as const),
    );
  const ahead = (count?: Fixed): Fixed | undefined => (lead.max === 0n ? count : lead.add(count ?? 0));

  const fraction = mostOf(step, (each) => each.xFraction);
  const addend = shifted(
    w,
    step.map(({ shift }) => 2 * shift),
    fraction + 1,
    ahead(scale),
    2,
  );
  const cutX = x.truncate(fraction);
  const movesX = step.values.some((each) => each.movesX);
  const nextX = movesX ? cutX.addSub(times(addend), { subtract: digit.negative, roundTo: fraction }) : cutX;

  const residual = w.addSub(times(x), { subtract: digit.negative.not() }).shl(step.map(({ advance }) => advance));
  // The half turn, which alone fills the lowest bit, always skips.
  const nextW = select(skips.bits, residual.shl(1), residual).truncate(fraction);
  return {
    x: nextX.within(step.map(({ xRange }) => xRange)),
    w: nextW.within(step.map(({ wBound }) => wBound)),
    z: withAngle(z, digit, turns, step, { scale: ahead(scale), angleShift: ahead(angleShift) }),
    lead: lead.add(skips),
  };
}

/** z plus the angle of (x, y), by Li's recurrence: each step tries several turns and takes the best, or none. */
export const preRotationVectoring = (trials: Trials, start: Vector, plan: DigitPlan, scaling: Scaling = {}): Fixed =>
  loop<DigitStep, State>(plan.steps, { ...startOf(start, plan), lead: fixed(0) }, (state, step) =>
    preRotate(state, step, trials, scaling),
  ).z;
