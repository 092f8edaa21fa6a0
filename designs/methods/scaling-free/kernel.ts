import { addTwo, gated } from '../../../dsl/blocks/multiples.js';
import { concat, HIGH, range, select, total, type Bits, type Fixed } from '../../../dsl/index.js';
import { gainFrom } from '../../shared/circular.js';

/** The fold leaves an angle that the stages from here on can cover. */
export const FIRST_STAGE = 2;

/** Fraction bits of the comparison that folds: it leaves |y / x| <= 1/2 + 1/32, which is under tan(2 atan 1/4). */
const FOLD_BITS = 6;
/** For the angle alone, x needs this many bits more than its shifted copy in the next stage. */
const X_GUARD = 3;
/** The fold leaves (1, 17/32) at the most, which the classic stages lengthen, and half of (3/4, 1/4) at the least. */
const LONGEST = 1.133 * gainFrom(FIRST_STAGE);
const SHORTEST = 0.395;

export interface ScalingFreeSizes {
  /** Stages before this one are classic. */
  readonly firstFree: number;
  /** The last only looks at the sign of y. */
  readonly lastStage: number;
  readonly fraction: number;
  readonly keepsLength: boolean;
}

interface Stage {
  readonly shift: number;
  readonly xFraction: number;
  /** Which of x's two terms and of y's correction are large enough to be built. */
  readonly turnsX: boolean;
  readonly shrinksX: boolean;
  readonly shrinksY: boolean;
  /** After the stage. */
  readonly yBound: number;
}

export interface ScalingFreePlan extends ScalingFreeSizes {
  readonly stages: readonly Stage[];
  /** In radians: the angle left after the last stage, what rounding adds, and taking 2^-i for a stage's true angle. */
  readonly residual: number;
  readonly misdirection: number;
  readonly mismatch: number;
  /** In x, against the length times the gains of the fold and the classic stages. */
  readonly lengthError: number;
  readonly cost: number;
}

/**
 * With u = 2^-i, a scaling-free stage turns by atan(u / (1 - u^2 / 2)), which is between u and u + u^3 / 6, and
 * lengthens by at most u^4 / 8. Twice its angle falls short of the last stage's by at most u^3, and these gaps stay in
 * the angle that is left. Errors ex and ey turn a vector of length L at a small angle t by (ey + t ex) / L, and change
 * its length by ex + t ey. Directions are wrong only within the sum d of those turns, so the true vector, turned as the
 * hardware's was, is within u + gaps + d of the axis after stage i, and the hardware's own within d more.
 */
export function planScalingFree(sizes: ScalingFreeSizes): ScalingFreePlan {
  const { firstFree, lastStage, fraction, keepsLength } = sizes;
  const place = 2 ** -fraction;
  // The coordinates come in within a last place each. A diagonal fold shortens that error, and drops half a place more.
  let lengthError = (1 + Math.SQRT1_2) * place;
  let turned = lengthError / (SHORTEST - lengthError);
  let [gaps, mismatch, xFraction, cost] = [0, 0, fraction, 0];
  const stages = range(FIRST_STAGE, lastStage).map((shift): Stage => {
    const u = 2 ** -shift;
    const isFree = shift >= firstFree;
    const before = 2 * u + gaps + 2 * turned;
    gaps += shift > firstFree ? u ** 3 : 0;
    mismatch += isFree ? u ** 3 / 6 : 0;
    if (shift === lastStage && !keepsLength) {
      return { shift, xFraction, turnsX: false, shrinksX: false, shrinksY: false, yBound: 2 * LONGEST * before };
    }

    const wanted = keepsLength ? fraction : Math.min(fraction, fraction - shift + X_GUARD);
    const half = 2 ** -(wanted + 1);
    // A term is rounded to nearest, or left out where it is smaller than that rounding.
    const [xTurn, xShrink, yShrink] = [before * u, isFree ? u ** 2 / 2 : 0, isFree ? (before * u ** 2) / 2 : 0].map(
      (term) => term * LONGEST,
    );
    const [turnsX, shrinksX, shrinksY] = [xTurn > half, xShrink > half, yShrink > place / 2];
    const cut = turnsX && wanted < xFraction ? 2 * half : 0;
    if (turnsX) xFraction = wanted;
    const xError = Math.min(xTurn, half) + Math.min(xShrink, half) + cut;
    const yError = place / 2 + Math.min(yShrink, place / 2);
    const after = u + gaps + 2 * turned + place;
    // The factor is for the length's own error and the arcsine, which matter only in the shortest formats.
    const slack = 1 + 4 * (lengthError + xError + yError);
    turned += (slack * (yError + after * xError)) / SHORTEST;
    lengthError = lengthError * (isFree ? 1 : Math.sqrt(1 + u * u)) + xError + after * yError;
    lengthError += isFree ? (LONGEST * u ** 4) / 8 : 0;
    cost += fraction - shift + total([turnsX, shrinksX].map(Number)) * xFraction + (shrinksY ? fraction - shift : 0);
    const yBound = (LONGEST + lengthError) * (u + gaps + 2 * turned);
    return { shift, xFraction, turnsX, shrinksX, shrinksY, yBound };
  });
  const residual = 2 ** -lastStage;
  lengthError += (LONGEST * (residual + gaps + 2 * turned) ** 2) / 2;
  return { ...sizes, stages, residual, misdirection: turned, mismatch: mismatch + gaps, lengthError, cost };
}

export interface Folded {
  readonly x: Fixed;
  readonly y: Fixed;
  /** The vector was turned by an eighth of a turn and shortened by sqrt 2. It lay below the axis if `fromBelow`. */
  readonly diagonal: Bits;
  readonly fromBelow: Bits;
}

/** Domain folding: a vector with 1/2 <= x <= 1 and |y| <= 1 that is nearer a diagonal than the axis is turned onto it. */
export function foldDomain({ x, y }: { x: Fixed; y: Fixed }): Folded {
  const fromBelow = y.isNegative();
  const height = y.truncate(FOLD_BITS).invertIf(fromBelow);
  const diagonal = height.gt(x.shr(1).truncate(FOLD_BITS));
  const halved = (value: Fixed): Fixed => select(diagonal, value.shr(1).truncate(value.fraction), value);
  return {
    x: halved(x.addSub(gated([diagonal, y]), { subtract: fromBelow })).within([0, 1]),
    y: halved(y.addSub(gated([diagonal, x]), { subtract: fromBelow.not() })).within(0.55),
    diagonal,
    fromBelow,
  };
}

/** x cos u + |y| sin u, where the cosine of a scaling-free stage is 1 - u^2 / 2 and that of a classic one is 1. */
function nextX(x: Fixed, y: Fixed, { shift: i, xFraction, turnsX, shrinksX }: Stage): Fixed {
  if (!turnsX) return x;
  const below = y.isNegative();
  if (!shrinksX) return x.truncate(xFraction).addSub(y.shr(i), { subtract: below, roundTo: xFraction });
  const sine = { value: y.shr(i), subtract: below };
  return addTwo(x, [sine, { value: x.shr(2 * i + 1), subtract: HIGH }], xFraction);
}

/** y cos u, and x sin u toward the axis. */
function nextY(x: Fixed, y: Fixed, { shift: i, shrinksY }: Stage, fraction: number): Fixed {
  const shrunk = shrinksY ? y.addSub(y.shr(2 * i + 1), { subtract: HIGH, roundTo: fraction }) : y;
  return shrunk.addSub(x.shr(i), { subtract: y.isNegative().not(), roundTo: fraction });
}

/**
 * Turns a folded vector onto the x axis. No angle is added up: `directions` has a bit for each stage, the first on
 * top, which is 1 where the vector was below the axis.
 */
export function scalingFreeVectoring(
  start: { x: Fixed; y: Fixed },
  plan: ScalingFreePlan,
): { x: Fixed; directions: Bits } {
  let { x, y } = start;
  const directions = plan.stages.map((stage) => {
    const below = y.isNegative();
    [x, y] = [
      nextX(x, y, stage)
        .within([0, LONGEST + plan.lengthError])
        .named(`x_${stage.shift}`),
      nextY(x, y, stage, plan.fraction).within(stage.yBound).named(`y_${stage.shift}`),
    ];
    return below;
  });
  return { x, directions: concat(...directions) };
}
