import { currentTarget, LN2, range, Real, rom, type Fixed, type RealLike, type Target } from '../../dsl/index.js';

/** Address bits of each table. Five leave a 6-input LUT one pin for the adder that the table feeds. */
const PIECE_BITS: Record<Target, number> = { asic: 5, xc7: 5, ice40: 4 };

/** The most tables that a count of this width is cut into. */
export const ln2Pieces = (width: number, target: Target): number => Math.ceil(width / PIECE_BITS[target]);

/**
 * Terms that add up to `value * factor + offset`: one table for each few bits of the value, each within half a last
 * place. With no offset they are exactly 0 when the value is.
 */
export function tabulatedProduct(
  value: Fixed,
  factor: Real,
  offset: RealLike,
  pieces: number,
  fraction: number,
): Fixed[] {
  const boundary = (piece: number): number => Math.ceil((piece * value.width) / pieces);
  return range(0, pieces - 1).map((piece) => {
    const address = value.bits.slice(boundary(piece + 1) - 1, boundary(piece));
    const holdsSign = value.signed && piece === pieces - 1;
    const entry = (pattern: number): Real => {
      const digit = holdsSign ? BigInt.asIntN(address.width, BigInt(pattern)) : BigInt(pattern);
      return factor.mul(Real.exact(digit, boundary(piece) - value.fraction)).add(piece === 0 ? offset : 0);
    };
    return rom(address, entry, fraction).named(`multiple_${piece}`, 'role');
  });
}

/** The tables of `sign * count * ln 2 + offset`. */
export const ln2Multiple = (count: Fixed, fraction: number, sign: 1 | -1 = 1, offset: RealLike = 0): Fixed[] =>
  tabulatedProduct(count, LN2.mul(sign), offset, ln2Pieces(count.width, currentTarget()), fraction);
