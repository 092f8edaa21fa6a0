import { precisionFor, range, real, RequestError, total, type Precision } from '../../../../dsl/index.js';
import type { OctantGoal, OctantKernel } from '../../../functions/arctangent/octant-kernel.js';
import { fromRadians } from '../../../shared/angle.js';
import { fractionWithin } from '../../../shared/relative.js';
import { MAX_TABLE_BITS } from '../sincos-plan.js';
import { smallAngle, type SmallAngle } from './series.js';
import { plainSlopeAngle, scaledSlopeAngle, type SlopeAngle } from './slope-angle.js';
import { roughSlope, type RoughSlope } from './slope.js';

export interface AtanPlan extends Omit<OctantKernel, 'terms'> {
  readonly slope: RoughSlope;
  readonly slopeAngle: SlopeAngle;
  /** Of the turned vector. */
  readonly xFraction: number;
  readonly yPrecision: Required<Precision>;
  /** Bounds the turned y, once it is scaled with its x. */
  readonly yBound: number;
  readonly angleLeft: SmallAngle;
}

/** A coarser slope would leave too wide an angle for the analyses, and a larger error is not small beside that angle. */
const LEAST_TABLE_BITS = 3;
const MOST_ERROR = 2 ** -7;

/** A larger table costs more than it saves. Down to this error, where the cubic term is short, so does its last bit. */
const USUAL_TABLE_BITS = 8;
const SHORT_CUBIC_ERROR = 2 ** -28;

/** The most of the error that cutting the series may take. */
const SERIES_SHARE = 0.3;

/**
 * What the series leaves out after so many terms beyond the first. With none, the line's slope is Chebyshev's. A
 * scale s makes the tangent u at most the slope's distance, and the term of u^3 smaller by 4^s.
 */
function remainder({ tangent, distance }: RoughSlope, terms: number, isScaled: boolean): number {
  if (terms === 0 && !isScaled) return tangent ** 3 / 12 + tangent ** 5 / 5;
  return Math.max(tangent, isScaled ? distance / Math.cbrt(4) : 0) ** (2 * terms + 3) / (2 * terms + 3);
}

interface Sizes {
  readonly slope: RoughSlope;
  /** Of the series, beyond the linear one. */
  readonly terms: number;
}

/** Left to itself, it takes the shortest slope that needs no further term, since a term costs more than a bit does. */
function chooseSizes({ options: { tableBits, order }, isScaled }: OctantGoal, allowed: number): Sizes {
  if (tableBits !== undefined && tableBits < LEAST_TABLE_BITS) {
    throw new RequestError(`an arctangent by --method table-taylor takes --table-bits from ${LEAST_TABLE_BITS}`);
  }
  const slopeOf = (bits: number): RoughSlope => roughSlope(bits, isScaled ? 0.5 : 0);
  const suffices = ({ slope, terms }: Sizes): boolean => remainder(slope, terms, isScaled) <= SERIES_SHARE * allowed;
  const mostBits = order === undefined ? USUAL_TABLE_BITS : MAX_TABLE_BITS;
  for (const bits of tableBits === undefined ? range(LEAST_TABLE_BITS, mostBits) : [tableBits]) {
    const sizes = { slope: slopeOf(bits), terms: ((order ?? 1) - 1) >> 1 };
    if (suffices(sizes)) return sizes;
  }
  if (order !== undefined) {
    throw new RequestError(`a series of order ${order} is not accurate enough here; raise --table-bits or --order`);
  }
  const slope = slopeOf(tableBits ?? USUAL_TABLE_BITS - Number(allowed > SHORT_CUBIC_ERROR));
  let terms = 1;
  while (!suffices({ slope, terms })) terms++;
  return { slope, terms };
}

/**
 * The turned x is at least 1/2. So an error in the turned y moves the tangent twice as much, and one in that x by twice
 * the tangent times as much. Cutting the inputs turns the vector by under 3 last places.
 */
export function planAtan(goal: OctantGoal): AtanPlan {
  const { angle: unit, isScaled } = goal;
  const allowed = Math.min(goal.error, MOST_ERROR);
  const { slope, terms } = chooseSizes(goal, allowed);
  const radian = fromRadians(real(1), unit);
  const perRadian = radian.toNumber();
  const tangent = isScaled ? slope.distance : slope.tangent;

  const fraction = fractionWithin(allowed / 96);
  const slopeAngle = (isScaled ? scaledSlopeAngle : plainSlopeAngle)(
    slope,
    radian,
    (perRadian * allowed) / (isScaled ? 4 : 12),
  );
  // A scaled y is cut three places further down on its way into x.
  const xPlaces = isScaled ? 9 / 8 : 1;
  const xFraction = Math.max(slope.bits + 4, fractionWithin((0.2 * allowed) / (2 * xPlaces * tangent)));
  const xError = 2.05 * xPlaces * 2 ** -xFraction * tangent;
  const exactly = {
    'cut inputs': isScaled ? 0 : 3 * 2 ** -fraction * perRadian,
    'rounded tables': slopeAngle.error + (unit === 'radians' ? 2 ** -(slopeAngle.fraction + 1) : 0),
    'series cut short': remainder(slope, terms, isScaled) * perRadian,
    'turned x': xError * perRadian,
  };
  const rest = allowed * perRadian - total(Object.values(exactly));
  const [yShare, quotientShare, bendShare] = terms === 0 ? [0.2, 0.45, 0] : [0.14, 0.46, 0.16];
  const errors = { ...exactly, 'turned y': yShare * rest, quotient: quotientShare * rest, series: bendShare * rest };
  const largest = perRadian * (tangent + xError) + errors['turned y'];
  const gain = terms === 0 && !isScaled ? radian.mul(1 - tangent ** 2 / 4) : radian;
  return {
    slope,
    slopeAngle,
    fraction,
    xFraction,
    yPrecision: precisionFor(errors['turned y'] / perRadian / 2.05),
    yBound: (2 * largest) / perRadian,
    angleLeft: smallAngle(
      { ...goal, gain, largest, error: errors.quotient, fraction: xFraction - 1 },
      { terms, error: errors.series },
    ),
    errors,
    sumError: allowed * perRadian - total(Object.values(errors)),
    parameters: { tableBits: slope.bits, order: 2 * terms + 1 },
  };
}
