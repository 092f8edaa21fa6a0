import { range, type Step } from '../../../dsl/index.js';
import { stepAngle } from '../../shared/circular.js';
import { memoise } from '../../shared/memoise.js';

/** One shift in this many is taken twice. Each one more costs a digit in the widest window. */
const PERIOD = 6;

export interface RepeatedStep {
  readonly shift: number;
  /** Whether the step before had the same shift. */
  readonly repeats: boolean;
  /** 0 if the next step has the same shift, and else 1. */
  readonly advance: number;
  /**
   * Shifts from here to the next repeat, which must make up for a wrong direction here, and so the digits that the
   * estimate needs below this step's own angle. The first step has none: it reads the sign of a binary number.
   */
  readonly lookahead: number;
}

/** The last steps look ahead to a repeat just past the end, so that what they get wrong is small without it. */
export const repeatedSteps = memoise((first: number, last: number): readonly RepeatedStep[] => {
  const isRepeated = (shift: number): boolean => shift >= first + 2 && (last + 2 - shift) % PERIOD === 0;
  const distance = (shift: number): number => (isRepeated(shift) ? 0 : 1 + distance(shift + 1));
  return range(first, last).flatMap((shift) => {
    const step = { shift, repeats: false, advance: 1, lookahead: shift === first ? 0 : distance(shift) };
    if (!isRepeated(shift)) return [step];
    return [
      { ...step, advance: 0 },
      { ...step, repeats: true, lookahead: PERIOD },
    ];
  });
});

/** What serves all the steps that one row of hardware takes. */
export const mostOf = <T>(step: Step<T>, measure: (step: T) => number): number => Math.max(...step.map(measure).values);

export const radiansAt = memoise((shift: number): number => stepAngle(shift, 'radians').toNumber());

/** In radians: the angle still to be turned lies in [-(last + below), last + above]. */
export interface Residual {
  /** The angle of the last step taken. */
  readonly last: number;
  readonly above: number;
  readonly below: number;
}

export const largestOf = ({ last, above, below }: Residual): number => last + Math.max(above, below);

/**
 * The hardware's angle is within `drift` of the true residual, and its estimate may call it positive when it is as low
 * as -`blind`. A wrong direction leaves the residual that much beyond the step's angle. A right one keeps an earlier
 * excess, as no angle is more than twice the next, and a repeat takes its whole angle off that excess.
 */
export function afterStep({ above, below }: Residual, step: RepeatedStep, drift: number, blind: number): Residual {
  const last = radiansAt(step.shift);
  const repaid = step.repeats ? last : 0;
  return { last, above: Math.max(above - repaid, drift), below: Math.max(below - repaid, drift + blind) };
}

/** Digits before the point of a window whose two's complement must reach from `lowest` to `highest`. */
export function integerDigits(lowest: number, highest: number): number {
  let digits = 1;
  while (2 ** (digits - 1) < Math.max(-lowest, highest)) digits++;
  return digits;
}

/** About how many bits a bound of `maxError` ulps saves against a faithful one. A tight bound makes it negative. */
export const bitsSaved = (maxError: number): number =>
  Math.min(Math.floor(Math.log2(maxError + 0.5)), Math.ceil(Math.log2(2 * maxError - 1)));
