import type { Bits, Fixed, Real } from '../../../../dsl/index.js';
import { concat, heading, product, range, real, rom, saturate, sum, uq } from '../../../../dsl/index.js';

/** A slope t near the true one, s = y / x. It is `least` plus some units of 2^-bits, and under 1. */
export interface RoughSlope {
  readonly bits: number;
  readonly least: number;
  /** Bounds |s - t|. */
  readonly distance: number;
  /** Bounds the tangent of the angle between the two, |s - t| / (1 + s t). */
  readonly tangent: number;
  /** The units of t above `least`. */
  indexOf(x: Fixed, y: Fixed): Bits;
}

/** Up to so many bits, one table of both coordinates is smaller and faster than a reciprocal and a product. */
const MOST_TABULATED_BITS = 5;

/** The reciprocal has an address bit more than the slope, as long as that makes no more than these. */
const RECIPROCAL_BITS = 8;

/** Each cell of the plane gets the slope that is nearest to both its steepest and its flattest corner. */
function tabulated(bits: number, least: number): RoughSlope {
  const [xBits, yBits] = [bits - 1, bits];
  const slopes = range(least * 2 ** bits, 2 ** bits - 1).map((units) => units / 2 ** bits);
  const cells = range(0, 2 ** (xBits + yBits) - 1).map((address) => {
    const [column, row] = [2 ** xBits + (address >> yBits), address % 2 ** yBits];
    const corners = [row / (column + 1), (row + 1) / column].map((ratio) =>
      Math.max(least, Math.min(1, ratio * 2 ** (xBits + 1 - yBits))),
    );
    const distances = slopes.map((t) => Math.max(...corners.map((s) => Math.abs(s - t))));
    const tangents = slopes.map((t) => Math.max(...corners.map((s) => Math.abs(s - t) / (1 + s * t))));
    const index = tangents.indexOf(Math.min(...tangents));
    return { index, distance: distances[index], tangent: tangents[index] };
  });
  return {
    bits,
    least,
    distance: Math.max(...cells.map(({ distance }) => distance)),
    tangent: Math.max(...cells.map(({ tangent }) => tangent)),
    indexOf(x, y): Bits {
      heading('look up a rough slope');
      const cell = concat(x.field(xBits + 1, xBits), y.field(yBits, yBits));
      const slopeIndex = rom(cell, (address) => cells[address].index, 0).means('the tabulated slope nearest to y / x');
      return slopeIndex.field(0, Math.log2(slopes.length));
    },
  };
}

/**
 * The reciprocal's cell and rounding move t by at most a s, and the cut product by b, so the distance d is at most
 * a + b. Clamping t leaves it under 2^-bits, which is less. The tangent follows from s / (1 + s^2) <= 1/2, and from
 * 1 + s t >= (1 + s^2) (1 - d).
 */
function byReciprocal(bits: number, least: number): RoughSlope {
  const [xBits, fraction, yFraction, maxError] = [
    Math.min(bits + 1, Math.max(bits, RECIPROCAL_BITS)),
    bits + 1,
    bits + 4,
    0.65,
  ];
  const a = 2 ** -(xBits + 1) + 2 ** -(fraction + 1);
  const b = maxError * 2 ** -bits + 2 ** (1 - yFraction);
  const reciprocalAt = (cell: number): Real => real(2 ** (xBits + 1)).div(2 ** xBits + cell + 0.5);
  const indices = uq(Math.log2(1 - least), bits);
  return {
    bits,
    least,
    distance: a + b,
    tangent: (a / 2 + b / (1 + least ** 2)) / (1 - a - b),
    indexOf(x, y): Bits {
      heading('find a rough slope from a short reciprocal');
      const roughReciprocal = rom(x.field(xBits + 1, xBits), reciprocalAt, fraction).means('about 1 / x');
      const ratio = sum([product(y.truncate(yFraction), roughReciprocal), -least], { fraction: bits, maxError });
      const slopeIndex = saturate(ratio.within([-a - b, 1 - least + a + b]), indices);
      return slopeIndex.toBits(indices);
    },
  };
}

/** For 1/2 <= x < 1 and `least` <= y / x <= 1, where `least` is 0 or 1/2. */
export const roughSlope = (bits: number, least: number): RoughSlope =>
  (bits <= MOST_TABULATED_BITS ? tabulated : byReciprocal)(bits, least);
