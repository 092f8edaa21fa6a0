import { bits, concat, LOW, muxBits, romBits, type Bits } from '../bits.js';
import { currentTarget } from '../elaboration.js';
import { counterWidth, range } from '../math/integer.js';

/** Shifts toward bit 0 by `amount * stride` places, filling from the top with `fill`. One row of muxes an amount bit. */
export function barrelRight(value: Bits, amount: Bits, fill: Bits = LOW, stride = 1): Bits {
  // With the short shifts first, Yosys maps the rows to about a tenth fewer 6-input LUTs.
  const levels = range(0, amount.width - 1);
  for (const level of currentTarget() === 'xc7' ? levels : levels.toReversed()) {
    const places = Math.min(stride * 2 ** level, value.width);
    const moved = concat(fill.repeat(places), value.top(value.width - places));
    value = muxBits(amount.bit(level), moved, value).named(`shift${places}`, 'role');
  }
  return value;
}

/** Shifts away from bit 0 by `amount` places, filling with zeros. */
export function barrelLeft(value: Bits, amount: Bits): Bits {
  for (let level = amount.width - 1; level >= 0; level--) {
    const places = Math.min(2 ** level, value.width);
    const moved = concat(value.bottom(value.width - places), bits(0, places));
    value = muxBits(amount.bit(level), moved, value).named(`shift${places}`, 'role');
  }
  return value;
}

/** Shifts toward bit 0 by `amounts[counter]`. Evenly spaced amounts need no table: the counter steers the rows. */
export function barrelRightByTable(value: Bits, counter: Bits, amounts: readonly number[], fill: Bits): Bits {
  const most = Math.max(...amounts);
  if (most === 0) return value;
  if (amounts.every((amount, index) => amount === index * amounts[1])) {
    return barrelRight(value, counter.bottom(counterWidth(amounts.length)), fill, amounts[1]);
  }
  const places = romBits(counter, amounts.map(BigInt), counterWidth(most + 1));
  return barrelRight(value, places, fill);
}
