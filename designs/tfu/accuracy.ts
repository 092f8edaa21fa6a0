import { range, total } from '../../dsl/index.js';
import {
  incrementRoundingError,
  reach,
  relativeRoundingError,
  residualRanges,
  xToOne,
} from '../methods/shift-add/step.js';
import { angleTableError, gainFrom, grownFromStep, stepAngle } from '../shared/circular.js';
import { memoise } from '../shared/memoise.js';
import { COMPARED_FRACTION, FRACTION, GAIN_PRECISION } from './operators.js';
import { STEPS_PER_PRECISION, type FunctionName } from './registers.js';

export const RESULT_FORMATS = { 'q1.15': 15, 'q1.31': 31 } as const;

export type ResultFormat = keyof typeof RESULT_FORMATS;

/** The bounds of LOG and EXP hold for a base from 2 to this, and table words within `TABLE_TOLERANCE` of the truth. */
export const LARGEST_BASE = 16;
export const TABLE_TOLERANCE = 2 ** -30;

const PLACE = 2 ** -FRACTION;
const GAIN_ERROR = GAIN_PRECISION.maxError * PLACE;
/** What taking out a power of two loses to its one's complements. */
const COMPLEMENT_ERROR = 31 * 2 ** -31;

/** In a coordinate, after `steps` steps from a start that is off by `start`. Step 0 shifts nothing out. */
const coordinateError = (steps: number, start: number): number =>
  grownFromStep(0, start) + total(range(1, steps - 1).map((i) => grownFromStep(i + 1, PLACE / 2)));

/** The gain that is divided out is that of all 24 steps. This is what fewer steps fall short of it. */
const missingGain = (steps: number): number => gainFrom(steps) - 1;

/**
 * The vector, no longer than 1, is turned by an angle that is off by the cut argument, the rounded table and what is
 * left in z. z is exact arithmetic on the rounded angles: a step of size a takes |z| <= b to max(a, b - a). The start
 * loses under a last place each to cutting the modulus and to the one's complement, beside the multiplier's error.
 */
function rotationError(steps: number): number {
  const angles = range(0, steps - 1).map((i) => Number(stepAngle(i, 'pi').toUnits(FRACTION)) * PLACE);
  const left = angles.reduce((bound, angle) => Math.max(angle, bound - angle), 0.5);
  const angleError = Math.PI * (PLACE + angleTableError(0, steps - 1, 'pi', FRACTION) + left);
  return angleError + missingGain(steps) + coordinateError(steps, 2 * PLACE + GAIN_ERROR);
}

/**
 * In radians, how far from the axis the steps leave a normalised vector, which is at least 1/2 long. A step can go the
 * wrong way only while the true vector is within the coordinates' error of the axis.
 */
const angleLeft = (steps: number): number =>
  2 ** (1 - steps) + Math.asin(coordinateError(steps, PLACE) / (gainFrom(0) / 2));

/** In half turns. ATAN's x is 1 less a last place of q1.31, which the last term covers. */
const angleError = (steps: number): number =>
  angleLeft(steps) / Math.PI + angleTableError(0, steps - 1, 'pi', FRACTION) + 2 ** -31;

/** x is the length times the cosine of the angle that is left. Scaling back only shrinks the error. */
const modulusError = (steps: number): number =>
  Math.SQRT2 * (angleLeft(steps) ** 2 / 2 + missingGain(steps)) +
  coordinateError(steps, PLACE) / gainFrom(0) +
  GAIN_ERROR;

/** Base 2 is the worst. x in [1/2, 2) is cut by a relative two last places, and log 2 is used up to 31 times. */
function logError(steps: number): number {
  const one = 1n << BigInt(FRACTION);
  const ranges = residualRanges([-one / 2n, one - 1n], range(1, steps), xToOne(FRACTION));
  const left = -Math.log1p(-reach(ranges[steps], FRACTION));
  return (
    (2 * PLACE + relativeRoundingError(ranges.slice(1), FRACTION) + left) / Math.LN2 +
    (steps + 31) * TABLE_TOLERANCE +
    COMPLEMENT_ERROR
  );
}

/**
 * In natural logarithms, which weigh the table's error most in the largest base. A step is taken from half its size
 * up, so it takes |y| <= b to max(down / 2, b - up), where down > up are the sizes of its two entries. These errors are
 * relative to a result of at most 1. So is that of k log 2, where |k| times the result is at most 8.
 */
function expError(steps: number): number {
  const slack = Math.log(LARGEST_BASE) * TABLE_TOLERANCE;
  const misjudged = Math.log(LARGEST_BASE) * 2 ** -COMPARED_FRACTION;
  const reduction = Math.log(LARGEST_BASE) * COMPLEMENT_ERROR;
  const left = range(1, steps).reduce(
    (bound, i) => Math.max(-Math.log1p(-(2 ** -i)) / 2 + misjudged, bound - Math.log1p(2 ** -i)) + slack,
    Math.LN2 + slack + reduction,
  );
  return Math.expm1(left + (steps + 8) * slack + reduction) + incrementRoundingError(range(1, steps), FRACTION);
}

const ERRORS: Readonly<Record<FunctionName, (steps: number) => number>> = {
  COS: rotationError,
  SIN: rotationError,
  PHASE: angleError,
  MODULUS: modulusError,
  ATAN: angleError,
  LOG: logError,
  EXP: expError,
};

/**
 * The most by which a result can differ from the true value, in last places of its format, rounded up to three digits.
 * `func` is what the result is, whether it comes first or second. Scaling cuts a result to the operators' last place.
 */
export const errorBoundLsb = memoise((func: FunctionName, precision: number, format: ResultFormat): number => {
  const error = ERRORS[func](STEPS_PER_PRECISION * precision) + PLACE;
  const lsbs = error * 2 ** RESULT_FORMATS[format] + (format === 'q1.15' ? 0.5 : 0);
  const places = 2 - Math.floor(Math.log10(lsbs));
  return places > 0 ? Math.ceil(lsbs * 10 ** places) / 10 ** places : Math.ceil(lsbs / 10 ** -places) * 10 ** -places;
});
