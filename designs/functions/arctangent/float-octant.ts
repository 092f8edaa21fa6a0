import type { Bits, Fixed } from '../../../dsl/index.js';
import { concat, HIGH, normalised, select, unpack, unsigned } from '../../../dsl/index.js';
import { radiansPer } from '../../shared/angle.js';
import type { FloatSpec } from '../../shared/float-design.js';

/** The vector in the first octant: the tangent of its angle is (y / x) 2^-scale, and at most 1. */
export type FloatOctant = {
  readonly x: Fixed;
  readonly y: Fixed;
  readonly scale: Fixed;
  readonly steep: Bits;
  readonly onAxis: Bits;
  readonly isNaN: Bits;
};

/** What a kernel needs of y / x, which is in (1/2, 2) for normalised significands. */
export interface RatioNeeds {
  /** If given, y is halved where so many of its fraction bits exceed those of x: y / x is under 1 + 2^-comparedBits. */
  readonly comparedBits?: number;
  /** The ratio must be over 1/2 even where the angle is subnormal. */
  readonly staysNormal?: boolean;
}

/**
 * Against 1, as in `atan`, a subnormal gives a result that needs no more bits than it has itself, so nothing need be
 * normalised, unless the unit is under a radian.
 */
export function toOctant(inX: Bits, inY: Bits, { format, angle }: FloatSpec, needs: RatioNeeds): FloatOctant {
  const { comparedBits, staysNormal = false } = needs;
  const { fractionBits, width } = format;
  const [xSize, ySize] = [inX, inY].map((pattern) => unsigned(pattern.bottom(width - 1)));
  const steep = ySize.gt(xSize);
  const larger = unpack(select(steep, inY, inX), format);
  const smaller = unpack(select(steep, inX, inY), format);
  const normalises = staysNormal || inX.constant === undefined || radiansPer(angle) < 1;
  const [along, across] = [larger, smaller].map((value) => (normalises ? normalised(value) : value));

  // Zero and a zero have no ratio, but the kernel still wants a leading one. Two infinities have the ratio 1.
  const withLeadingOne = (significand: Fixed): Fixed =>
    unsigned(concat(HIGH, significand.field(fractionBits, fractionBits)), fractionBits);
  const x = withLeadingOne(along.significand);
  const y = staysNormal ? withLeadingOne(across.significand) : across.significand;
  const difference = along.exponent.sub(across.exponent);
  const apart = difference.within([0, difference.max]);
  const flags = { steep, isNaN: larger.isNaN };
  const onAxis = smaller.isZero.or(larger.isInfinite.and(smaller.isInfinite.not()));
  if (comparedBits === undefined) return { x, y, scale: apart, onAxis, ...flags };
  const halved = y.truncate(comparedBits).gt(x.truncate(comparedBits));
  const scale = select(halved, apart.sub(1), apart).within([0, apart.max]);
  return { x, y: select(halved, y.shr(1), y), scale, onAxis, ...flags };
}
