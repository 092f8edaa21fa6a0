import { range, total, type Fabric } from '../../../dsl/index.js';
import type { SincosGoal } from '../../functions/trigonometric/kernel.js';
import { largestTerm, type TaylorPlan } from './sincos-series.js';

/** Areas in gates or in look-up tables, fitted to synthesis. Only the order of the totals matters. */
interface Prices {
  readonly tableBit: number;
  /** A product of `bits` bits, from operands about as long. */
  product(bits: number): number;
  readonly adderBit: number;
  /** A table in block RAM, or Infinity if synthesis would not put it there. */
  blockRam(entries: number, width: number): number;
}

const RAM_BLOCK = 60;
const DSP_SLICE = 80;

export const PRICES: Record<Fabric, Prices> = {
  asic: { tableBit: 0.17, product: (bits) => 3.2 * bits ** 2, adderBit: 14, blockRam: () => Infinity },
  xc7: {
    tableBit: 1 / 32,
    product: (bits) => DSP_SLICE * Math.ceil(bits / 25) * Math.ceil(bits / 18),
    adderBit: 1,
    blockRam(entries, width) {
      const blocks = Math.ceil(width / 36) * Math.ceil(entries / 512);
      return entries * width > 8400 * blocks ? RAM_BLOCK * blocks : Infinity;
    },
  },
  ice40: {
    tableBit: 1 / 10,
    product: (bits) => 0.6 * bits ** 2,
    adderBit: 1,
    blockRam: (entries, width) =>
      entries < 128 ? Infinity : RAM_BLOCK * Math.ceil((width * Math.max(entries, 256)) / 4096),
  },
};

/** Area times delay, roughly: the tables and the truncated products, times the number of sums in a row. */
export function costOf({ tableBits, order, powers }: TaylorPlan, { error, target, arch }: SincosGoal): number {
  const prices = PRICES[target];
  const bitsOf = (degree: number): number => Math.max(0, Math.log2(largestTerm(tableBits, degree) / error) + 2);
  const tabulated = range(0, Math.min(order, 2));
  const [entries, width] = [2 ** tableBits, 2 * total(tabulated.map(bitsOf))];
  const inRam = arch === 'combinational' ? Infinity : prices.blockRam(entries, width);
  const tables = Math.min(prices.tableBit * entries * width, inRam);
  const lastSums =
    2 * total(tabulated.map((n) => (n === 0 ? 2 * prices.adderBit * bitsOf(0) : prices.product(bitsOf(n)))));
  const series = range(2, order).map((n) => {
    const [{ lookupBits }, bits] = [powers[n], bitsOf(n)];
    const own =
      lookupBits === undefined
        ? prices.product(bits) * (n === 2 ? 0.75 : 1.4)
        : prices.tableBit * bits * 2 ** lookupBits;
    return own + prices.adderBit * bitsOf(n > 2 && n < 5 ? n - 2 : n);
  });
  const multiplied = powers.filter(({ lookupBits }) => lookupBits === undefined).length;
  const tableDelay = tables === inRam ? 0.5 : tableBits / 12;
  // A cube from a table is added to the offset while the square is made. Any longer series waits for its powers.
  const powersDelay = 0.7 * Math.log2(multiplied + 1) + (multiplied > 1 ? 0.2 : 0);
  const seriesDelay = order > 3 || multiplied > 1 ? powersDelay + 0.5 : Math.max(powersDelay, order > 2 ? 0.85 : 0);
  const depth = 1.5 + Math.max(tableDelay, seriesDelay);
  return (tables + lastSums + total(series)) * depth;
}
