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
  rangeOf,
  restricted,
  valueAt,
  type Block,
  type Polynomial,
  type Range,
} from './polynomial.js';

export interface Fit {
  readonly terms: Polynomial;
  /** Proved, in last places. */
  readonly error: number;
}

/** Past this error, in last places, a fit is of no use and its check stops. */
const HOPELESS = 4096;

/** The index of the last of some ordered blocks that starts at or before an input, or 0. */
export function indexAt(blocks: readonly Block[], input: bigint): number {
  let [low, high] = [0, blocks.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (blocks[middle].start <= input) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** A block that might become a segment, with the Taylor models that meet it. Inputs outside those do not matter. */
export class Span implements Block {
  readonly start: bigint;
  readonly bits: number;
  /** The one model that holds the whole block, in the block's u. */
  private readonly own: Polynomial | undefined;
  private readonly fits: Fit[] = [];
  private parts: Span[] | undefined;

  constructor(
    block: Block,
    readonly pieces: readonly Piece[],
  ) {
    [this.start, this.bits] = [block.start, block.bits];
    this.own = pieces[0].bits >= block.bits ? restricted(pieces[0].terms, pieces[0], block) : undefined;
  }

  /** Those of its halves that matter. */
  get halves(): readonly Span[] {
    return (this.parts ??= halvesOf(this).flatMap((half) => {
      const pieces = this.pieces.filter((piece) => piece.start <= lastOf(half) && lastOf(piece) >= half.start);
      return pieces.length > 0 ? [new Span(half, pieces)] : [];
    }));
  }

  /** Holds the true result less a polynomial, at every input that matters. */
  private deviation(terms: Polynomial): Range {
    let all: Range | undefined;
    for (const piece of this.pieces) {
      const { low, high } = this.own
        ? rangeOf(difference(this.own, terms), this)
        : rangeOf(difference(piece.terms, restricted(terms, this, piece)), piece);
      all = { low: least(low - piece.error, all?.low ?? low), high: greatest(high + piece.error, all?.high ?? high) };
      if (inUlps(all.high - all.low) > 2 * HOPELESS) break;
    }
    return all as Range;
  }

  /** Through the function at the inputs nearest to Chebyshev's nodes. */
  private interpolated(degree: number): Polynomial {
    const [first, last] = [this.pieces[0].start, lastOf(this.pieces[this.pieces.length - 1])];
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

  /** Coefficient k has `guards[k]` bits below the last place. The constant comes last, and centres the error. */
  rounded(guards: readonly number[], ideal = this.fit(guards.length - 1).terms): Fit {
    const terms = economised(ideal, guards).with(0, 0n);
    const { low, high } = this.deviation(terms);
    const [constant] = economised([(low + high) >> 1n], [guards[0]]);
    return { terms: terms.with(0, constant), error: inUlps(greatest(high - constant, constant - low)) };
  }

  /** The near-minimax polynomial of a degree, before its coefficients are rounded. */
  fit(degree: number): Fit {
    return (this.fits[degree] ??= this.rounded(
      range(0, degree).map(() => GUARD),
      this.own ?? this.interpolated(degree),
    ));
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

/** Halves the span until each part is within the tolerance. Undefined if that takes too many. */
export function segmentsOf(root: Span, division: Division): Segment[] | undefined {
  const { degree, tolerance, mostBits, levelsAnySize, mostSegments } = division;
  const segments: Segment[] = [];
  const divide = (span: Span): boolean => {
    const { start, bits } = span;
    const isLevel = bits === 0 || (levelsAnySize && span.fit(0).error <= Math.min(tolerance, LEVEL));
    if (!isLevel && (bits > mostBits || span.fit(degree).error > tolerance)) return span.halves.every(divide);
    return segments.push({ start, bits, span, isLevel }) <= mostSegments;
  };
  return divide(root) ? segments : undefined;
}

/** A segment that varies by less than this either way, in last places, needs no slope. */
const LEVEL = 0.125;
