import { RequestError, type Real } from '../../dsl/index.js';

/** How a kernel turns: by atan(d 2^-k) for the digit d nearest to y 2^k / x, with k growing from step to step. */
export interface DigitSet {
  /** What a step adds to k. */
  readonly bits: number;
  readonly largest: number;
  /** How many times over an error in choosing the digit shows in what the step leaves. */
  readonly sensitivity: number;
}

/** The largest |y 2^k / x| that a step brings back within itself. */
export const reachOf = ({ bits, largest }: DigitSet): number => largest / (1 - 2 ** -bits);

/** One step, sized. Its state is x, the residual w = y 2^shift, and the angle z. */
export interface DigitStep {
  readonly mode: 'circular' | 'hyperbolic' | 'exponential';
  /** What one radian is in z. */
  readonly unit: Real;
  readonly shift: number;
  /** The next step's shift less this one's. */
  readonly advance: number;
  /** Fraction bits of w before the step, of x and z after it, and of the estimates that choose the digit. */
  readonly fraction: number;
  readonly xFraction: number;
  readonly angleFraction: number;
  readonly estimateFraction: number;
  /** False once x would move by less than its rounding. */
  readonly movesX: boolean;
  /** After the step. */
  readonly xRange: readonly [least: number, most: number];
  readonly wBound: number;
}

export interface DigitPlan {
  readonly steps: readonly DigitStep[];
  /** Vectoring: the absolute error of z. Exponential: the relative error of x. */
  readonly error: number;
  /** The part of `error` that is the angle left after the last step. */
  readonly residual: number;
}

/** With a run-time scale s the vector is (x, y 2^-s) and z holds the angle times 2^s. The bounds are on y and z. */
export interface VectoringRequest {
  readonly mode: 'circular' | 'hyperbolic';
  readonly unit: Real;
  readonly xRange: readonly [least: number, most: number];
  /** On |y / x|, which is at most 1/2 in the hyperbolic mode, and on |y| if that says more. */
  readonly ratio: number;
  readonly yBound?: number;
  /** The absolute error allowed in z. */
  readonly maxError: number;
}

/** In last places of x: cutting x, cutting the shifted w, and rounding its multiples. */
const X_ROUNDING = 3;
/** In last places of z: the table's rounding, its shift, and its last row standing for all later ones. */
const ANGLE_ROUNDING = 7 / 8;
/** The most of the allowed error that goes to the angle left over. */
const RESIDUAL_SHARE = 0.9;
/** Covers the rounding of these doubles. */
const SLACK = 1 + 2 ** -40;

/**
 * With t = y / x, u = 2^-k and m = 1 (circular) or -1, a step leaves t' = (t - d u) / (1 + m t d u) and keeps the sum
 * of z and the vector's angle. Estimates that err by e x give |t - d u| <= (1/2 + e) u while the digits reach. The
 * divisor is at least 1 in the circular mode; in the hyperbolic mode it enlarges t', and the step advances less where
 * the next could not make up for that. A run-time scale only makes u smaller.
 *
 * w is exact. An error in x changes t by the same part of itself, so x needs one bit less for each that t has lost:
 * both have `precision - k` fraction bits. The start's x and y may each be off by one last place of that many.
 */
function sized(
  digits: DigitSet,
  request: VectoringRequest,
  { count, precision, angleFraction }: { count: number; precision: number; angleFraction: number },
): DigitPlan {
  const { mode, unit } = request;
  const hyperbolic = mode === 'hyperbolic';
  const reach = reachOf(digits);
  const slopeAt = (t: number): number => (unit.toNumber() * SLACK) / (hyperbolic ? 1 - t * t : 1);

  let shift = Math.floor(Math.log2(reach / request.ratio));
  const slip = 2 ** (shift - precision);
  let [least, most] = [request.xRange[0] - slip, request.xRange[1] + slip];
  const startError = ((1 + request.ratio) * slip) / least;
  let ratio = (request.ratio + startError) * 2 ** shift;
  let wBound = Math.min(ratio * most, ((request.yBound ?? Infinity) + slip) * 2 ** shift);
  let rounding = startError * slopeAt(request.ratio + startError);

  const steps: DigitStep[] = [];
  while (steps.length < count) {
    const digit = Math.min(digits.largest, Math.ceil(ratio));
    const shrink = hyperbolic ? 1 - digit * ratio * 4 ** -shift : 1;
    const movement = digit * wBound * 4 ** -shift;
    const coarsest = Math.ceil(Math.log2((digits.sensitivity * (2 ** (digits.bits + 1) - 1)) / least));
    const outcomes = [0, 1, 2].flatMap((lost) =>
      [0, 1, 2].map((finer) => {
        const [advance, estimateFraction] = [digits.bits - lost, coarsest + finer];
        const place = 2 ** (shift + advance - precision);
        const left = Math.max(0.5 + (digits.sensitivity * 2 ** -estimateFraction) / least, ratio - digits.largest);
        const exact = (left * 2 ** advance) / shrink;
        const nextLeast = least * shrink - X_ROUNDING * place;
        // One more last place: a datapath shared with the exponential mode may have to cut w.
        const drift = ((X_ROUNDING * exact + 1) * place) / nextLeast;
        return { advance, estimateFraction, place, left, nextLeast, drift, nextRatio: (exact + drift) * SLACK };
      }),
    );
    const outcome = outcomes.find(({ nextLeast, nextRatio }) => nextLeast > 0 && nextRatio <= reach);
    if (!outcome) return { steps, error: Infinity, residual: Infinity };
    const { advance, estimateFraction, place } = outcome;
    wBound = (outcome.left * 2 ** advance * most + place) * SLACK;
    [least, most, ratio] = [outcome.nextLeast, most + (hyperbolic ? 0 : movement), outcome.nextRatio];
    most += X_ROUNDING * place;
    const fraction = precision - shift;
    const fractions = { fraction, xFraction: fraction - advance, angleFraction, estimateFraction };
    const xRange = [least / SLACK, most * SLACK] as const;
    steps.push({ mode, unit, shift, advance, ...fractions, movesX: movement > 2 * place, xRange, wBound });
    shift += advance;
    rounding += outcome.drift * 2 ** -shift * slopeAt(ratio * 2 ** -shift);
  }
  const residual = ratio * 2 ** -shift * slopeAt(ratio * 2 ** -shift);
  return { steps, residual, error: residual + rounding + count * ANGLE_ROUNDING * 2 ** -angleFraction };
}

/** The fewest steps that leave room for rounding, then the shortest words. `sizedFor` takes bits of precision. */
export function shortestPlan(
  maxError: number,
  stepBits: number,
  sizedFor: (count: number, precision: number) => DigitPlan,
): DigitPlan {
  const wanted = Math.max(4, Math.ceil(-Math.log2(maxError)));
  const ample = wanted + 32;
  let count = Math.max(1, Math.floor(-Math.log2(maxError) / stepBits) - 4);
  while (count < ample && sizedFor(count, ample).residual > RESIDUAL_SHARE * maxError) count++;
  for (let precision = wanted; precision <= ample; precision++) {
    const plan = sizedFor(count, precision);
    if (plan.error <= maxError) return plan;
  }
  throw new RequestError('this method does not converge over the range that these formats need');
}

/** Sizes a vectoring kernel. The first step says how many fraction bits the start's x, y and z should have. */
export function planDigitVectoring(digits: DigitSet, request: VectoringRequest): DigitPlan {
  // At this distance the roundings of z weigh about as much as those of x.
  const angleSaving = Math.floor(
    Math.log2((X_ROUNDING * reachOf(digits) * request.unit.toNumber()) / request.xRange[0]),
  );
  return shortestPlan(request.maxError, digits.bits, (count, precision) =>
    sized(digits, request, { count, precision, angleFraction: precision - angleSaving }),
  );
}
