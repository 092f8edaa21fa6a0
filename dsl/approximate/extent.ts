import { Encloser, MOST_PRECISION } from '../expression/enclose.js';
import type { Expression } from '../expression/expression.js';
import { isPole, magnitude, unitsOf, type Interval } from '../expression/interval.js';
import { bitLength, greatest } from '../math/integer.js';
import { fixedCoding, type Grid } from './coding.js';
import { blockAround } from './cover.js';
import { halvesOf, lastOf } from './polynomial.js';

/** What a format needs to hold a function's values. */
export interface Extent {
  readonly signed: boolean;
  /** The finite values are under 2 to this power, or from its negative up. At most `MOST_BITS`. */
  readonly magnitudeBits: number;
  readonly hasPole: boolean;
}

const MOST_BITS = 64;
/** Bounds that stay too loose after this many operations come from cancellation, as in x - x, and not from a peak. */
const MOST_WORK = 300_000;

/** Branch and bound: single inputs raise the extent, and a block is left alone once its bounds lie within that. */
export function extentOf(expression: Expression, input: Grid): Extent {
  const coding = fixedCoding(input, input);
  const [encloser, lastResort] = [new Encloser(128), new Encloser(MOST_PRECISION)];
  const extent = { signed: false, magnitudeBits: 0, hasPole: false };

  const needs = (values: Interval): Extent => {
    const [signed, hasPole] = [values.low.mantissa < 0n, isPole(values)];
    if (magnitude(values).top > MOST_BITS) return { signed, hasPole, magnitudeBits: hasPole ? 0 : MOST_BITS };
    // What rounding would take to 0, or to the end of the range, needs no more room.
    const [low, high] = [unitsOf(values.low, input.fraction + 1, true), unitsOf(values.high, 0)];
    const below = (-low - 1n) >> BigInt(input.fraction + 1);
    return { signed: low < 0n, hasPole, magnitudeBits: bitLength(greatest(high, below, 0n)) };
  };
  const isNews = ({ signed, magnitudeBits, hasPole }: Extent): boolean =>
    (signed && !extent.signed) || (hasPole && !extent.hasPole) || magnitudeBits > extent.magnitudeBits;

  const visit = (start: bigint): void => {
    const x = coding.valuesOf({ start, bits: 0 })?.x;
    if (!x || start < input.min || start > input.max) return;
    const rough = encloser.series(expression, x);
    if (rough === 'none' || (rough !== 'unknown' && !isNews(needs(rough[0])))) return;
    const exact = lastResort.series(expression, x);
    if (typeof exact === 'string') return;
    const { signed, magnitudeBits, hasPole } = needs(exact[0]);
    extent.signed ||= signed;
    extent.hasPole ||= hasPole;
    extent.magnitudeBits = Math.max(extent.magnitudeBits, magnitudeBits);
  };

  const queue = [blockAround(input.min, input.max)];
  for (let i = 0; i < queue.length && encloser.intervals.work + lastResort.intervals.work < MOST_WORK; i++) {
    const block = queue[i];
    encloser.intervals.work += 20;
    const x = coding.valuesOf(block)?.x;
    const bounds = x ? encloser.series(expression, x) : 'unknown';
    if (bounds === 'none' || (bounds !== 'unknown' && !isNews(needs(bounds[0])))) continue;
    for (const each of new Set([block.start, lastOf(block)])) visit(each);
    if (block.bits > 1) queue.push(...halvesOf(block));
  }
  return extent;
}
