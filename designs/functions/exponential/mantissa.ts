import { barrelLeft, concat, HIGH, leadingZeros, unsigned, type Bits, type Fixed } from '../../../dsl/index.js';

/**
 * A word shifted up until its first bit is 1, as a number in [1, 2), and the places that this took.
 * A word of zeros gives 1, so that a kernel never sees an argument outside its range.
 */
export function toMantissa(word: Bits): { mantissa: Fixed; shift: Fixed } {
  const shift = leadingZeros(concat(word.top(word.width - 1), HIGH));
  const rest = barrelLeft(word, shift.bits).bottom(word.width - 1);
  return { mantissa: unsigned(rest, rest.width).add(1), shift };
}
