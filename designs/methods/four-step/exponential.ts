import { concat, log, pow2, range, type Fixed, type Real, type Step } from '../../../dsl/index.js';
import { shortestPlan, type DigitPlan, type DigitStep } from '../../shared/digit-plan.js';
import { digitTable, mostOf, type Digit } from '../../shared/digit-turn.js';
import { memoise } from '../../shared/memoise.js';

/**
 * Hyperbolic rotation of a vector on the diagonal x = y. A step multiplies it by exactly 1 + d 2^-k, so with the angle
 * ln(1 + d 2^-k) there is no gain to take out, and one coordinate serves for both. x becomes x exp(angle / unit).
 */
export interface ExponentialRequest {
  /** 1 for base e, 1 / ln 2 for base 2. */
  readonly unit: Real;
  /** Of the start. */
  readonly xRange: readonly [least: number, most: number];
  /** On |angle / unit|, at most 0.4. */
  readonly angleBound: number;
  /** The relative error allowed in x. */
  readonly maxError: number;
}

const FIRST_SHIFT = 4;
const LARGEST = 8;
/** In last places of x: cutting the shifted x, and rounding its two multiples. */
const X_ROUNDING = 2;
/** In last places of w: the table's rounding, and its last row standing for all later ones. */
const TABLE_ROUNDING = 5 / 8;
const SLACK = 1 + 2 ** -40;

const scaledLog = memoise((k: number, d: number): Real => log(pow2(-k).mul(d).add(1)).mul(pow2(k)));
const roughLog = (k: number, d: number): number => 2 ** k * Math.log1p(d * 2 ** -k);

/**
 * w is the angle that is left, times 2^k. A step takes the nearest entry off it, which leaves half the widest gap
 * between the entries in its range, or what lies beyond the last. The gaps of the first steps are wider than 1, and a
 * step advances less where the next could not make up for that. The start's angle may be off by 2^-precision.
 */
function sized({ unit, xRange, angleBound }: ExponentialRequest, count: number, precision: number): DigitPlan {
  const size = unit.toNumber();
  const place = 2 ** -precision;
  const steps: DigitStep[] = [];
  let shift = FIRST_SHIFT;
  // A short angle starts at the last shift whose digits still reach it.
  while ((angleBound + place / size) * 2 ** (shift + 1) <= 1.05 * roughLog(shift + 1, LARGEST)) shift++;
  let bound = (angleBound + place / size) * 2 ** shift;
  let rounding = place / size + place / xRange[0];
  while (steps.length < count) {
    const lowest = range(1, LARGEST).find((d) => -roughLog(shift, -d) >= bound) ?? LARGEST;
    const halfGap = (roughLog(shift, 1 - lowest) - roughLog(shift, -lowest)) / 2;
    const tableError = (TABLE_ROUNDING * place * 2 ** shift) / size;
    const outcomes = [4, 3, 2].flatMap((advance) =>
      [5, 6, 7].map((estimateFraction) => {
        const left = Math.max(halfGap + 2 ** -estimateFraction / size, bound - roughLog(shift, LARGEST)) + tableError;
        const next = left * 2 ** advance * SLACK;
        return { advance, estimateFraction, next, fits: next <= (roughLog(shift + advance, LARGEST) * 16) / 15 };
      }),
    );
    const outcome = outcomes.find(({ fits }) => fits);
    if (!outcome) return { steps, error: Infinity, residual: Infinity };
    const { advance, estimateFraction } = outcome;
    bound = outcome.next;
    const swing = Math.exp(angleBound + bound * 2 ** -(shift + advance)) * SLACK;
    rounding += (TABLE_ROUNDING * place) / size + (X_ROUNDING * place * swing * (1 + 2 * rounding)) / xRange[0];
    const spread = swing * (1 + 2 * rounding);
    steps.push({
      mode: 'exponential',
      unit,
      shift,
      advance,
      fraction: precision - shift,
      xFraction: precision,
      angleFraction: 0,
      estimateFraction,
      movesX: true,
      xRange: [xRange[0] / spread, xRange[1] * spread],
      wBound: bound * size,
    });
    shift += advance;
  }
  const residual = bound * 2 ** -shift;
  return { steps, residual, error: Math.expm1(residual + rounding) * SLACK };
}

/** Sizes the exponential mode. The first step's `xFraction` is the fraction bits that the start's x and angle need. */
export const planFourStepExponential = (request: ExponentialRequest): DigitPlan =>
  shortestPlan(request.maxError, 4, (count, precision) => sized(request, count, precision));

/** The magnitude of w halfway between the entries of `digit` and the next farther from 0, rounded down. */
export function exponentialThreshold(step: Step<DigitStep>, digit: number, sign: 1 | -1, fraction: number): Fixed {
  const [last] = step.values.filter(({ mode }) => mode === 'exponential').slice(-1);
  return step
    .lookup((each) => {
      const { shift, unit } = each.mode === 'exponential' ? each : last;
      const both = scaledLog(shift, sign * digit).add(scaledLog(shift, sign * (digit + 1)));
      return both.mul(unit.mul(sign / 2)).sub(pow2(-fraction - 1));
    }, fraction)
    .means('the threshold between two digits at this step');
}

/** |2^k ln(1 + d 2^-k)| in the unit, for the steps that are exponential. */
export function exponentialEntry(digit: Digit, step: Step<DigitStep>): Fixed {
  const own = [...new Set(step.values)].filter(({ mode }) => mode === 'exponential');
  const [{ unit }] = own;
  // Rows from which the square term d^2 2^-k / 2 is below an eighth of their last place can all be the last.
  const isLinear = ({ shift, fraction }: DigitStep): boolean =>
    33 * unit.toNumber() * 2 ** -shift < 2 ** -(fraction + 3);
  const shifts = [...own.filter((each) => !isLinear(each)), ...own.filter(isLinear).slice(-1)].map(
    ({ shift }) => shift,
  );
  const row = step
    .lookup((each) => (own.includes(each) && !isLinear(each) ? own.indexOf(each) : shifts.length - 1), 0)
    .means('the row of this step');
  const rows = shifts.flatMap((shift) => [1, -1].map((sign) => ({ shift, sign })));
  return digitTable(
    digit,
    concat(row.bits, digit.negative),
    rows,
    ({ shift, sign }, magnitude) =>
      scaledLog(shift, sign * magnitude)
        .mul(unit)
        .mul(sign),
    mostOf(step, (each) => (own.includes(each) ? each.fraction : -Infinity)),
  );
}
