import { Bits, LOW } from '../bits.js';
import { Fixed, signed, unsigned } from '../fixed.js';
import { greatest, least, range } from '../math/integer.js';
import type { Row } from './sum.js';

const gated = (a: Fixed, enable: Bits): Fixed =>
  Fixed.ofRange(a.fraction, least(a.min, 0n), greatest(a.max, 0n), (width) =>
    a.field(a.fraction, width).and(enable.repeat(width)),
  );

const isSignBit = (b: Fixed, index: number): boolean => b.signed && index === b.width - 1;

/** One row for each bit of `b`; its sign bit weighs negative. */
export function binaryRows(a: Fixed, b: Fixed): Row[] {
  return range(0, b.width - 1).map((index) => {
    const partial = gated(a, b.bits.bit(index));
    return { value: partial.shl(index - b.fraction), negative: isSignBit(b, index) };
  });
}

/**
 * Booth's recoding: one row for each two bits of `b`, a digit from -2 to 2 times `a`. A negative row is inverted, and
 * the 1 that completes it is a row of its own. Turning every digit's sign negates the product, so `negate` is free.
 */
export function boothRows(a: Fixed, b: Fixed, negate: Bits = LOW): Row[] {
  const width = a.width + (a.signed ? 1 : 2);
  const digits = Math.ceil((b.width + (b.signed ? 0 : 1)) / 2);
  return range(0, digits - 1).flatMap((digit) => {
    const [low, middle, high] = [-1, 0, 1].map((offset) => b.field(b.fraction - 2 * digit - offset, 1));
    const once = low.xor(middle);
    const twice = high.xor(middle).and(once.not());
    const negative = high.xor(negate);
    const multiple = a
      .field(a.fraction, width)
      .and(once.repeat(width))
      .or(a.field(a.fraction + 1, width).and(twice.repeat(width)));
    const partial = multiple.invertIf(negative);
    const fraction = a.fraction + b.fraction - 2 * digit;
    return [signed(partial, fraction), unsigned(negative, fraction)].map((value) => ({ value, negative: false }));
  });
}

/** a * a with half the bits of a product: each pair of different bits is taken once, at twice its weight. */
export function squareRows(a: Fixed): Row[] {
  const diagonal = new Bits(a.bits.nets.flatMap((net) => [net, ...LOW.nets]).slice(0, -1));
  const pairs = range(1, a.width - 1).map((index) => {
    const partial = gated(unsigned(a.bits.bottom(index), a.fraction), a.bits.bit(index));
    return { value: partial.shl(index + 1 - a.fraction), negative: isSignBit(a, index) };
  });
  return [...pairs, { value: unsigned(diagonal, 2 * a.fraction), negative: false }];
}

/** One row for each non-zero digit of the constant in canonical signed digits: a third of its bits, on average. */
export function constantRows(a: Fixed, { min: units, fraction }: Fixed): Row[] {
  const rows: Row[] = [];
  for (let place = 0; units !== 0n; place++, units >>= 1n) {
    if ((units & 1n) === 0n) continue;
    const negative = (units & 3n) === 3n;
    rows.push({ value: a.shl(place - fraction), negative });
    units += negative ? 1n : -1n;
  }
  return rows;
}

/** The unsigned operand widths of a DSP48 slice. Each takes a sign bit besides. */
const DSP_PORTS = [24, 17] as const;

/** `value` as a sum of pieces of `size` bits and a sign, cut from the top so that the short piece is the least. */
function pieces(value: Fixed, size: number): Fixed[] {
  const below = value.width - size - (value.signed ? 1 : 0);
  if (below <= 0) return [value];
  const rest = unsigned(value.bits.bottom(below), value.fraction);
  return [value.truncate(value.fraction - below), ...pieces(rest, size)];
}

/** A piece this narrow is cheaper as rows of logic than in a slice of its own. */
const NARROWEST_IN_DSP = 4;

/** One row for each DSP slice. A truncated sum never builds the slices that lie wholly under its cut. */
export function dspRows(a: Fixed, b: Fixed): Row[] {
  const tilings = [DSP_PORTS, DSP_PORTS.toReversed()].map(([aSize, bSize]) =>
    pieces(a, aSize).flatMap((left) => pieces(b, bSize).map((right) => [left, right])),
  );
  return tilings[tilings[1].length < tilings[0].length ? 1 : 0].flatMap((tile) => {
    const [narrow, wide] = tile.sort((left, right) => left.width - right.width);
    return narrow.width < NARROWEST_IN_DSP ? binaryRows(wide, narrow) : [{ value: wide.mul(narrow), negative: false }];
  });
}
