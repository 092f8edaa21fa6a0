import type { StartVector } from '../../functions/hyperbolic/by-vectoring.js';
import { windowFor, type EstimatedStep } from './estimate.js';
import { afterStep, largestOf, repeatedSteps, SMALL_EXCESS, type Residual } from './repeated-steps.js';
import { SLACK, type CoordinateSystem } from './systems.js';

export interface VectoringStep extends EstimatedStep {
  /** On |w| as the next step gets it. */
  readonly nextBound: number;
}

export interface VectoringCourse {
  /** The steps in which x moves, and those after them. */
  readonly moving: readonly VectoringStep[];
  readonly frozen: readonly VectoringStep[];
  /** x is never more. */
  readonly xBound: number;
  /** Where x comes to stand, unless the vector is zero. */
  readonly xRange: readonly [least: number, most: number];
  /** In radians: how far the true angles of the steps are from the vector's. */
  readonly angleError: number;
  /** In radians: by how much its errors have turned the hardware's vector, and how far from the axis that ends. */
  readonly drift: number;
  readonly tilt: number;
  /** How far x, divided by the gain of the moving steps, is from the length. */
  readonly lengthError: number;
}

/** At least asin(sine) and atanh(sine), and endless where the vector may be lost in its own errors. */
const angleOfSine = (sine: number): number => (sine >= 0 && sine < 0.5 ? sine / Math.sqrt(1 - sine * sine) : Infinity);

/**
 * Follows the hardware's vector through the steps, circular or hyperbolic. A step is an exact rotation and then an error
 * (dx, dy): a last place each, or all of y 2^-shift once x stands still. With the vector at an angle of at most t, that
 * error is at most dy cos t + dx sin t across it, which turns it and adds to the drift, and dx cos t + dy sin t along
 * it. An estimate that drops less than e of y is blind within asin(e / length) of the axis.
 */
export function vectoringCourse(
  system: CoordinateSystem,
  start: StartVector,
  { last, lastMoving, period, fraction }: Record<'last' | 'lastMoving' | 'period' | 'fraction', number>,
): VectoringCourse {
  const place = 2 ** -fraction;
  let residual: Residual = { above: start.reach, below: start.reach };
  let { shortest, longest } = start;
  let [gain, drift, blind, stretch, lengthError, xBound] = [1, 0, 0, 0, 0, 0];
  let xRange: VectoringCourse['xRange'] = [0, 0];
  const tilt = (): number => largestOf(residual) + drift;
  const sine = (): number => (system.m > 0 ? Math.min(1, tilt()) : Math.sinh(tilt()));
  const cosine = (): number => (system.m > 0 ? 1 : Math.cosh(tilt()));
  // `slip` is the part of dx that goes with the vector's length.
  const disturb = (dx: number, dy: number, slip = 0): void => {
    const effectAt = (length: number): { turned: number; change: number } => {
      const lost = dx + slip * length;
      const [across, along] = [cosine() * dy + sine() * lost, cosine() * lost + sine() * dy];
      const turned = angleOfSine(across / Math.max(0, length - along));
      return { turned, change: along + across * turned };
    };
    const [short, long] = [effectAt(shortest), effectAt(longest)];
    const change = Math.max(short.change, long.change);
    [drift, stretch] = [drift + short.turned, stretch + change / gain];
    [shortest, longest] = [shortest - short.change, longest + change];
    xBound = Math.max(xBound, longest * cosine() * SLACK);
  };

  disturb(start.startError * place, start.startError * place);
  const steps = repeatedSteps(system, { first: start.firstStep, last, period, excess: SMALL_EXCESS }).map((step) => {
    const { shift, angle, advance, tolerance } = step;
    const slip = sine() * 2 ** -shift;
    residual = afterStep(residual, angle, drift, blind);
    const growth = Math.sqrt(1 + system.m * 4 ** -shift);
    [gain, shortest, longest] = [gain * growth, shortest * growth, longest * growth];
    if (shift <= lastMoving) disturb(place, place);
    else disturb(0, place, slip / growth);
    if (shift <= lastMoving) {
      // x is the length times the cosine of the angle that is left.
      const versine = (cosine() * tilt() ** 2) / 2;
      lengthError = stretch + (longest / gain) * versine;
      xRange = [(shortest * (1 - versine)) / SLACK, longest * cosine() * SLACK];
    }
    const wBound = longest * sine() * 2 ** shift * SLACK;
    const blindSine = Math.min(0.49, tolerance / Math.hypot(1, tolerance));
    const window = windowFor(blindSine * shortest * 2 ** shift, wBound, wBound);
    blind = angleOfSine(2 ** -(shift + window.fraction) / shortest);
    return { shift, angle, advance, tolerance, window, nextBound: wBound * 2 ** advance };
  });

  // Past half a radian of drift, a vector could come round to the left half plane, where the signs mislead.
  const ifSound = (error: number): number => (drift < 0.5 ? error : Infinity);
  return {
    moving: steps.filter(({ shift }) => shift <= lastMoving),
    frozen: steps.filter(({ shift }) => shift > lastMoving),
    xBound,
    xRange,
    angleError: ifSound(largestOf(residual)),
    drift: ifSound(drift),
    tilt: tilt(),
    lengthError: ifSound(lengthError),
  };
}
