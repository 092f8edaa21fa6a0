import { romBits, type Bits } from '../bits.js';
import { Fixed } from '../fixed.js';
import { range } from '../math/integer.js';
import { real, type RealLike } from '../math/real.js';

/** A table of constants, each rounded to nearest at `fraction` bits. Give the entries, or a function of the address. */
export function rom(
  address: Bits,
  entries: readonly RealLike[] | ((address: number) => RealLike),
  fraction: number,
): Fixed {
  const values = typeof entries === 'function' ? range(0, 2 ** address.width - 1).map((i) => entries(i)) : entries;
  const table = values.map((value) => real(value).toUnits(fraction));
  const min = table.reduce((a, b) => (a < b ? a : b));
  const max = table.reduce((a, b) => (a > b ? a : b));
  return Fixed.ofRange(fraction, min, max, (width) =>
    romBits(
      address,
      table.map((entry) => BigInt.asUintN(width, entry)),
      width,
    ),
  );
}
