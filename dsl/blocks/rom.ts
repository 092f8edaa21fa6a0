import { romBits, type Bits } from '../bits.js';
import { Fixed } from '../fixed.js';
import { greatest, least, range } from '../math/integer.js';
import { Real, real, type RealLike } from '../math/real.js';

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

/** A function of a short value as a table. Bit patterns outside the value's range repeat the nearest end. */
export function tabulate(value: Fixed, entry: (value: Real) => RealLike, fraction: number): Fixed {
  const entryAt = (address: number): RealLike => {
    const units = value.signed ? BigInt.asIntN(value.width, BigInt(address)) : BigInt(address);
    return entry(Real.exact(least(greatest(units, value.min), value.max), -value.fraction));
  };
  return rom(value.bits, entryAt, fraction);
}

/** The fraction bits at which rounding to nearest costs at most `error`. */
export const fractionFor = (error: number): number => Math.ceil(-Math.log2(error)) - 1;
