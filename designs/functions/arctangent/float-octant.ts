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

/**
 * With `comparedBits`, y / x is in (1/2, 1 + 2^-comparedBits) and not (1/2, 2). Against 1, as in `atan`, a subnormal gives
 * a result that needs no more bits than it has itself, so nothing is normalised, unless the unit is under a radian.
 */
export function toOctant(inX: Bits, inY: Bits, { format, angle }: FloatSpec, comparedBits?: number): FloatOctant {
  const { fractionBits, width } = format;
  const [xSize, ySize] = [inX, inY].map((pattern) => unsigned(pattern.bottom(width - 1)));
  const steep = ySize.gt(xSize);
  const larger = unpack(select(steep, inY, inX), format);
  const smaller = unpack(select(steep, inX, inY), format);
  const normalises = inX.constant === undefined || radiansPer(angle) < 1;
  const [along, across] = [larger, smaller].map((value) => (normalises ? normalised(value) : value));

  // Zero and a zero have no ratio, but the kernel still wants a leading one. Two infinities have the ratio 1.
  const x = unsigned(concat(HIGH, along.significand.field(fractionBits, fractionBits)), fractionBits);
  const y = across.significand;
  const difference = along.exponent.sub(across.exponent);
  const apart = difference.within([0, difference.max]);
  const flags = { steep, isNaN: larger.isNaN };
  const onAxis = smaller.isZero.or(larger.isInfinite.and(smaller.isInfinite.not()));
  if (comparedBits === undefined) return { x, y, scale: apart, onAxis, ...flags };
  const halved = y.truncate(comparedBits).gt(x.truncate(comparedBits));
  const scale = select(halved, apart.sub(1), apart).within([0, apart.max]);
  return { x, y: select(halved, y.shr(1), y), scale, onAxis, ...flags };
}
