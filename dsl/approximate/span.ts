import { greatest, least, range } from '../math/integer.js';
import type { Piece } from './cover.js';
import {
  difference,
  economised,
  GUARD,
  halvesOf,
  interpolant,
  inUlps,
  lastOf,
  ofUlps,
  rangeOf,
  restricted,
  valueAt,
  type Block,
  type Polynomial,
  type Range,
} from './polynomial.js';
import { halved, lowered, type Estimate, type Sketch } from './sketch.js';

/** The index of the last of some ordered blocks that starts at or before an input, or `low`. */
export function indexAt(blocks: readonly Block[], input: bigint, low = 0, high = blocks.length - 1): number {
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (blocks[middle].start <= input) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** A polynomial with rounded coefficients, all but its constant, and the function less that. */
export interface Remainder extends Range {
  readonly terms: Polynomial;
  /** Near enough. */
  readonly mean: bigint;
}

/** In a block this small, a polynomial misses the inputs by much less than it misses the curve between them. */
const FEW_BITS = 2;

/** A block that might become a segment, with the Taylor models that meet it. Inputs outside those do not matter. */
export class Span implements Block {
  readonly start: bigint;
  readonly bits: number;
  /** Set if one model holds the whole block. */
  private readonly sketch: Sketch | undefined;
  private readonly estimates: Estimate[] = [];
  private parts: Span[] | undefined;

  constructor(
    block: Block,
    readonly pieces: readonly Piece[],
    /** A fit that is off by more last places than this is of no use, and its check stops. */
    private readonly useless: number,
    sketch?: Sketch,
  ) {
    [this.start, this.bits] = [block.start, block.bits];
    this.sketch = sketch ?? (pieces[0].bits === block.bits ? pieces[0].terms.map(inUlps) : undefined);
  }

  /** Those of its halves that matter. */
  get halves(): readonly Span[] {
    if (this.parts) return this.parts;
    const [{ pieces, sketch, useless }, halves] = [this, halvesOf(this)];
    if (sketch)
      return (this.parts = halves.map((half, i) => new Span(half, pieces, useless, halved(sketch, 2 * i - 1))));
    const lower = pieces[0].start < halves[1].start ? indexAt(pieces, halves[1].start - 1n) + 1 : 0;
    const shares = [pieces.slice(0, lower), pieces.slice(lower)];
    return (this.parts = halves.flatMap((half, i) =>
      shares[i].length > 0 ? [new Span(half, shares[i], useless)] : [],
    ));
  }

  /** Through the function at the inputs nearest to Chebyshev's nodes. */
  private interpolated(degree: number): Polynomial {
    const first = greatest(this.start, this.pieces[0].start);
    const last = least(lastOf(this), lastOf(this.pieces[this.pieces.length - 1]));
    const nodes = range(0, degree).map((i) => {
      if (last - first <= degree) return least(first + BigInt(i), last);
      const part = (1 - Math.cos((Math.PI * (i + 0.5)) / (degree + 1))) / 2;
      return first + BigInt(Math.round(Number(last - first) * part));
    });
    const inputs = [...new Set(nodes)];
    const values = inputs.map((input) => {
      const piece = this.pieces[indexAt(this.pieces, input)];
      return valueAt(piece.terms, piece, input);
    });
    return interpolant(this, inputs, values);
  }

  /**
   * A near-minimax polynomial whose coefficient k has `guards[k]` bits below the last place. The range is proved: it
   * holds the function less that polynomial at every input that matters.
   */
  remainder(guards: readonly number[]): Remainder {
    const [first] = this.pieces;
    if (this.sketch) {
      const own = restricted(first.terms, first, this);
      const ideal = this.bits > FEW_BITS ? own : this.interpolated(guards.length - 1);
      const terms = economised(ideal, guards).with(0, 0n);
      const rest = difference(own, terms);
      const { low, high } = rangeOf(rest, this);
      const mean = rest.reduce((all, term, k) => (k % 2 === 0 ? all + term / BigInt(k + 1) : all), 0n);
      return {
        terms,
        low: low - first.error,
        high: high + first.error,
        mean: this.bits > FEW_BITS ? mean : (low + high) >> 1n,
      };
    }
    const terms = guards.length > 1 ? economised(this.interpolated(guards.length - 1), guards).with(0, 0n) : [0n];
    const [useless, rangeFor] = [ofUlps(2 * this.useless), (piece: Piece): Range => this.rangeIn(piece, terms)];
    let { low, high } = rangeFor(this.pieces[this.pieces.length >> 1]);
    for (let i = 0; i < this.pieces.length && high - low <= useless; i++) {
      const each = rangeFor(this.pieces[i]);
      [low, high] = [each.low < low ? each.low : low, each.high > high ? each.high : high];
    }
    return { terms, low, high, mean: (low + high) >> 1n };
  }

  private rangeIn(piece: Piece, terms: Polynomial): Range {
    if (terms.length === 1) return piece;
    const { low, high } = rangeOf(difference(piece.terms, restricted(terms, this, piece)), piece);
    return { low: low - piece.error, high: high + piece.error };
  }

  /** What the polynomial of a degree will be like, before its coefficients are rounded. */
  estimate(degree: number): Estimate {
    return (this.estimates[degree] ??= this.estimated(degree));
  }

  private estimated(degree: number): Estimate {
    const { sketch, bits } = this;
    const error = inUlps(this.pieces[0].error);
    if (sketch && degree === 0 && bits <= FEW_BITS) {
      const values = range(0, 2 ** bits - 1).map((i) =>
        sketch.reduceRight((value, term) => value * (i / 2 ** (bits - 1) - 1) + term),
      );
      const [low, high] = [Math.min(...values), Math.max(...values)];
      if (high < 2 ** 40 && low > -(2 ** 40)) return { terms: [(low + high) / 2], error: error + (high - low) / 2 };
    } else if (sketch && bits > FEW_BITS) {
      const estimate = lowered(sketch, degree);
      return { terms: estimate.terms, error: estimate.error + error };
    }
    const { terms, low, high } = this.remainder(range(0, degree).map(() => GUARD));
    return { terms: terms.with(0, (low + high) >> 1n).map(inUlps), error: inUlps(high - low) / 2 };
  }
}

export interface Division {
  readonly degree: number;
  /** What a segment's polynomial may be off, in last places. */
  readonly tolerance: number;
  /** No segment has more bits than this, except a level one if `levelsAnySize`. */
  readonly mostBits: number;
  readonly levelsAnySize: boolean;
  readonly mostSegments: number;
}

export interface Segment extends Block {
  readonly span: Span;
  /** A constant is near enough. */
  readonly isLevel: boolean;
}

/** A segment that varies by less than this either way, in last places, needs no slope. */
const LEVEL = 0.125;

/** Halves the span until each part is within the tolerance. Undefined if that takes too many. */
export function segmentsOf(root: Span, division: Division): Segment[] | undefined {
  const { degree, tolerance, mostBits, levelsAnySize, mostSegments } = division;
  const segments: Segment[] = [];
  const divide = (span: Span): boolean => {
    const { start, bits } = span;
    const isLevel = bits === 0 || (levelsAnySize && span.estimate(0).error <= Math.min(tolerance, LEVEL));
    if (!isLevel && (bits > mostBits || span.estimate(degree).error > tolerance)) return span.halves.every(divide);
    return segments.push({ start, bits, span, isLevel }) <= mostSegments;
  };
  return divide(root) ? segments : undefined;
}
