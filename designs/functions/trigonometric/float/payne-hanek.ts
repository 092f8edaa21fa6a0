import { carrySaveProduct, carrySaveProductError } from '../../../../dsl/blocks/carry-save-product.js';
import {
  addBits,
  barrelLeft,
  bits,
  currentFabric,
  loop,
  multiply,
  range,
  real,
  romBits,
  unsigned,
  type Bits,
  type Fixed,
} from '../../../../dsl/index.js';
import { scaleDown } from '../../../../dsl/math/integer.js';
import { halfTurn, type AngleUnit } from '../../../shared/angle.js';

/** The exponents that a reduction tells apart. */
export interface ExponentRange {
  readonly floor: number;
  readonly top: number;
  /** Of the angle. */
  readonly unit: AngleUnit;
}

/** An iterative core takes the significand in this many pieces, on a multiplier as narrow as one. */
const PIECES = 4;

/**
 * The bits of 2^(floor + places) over half a turn, from weight 2^(integer - 1) down to 2^-fraction. A table gives them roughly in
 * place and a shifter does the rest.
 */
function windowOfReciprocal(
  places: Bits,
  { floor, top, unit }: ExponentRange,
  integer: number,
  fraction: number,
): Fixed {
  const addressBits = Math.min(places.width, currentFabric() === 'xc7' ? 6 : 5);
  const stride = 2 ** (places.width - addressBits);
  const width = integer + fraction + stride - 1;
  const last = Math.floor((top - floor) / stride);
  const digits = real(1)
    .div(halfTurn(unit))
    .toUnits(floor + last * stride + fraction + stride - 1, 'down');
  const rows = range(0, last).map((row) => BigInt.asUintN(width, scaleDown(digits, (row - last) * stride)));
  const coarseWindow = romBits(places.top(addressBits), rows, width).means(
    `the bits of 1 / ${unit === 'degrees' ? 180 : 'pi'} near the window`,
  );
  const finePlaces = places.bottom(places.width - addressBits);
  return unsigned(barrelLeft(coarseWindow, finePlaces).top(integer + fraction), fraction);
}

/** significand * window modulo 2, within a last place, with the total in carry-save form from piece to piece. */
function productInPieces(significand: Fixed, window: Fixed, fraction: number): Bits {
  const size = Math.ceil(significand.width / PIECES);
  const guard = Math.ceil(Math.log2(2 * PIECES * (carrySaveProductError(fraction + size + 16) + 1)));
  const fine = fraction + guard;
  const start = { reduced: { sum: bits(2 ** (guard - 1), fine + 1), carry: bits(0, fine + 1) } };
  const { reduced } = loop(PIECES, start, ({ reduced }, step) => {
    const { piece, aligned } = step.pick((index) => {
      const weight = significand.fraction - index * size;
      return { piece: significand.field(weight, size), aligned: window.field(fine + size - weight, fine + size + 1) };
    });
    const addends = [reduced.sum, reduced.carry].map((word) => unsigned(word, fine));
    return { reduced: carrySaveProduct(unsigned(aligned, fine + size), unsigned(piece), addends, fine, fine + 1) };
  });
  return addBits(reduced.sum, reduced.carry).top(fraction + 1);
}

/** The most that `payneHanek` is off, in its last places: one for the product and a half for the window's end. */
export const PAYNE_HANEK_ERROR = 1.5;

/**
 * significand * 2^(floor + places) in half turns, modulo a turn (Payne and Hanek 1983). The bits of 1 / pi or 1 / 180
 * above the window would add whole turns only, so the multiplier is as wide for the largest angle as for any other.
 */
export function payneHanek(
  significand: Fixed,
  places: Bits,
  exponents: ExponentRange,
  fraction: number,
  iterative: boolean,
): Fixed {
  const window = windowOfReciprocal(places, exponents, significand.fraction + 1, fraction + 2);
  const inPieces = iterative && significand.width >= 4 * PIECES;
  return unsigned(
    inPieces
      ? productInPieces(significand, window, fraction)
      : multiply(significand, window, { fraction }).field(fraction, fraction + 1),
    fraction,
  );
}
