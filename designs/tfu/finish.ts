import { concat, fixed, Fixed, saturate, select, shiftRight, uq, type Bits } from '../../dsl/index.js';
import { ANGLE, FRACTION } from './operators.js';
import type { Kind, Prepared } from './prepare.js';
import { HALF, Q31 } from './signals.js';

/**
 * The words for RDATA: scaled, rounded if they are `packed` in q1.15, and saturated, except that a phase wraps.
 * `shrunk` is x with the gain divided out.
 */
export function finish(state: Prepared, kind: Kind, shrunk: Fixed, packed: Bits): { first: Bits; second: Bits } {
  const { x, y, z, places, singular } = state;
  const half = select(packed, Fixed.ofUnits(1n, HALF), fixed(0));
  const unscaled = select(kind.polar, shrunk, select(kind.atan.or(kind.log), z, x));
  const scaled = shiftRight(unscaled, places.wrap(uq(places.width - 1))).truncate(FRACTION);
  const rounded = scaled.add(half);
  const main = select(kind.log.and(singular), fixed(-1), select(places.isNegative(), fixed(1), rounded));
  const mainWord = saturate(main, Q31).toBits(Q31);

  const phase = select(kind.polar.and(singular.not()), z.truncate(FRACTION).wrap(ANGLE), fixed(0));
  const other = select(kind.rotation, y, phase).add(half);
  const otherWord = select(kind.rotation, saturate(other, Q31), other.wrap(Q31)).toBits(Q31);

  const first = select(kind.swapped, otherWord, mainWord);
  const second = select(kind.swapped, mainWord, otherWord);
  return { first: select(packed, concat(second.top(HALF), first.top(HALF)), first), second };
}
