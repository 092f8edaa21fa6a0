import { LOW, range, round, select, unsigned, type Fixed } from '../../../dsl/index.js';

/**
 * value * 2^-amount, rounded to nearest at `fraction` bits with ties to even. The bits that leave the shifter are kept
 * as one sticky bit, so it is no wider than the value.
 */
export function roundedShift(value: Fixed, amount: Fixed, fraction: number): Fixed {
  const kept = Math.max(value.fraction, fraction + 1);
  const { shifted, sticky } = range(0, amount.width - 1).reduceRight(
    ({ shifted, sticky }, level) => {
      const places = 2 ** level;
      const lost = shifted.field(kept, Math.min(places, shifted.width)).any();
      const moved = { shifted: shifted.shr(places).truncate(kept), sticky: sticky.or(lost) };
      return select(amount.bits.bit(level), moved, { shifted, sticky });
    },
    { shifted: value.truncate(kept), sticky: LOW },
  );
  return round(shifted.add(unsigned(sticky, kept + 1)), fraction);
}
