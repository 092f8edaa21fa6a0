import { currentTarget, LN2, range, real, rom, type Fixed, type RealLike } from '../../dsl/index.js';

/** Address bits of each table. Five leave a 6-input LUT one pin for the adder that the table feeds. */
const PIECE_BITS = { asic: 5, xc7: 5, ice40: 4 };

/** The most tables that a count of this width is cut into. */
export const ln2Pieces = (width: number, target: keyof typeof PIECE_BITS): number =>
  Math.ceil(width / PIECE_BITS[target]);

/**
 * Terms that add up to `sign * count * ln 2 + offset`: one table for each few bits of the whole number `count`, each
 * within half a last place. With no offset they are exactly 0 when the count is.
 */
export function ln2Multiple(count: Fixed, fraction: number, sign: 1 | -1 = 1, offset: RealLike = 0): Fixed[] {
  const pieces = ln2Pieces(count.width, currentTarget());
  const boundary = (piece: number): number => Math.ceil((piece * count.width) / pieces);
  return range(0, pieces - 1).map((piece) => {
    const address = count.bits.slice(boundary(piece + 1) - 1, boundary(piece));
    const holdsSign = count.signed && piece === pieces - 1;
    const entry = (pattern: number): RealLike => {
      const digit = holdsSign ? Number(BigInt.asIntN(address.width, BigInt(pattern))) : pattern;
      return LN2.mul(sign * digit * 2 ** boundary(piece)).add(piece === 0 ? offset : real(0));
    };
    return rom(address, entry, fraction).named(`ln2_multiple_${piece}`);
  });
}
