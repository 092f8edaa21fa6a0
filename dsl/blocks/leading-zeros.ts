import { Bits, bits, concat, HIGH, muxBits } from '../bits.js';
import { Fixed } from '../fixed.js';
import { counterWidth } from '../math/integer.js';
import { ONE } from '../netlist/cell.js';

/** For a word whose width is a power of two and which is not zero. The top bit of the count is ready first. */
function countInTree(word: Bits): Bits {
  if (word.width === 2) return word.msb.not();
  const [upper, lower] = [word.top(word.width / 2), word.bottom(word.width / 2)];
  const upperEmpty = upper.any().not();
  const count = muxBits(upperEmpty, countInTree(lower), countInTree(upper));
  return concat(upperEmpty, count);
}

/** The number of zeros above the highest one; the width, if there is none. */
export function leadingZeros(word: Bits): Fixed {
  // A one below the word ends the count there, and so does a constant one inside it.
  const stopped = concat(word, HIGH);
  const most = word.width - stopped.nets.lastIndexOf(ONE);
  return Fixed.ofRange(0, 0n, BigInt(most), () =>
    countInTree(concat(stopped.top(most + 1), bits(0, 2 ** counterWidth(most + 1) - most - 1))),
  );
}
