import { barrelRight, Fixed, saturate, uq } from '../../../../dsl/index.js';
import { counterWidth, greatest, least } from '../../../../dsl/math/integer.js';

/** value * 2^-(stride * count), cut at the value's own last place. A count below 0 is taken as 0. */
export function shiftedDown(value: Fixed, count: Fixed | undefined, stride = 1): Fixed {
  if (!count || count.max <= 0n) return value;
  const places = saturate(count, uq(counterWidth(Math.ceil(value.width / stride) + 1)));
  return Fixed.ofRange(value.fraction, least(value.min, 0n), greatest(value.max, 0n), (width) =>
    barrelRight(value.field(value.fraction, width), places.bits, value.isNegative(), stride),
  );
}
