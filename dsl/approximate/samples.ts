import { range, total } from '../math/integer.js';
import { inUlps, lastOf } from './polynomial.js';
import type { Span } from './span.js';

/** Covers the rounding of doubles, for results of up to 24 bits. */
const ROUNDING = 2 ** -12;

/** The chords of equal segments. Slopes are in last places for each input. */
export interface Lines {
  /** How far the function is from the best line, judged in the middle of each segment. */
  readonly bend: number;
  readonly slopes: readonly number[];
  readonly steepest: number;
  readonly typical: number;
  /** The typical change of slope from one segment to the next. */
  readonly curvature: number;
  readonly hardestFirst: readonly number[];
  /** If segments that agree in their top k bits share a slope: those slopes, and the most that one is off. */
  readonly grouped: readonly { readonly slopes: readonly number[]; readonly spread: number }[];
}

const typicalOf = (sizes: readonly number[]): number =>
  2 ** (total(sizes.map((size) => Math.log2(size + 2 ** -12))) / Math.max(1, sizes.length));

/** The function at every input of a span, from its Taylor models, in last places. NaN where it does not matter. */
export class Samples {
  readonly bits: number;
  readonly values: Float64Array;
  /** The least and the greatest result that each input may have. */
  readonly floors: Float64Array;
  readonly ceilings: Float64Array;
  /** How far a value may be from the truth. */
  readonly error: number;
  readonly spread: number;
  private readonly memory = new Map<string, unknown>();

  constructor(span: Span, maxError: number) {
    this.bits = span.bits;
    this.values = new Float64Array(2 ** span.bits).fill(NaN);
    let [error, least, most] = [0, Infinity, -Infinity];
    for (const piece of span.pieces) {
      const [terms, half] = [piece.terms.map(inUlps), 2 ** (piece.bits - 1)];
      const [first, last] = [Number(piece.start - span.start), Number(lastOf(piece) - span.start)];
      for (let input = first; input <= last; input++) {
        const u = (input - first - half) / half;
        let value = 0;
        for (let k = terms.length - 1; k >= 0; k--) value = value * u + terms[k];
        this.values[input] = value;
      }
      error = Math.max(error, inUlps(piece.error) + ROUNDING);
      [least, most] = [Math.min(least, inUlps(piece.low)), Math.max(most, inUlps(piece.high))];
    }
    [this.error, this.spread] = [error, most - least];
    const reach = maxError - error - ROUNDING;
    this.floors = this.values.map((value) => Math.ceil(value - reach));
    this.ceilings = this.values.map((value) => Math.floor(value + reach));
  }

  remembered<T>(key: string, compute: () => T): T {
    if (!this.memory.has(key)) this.memory.set(key, compute());
    return this.memory.get(key) as T;
  }

  linesOf(addressBits: number): Lines {
    return this.remembered(`lines ${addressBits}`, () => {
      const { values } = this;
      const size = 2 ** (this.bits - addressBits);
      const chords = range(0, 2 ** addressBits - 1).map((address) => {
        let [first, last] = [address * size, (address + 1) * size - 1];
        while (first < last && Number.isNaN(values[first])) first++;
        while (first < last && Number.isNaN(values[last])) last--;
        const [slope, middle] = [(values[last] - values[first]) / (last - first), (first + last) >> 1];
        return { address, slope, bend: Math.abs(values[first] + slope * (middle - first) - values[middle]) / 2 || 0 };
      });
      const slopesOf = (some: typeof chords): number[] =>
        some.map(({ slope }) => slope).filter((slope) => !Number.isNaN(slope));
      const grouped = range(0, addressBits).map((bits) => {
        const count = 2 ** (addressBits - bits);
        const ends = range(0, 2 ** bits - 1).map((group) => {
          const slopes = slopesOf(chords.slice(group * count, (group + 1) * count));
          return slopes.length > 0 ? [Math.min(...slopes), Math.max(...slopes)] : [0, 0];
        });
        const spread = Math.max(...ends.map(([low, high]) => (high - low) / 2));
        return { slopes: ends.map(([low, high]) => (low + high) / 2), spread };
      });
      const sizes = slopesOf(chords).map(Math.abs);
      const hardest = chords.toSorted((a, b) => b.bend - a.bend);
      return {
        bend: hardest[0].bend,
        steepest: Math.max(0, ...sizes),
        slopes: chords.map(({ slope }) => slope),
        typical: typicalOf(sizes),
        curvature: typicalOf(sizes.map((slope, i) => Math.abs(slope - sizes[Math.max(0, i - 1)]))),
        hardestFirst: hardest.map(({ address }) => address),
        grouped,
      };
    });
  }
}
