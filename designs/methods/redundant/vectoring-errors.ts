import type { RepeatedStep, Residual } from './repeated-steps.js';
import { afterStep, integerDigits, largestOf, repeatedSteps } from './repeated-steps.js';

export interface VectoringStep extends RepeatedStep {
  /** The digits of w that the estimate reads, before and after the point. */
  readonly windowInteger: number;
  readonly windowFraction: number;
  /** On |w| as the next step gets it. */
  readonly nextBound: number;
}

export interface VectoringCourse {
  /** The steps in which x moves, and those after them. */
  readonly moving: readonly VectoringStep[];
  readonly frozen: readonly VectoringStep[];
  /** No vector on the way is longer. */
  readonly longest: number;
  /** In radians: how far the true angles of the steps are from the vector's. */
  readonly angleError: number;
  /** How far x, divided by the gain of the moving steps, is from the length. */
  readonly lengthError: number;
}

/** At least asin(sine), and endless where the vector may be lost in its own errors. */
const angleOfSine = (sine: number): number => (sine >= 0 && sine < 0.5 ? sine / Math.sqrt(1 - sine * sine) : Infinity);

/**
 * Follows the hardware's vector, whose start is off by a last place in each coordinate, through steps 0 to `lastShift`.
 * A step is an exact rotation and then an error (dx, dy): a last place each, or all of y 2^-shift once x stands still.
 * With the vector at an angle of at most t, that error is at most dy + t dx across it, which turns it and adds to the
 * drift, and dx + t dy along it. An estimate that drops less than e of y is blind within asin(e / length) of the axis.
 */
export function vectoringCourse(
  { lastShift, lastMoving, fraction }: Record<'lastShift' | 'lastMoving' | 'fraction', number>,
  start: Record<'shortest' | 'longest', number>,
): VectoringCourse {
  const place = 2 ** -fraction;
  let residual: Residual = { last: Math.PI / 2, above: 0, below: 0 };
  let { shortest, longest } = start;
  let [gain, drift, stretch, lengthError] = [1, 0, 0, 0];
  const tilt = (): number => largestOf(residual) + drift;
  const disturb = (dx: number, dy: number): void => {
    const sine = Math.min(1, tilt());
    const [across, along] = [dy + sine * dx, dx + sine * dy];
    const turned = angleOfSine(across / Math.max(0, shortest - along));
    const longer = along + across * turned;
    [drift, stretch] = [drift + turned, stretch + longer / gain];
    [shortest, longest] = [shortest - along, longest + longer];
  };

  disturb(place, place);
  const steps = repeatedSteps(0, lastShift).map((step) => {
    const { shift, advance, lookahead } = step;
    const yBound = longest * Math.min(1, tilt());
    // The vector may be as short as 1/2, which takes one more digit.
    const windowFraction = lookahead + 1;
    const windowInteger = integerDigits(0, yBound * 2 ** shift + 2 ** -windowFraction);
    const blind = shift === 0 ? 0 : angleOfSine(2 ** -(shift + windowFraction) / shortest);
    residual = afterStep(residual, step, drift, blind);
    const growth = Math.sqrt(1 + 4 ** -shift);
    [gain, shortest, longest] = [gain * growth, shortest * growth, longest * growth];
    disturb(shift <= lastMoving ? place : yBound * 2 ** -shift, place);
    // x is the length times the cosine of the angle that is left.
    if (shift <= lastMoving) lengthError = stretch + ((longest / gain) * tilt() ** 2) / 2;
    const nextBound = longest * Math.min(1, tilt()) * 2 ** (shift + advance) * (1 + 2 ** -40);
    return { shift, advance, lookahead, repeats: step.repeats, windowInteger, windowFraction, nextBound };
  });

  // Past half a radian of drift, a vector could come round to the left half plane, where the signs mislead.
  const sound = drift < 0.5;
  return {
    moving: steps.filter(({ shift }) => shift <= lastMoving),
    frozen: steps.filter(({ shift }) => shift > lastMoving),
    longest: longest * (1 + 2 ** -40),
    angleError: sound ? largestOf(residual) : Infinity,
    lengthError: sound ? lengthError : Infinity,
  };
}
