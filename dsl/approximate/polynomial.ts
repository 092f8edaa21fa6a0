import { absolute, greatest, least } from '../math/integer.js';
import { chebyshev } from './sketch.js';

/** Values are held as whole numbers of 2^-GUARD of the result's last place. */
export const GUARD = 32;

export const ULP = 1n << BigInt(GUARD);

export const inUlps = (units: bigint): number => Number(units) * 2 ** -GUARD;

export const ofUlps = (ulps: number): bigint => BigInt(Math.floor(ulps * 2 ** GUARD));

/** The 2^bits inputs from `start` on. Over it, u runs from -1 to a step short of 1. */
export interface Block {
  readonly start: bigint;
  readonly bits: number;
}

export const sizeOf = ({ bits }: Block): bigint => 1n << BigInt(bits);

export const lastOf = (block: Block): bigint => block.start + sizeOf(block) - 1n;

export const halvesOf = ({ start, bits }: Block): [Block, Block] => [
  { start, bits: bits - 1 },
  { start: start + (1n << BigInt(bits - 1)), bits: bits - 1 },
];

/** The coefficients of 1, u, u^2 and so on. */
export type Polynomial = readonly bigint[];

export interface Range {
  readonly low: bigint;
  readonly high: bigint;
}

/**
 * Each shift below drops less than a unit, and no step magnifies what was dropped. A range is widened by far more than
 * the few hundred shifts behind it.
 */
const SLACK = 1n << 12n;

/** In a block this small, trying every input is quicker and tighter than a bound. */
const FEW_BITS = 2;

/** u at an input, times the block's size. */
const placeOf = (input: bigint, block: Block): bigint => 2n * (input - block.start) - sizeOf(block);

export function valueAt(terms: Polynomial, block: Block, input: bigint): bigint {
  const [place, bits] = [placeOf(input, block), BigInt(block.bits)];
  return terms.reduceRight((value, term) => ((value * place) >> bits) + term, 0n);
}

/** terms ((offset + slope u) / 2^bits) + constant. */
function timesLine(terms: Polynomial, offset: bigint, slope: bigint, bits: bigint, constant: bigint): bigint[] {
  const result = [...terms, 0n].map((term, k) => (term * offset + (k > 0 ? terms[k - 1] * slope : 0n)) >> bits);
  result[0] += constant;
  return result;
}

/** The same polynomial in the u of a block inside its own. */
export function restricted(terms: Polynomial, outer: Block, inner: Block): Polynomial {
  if (inner.bits === outer.bits) return terms;
  if (inner.bits === 0) return [valueAt(terms, outer, inner.start)];
  const [slope, bits] = [sizeOf(inner), BigInt(outer.bits)];
  const offset = placeOf(inner.start, outer) + slope;
  return terms.reduceRight<Polynomial>((result, term) => timesLine(result, offset, slope, bits, term), []);
}

export const difference = (a: Polynomial, b: Polynomial): Polynomial =>
  Array.from({ length: Math.max(a.length, b.length) }, (_, k) => (a[k] ?? 0n) - (b[k] ?? 0n));

/** The coefficients of Chebyshev's T0, T1 and so on, by Horner's rule with u Tk = (Tk-1 + Tk+1) / 2. */
export function inChebyshev(terms: Polynomial): Polynomial {
  return terms.reduceRight<Polynomial>((series, term) => {
    const at = (k: number): bigint => series[k] ?? 0n;
    return [
      term + (at(1) >> 1n),
      ...series.map((each, k) => (k === 0 ? each + (at(2) >> 1n) : (each + at(k + 2)) >> 1n)),
    ];
  }, []);
}

/** Holds the polynomial's value at every input of its block, since no Tk leaves [-1, 1]. */
export function rangeOf(terms: Polynomial, block: Block): Range {
  if (terms.length === 1) return { low: terms[0] - SLACK, high: terms[0] + SLACK };
  if (block.bits <= FEW_BITS) {
    const values = Array.from({ length: 2 ** block.bits }, (_, i) => valueAt(terms, block, block.start + BigInt(i)));
    return { low: least(...values) - SLACK, high: greatest(...values) + SLACK };
  }
  const [middle, ...waves] = inChebyshev(terms);
  const reach = waves.reduce((all, wave) => all + absolute(wave), SLACK);
  return { low: middle - reach, high: middle + reach };
}

/** The polynomial through values at distinct inputs, by Newton's divided differences. */
export function interpolant(block: Block, inputs: readonly bigint[], values: readonly bigint[]): Polynomial {
  const [places, bits, table] = [inputs.map((input) => placeOf(input, block)), BigInt(block.bits), [...values]];
  for (let order = 1; order < table.length; order++) {
    for (let i = table.length - 1; i >= order; i--) {
      table[i] = ((table[i] - table[i - 1]) << bits) / (places[i] - places[i - order]);
    }
  }
  return table.reduceRight<Polynomial>(
    (result, term, i) => timesLine(result, -places[i], sizeOf(block), bits, term),
    [],
  );
}

/** To nearest, ties to even: in a table of an exact function such as x^2, half of the entries can be ties. */
function withoutLowBits(value: bigint, dropped: bigint): bigint {
  if (dropped === 0n) return value;
  const underHalf = (1n << (dropped - 1n)) - 1n;
  return ((value + underHalf + ((value >> dropped) & 1n)) >> dropped) << dropped;
}

/**
 * A near-minimax polynomial of lower degree and shorter coefficients: coefficient k keeps `guards[k]` bits below the
 * result's last place. What is cut from each goes as a multiple of Tk, so the lower ones make up for all but 2^(1-k) of it.
 */
export function economised(terms: Polynomial, guards: readonly number[]): Polynomial {
  const result = [...terms, ...guards.slice(terms.length).map(() => 0n)];
  for (let k = result.length - 1; k >= 0; k--) {
    const dropped = BigInt(Math.max(0, GUARD - (guards[k] ?? GUARD)));
    const kept = k < guards.length ? withoutLowBits(result[k], dropped) : 0n;
    const [cut, wave] = [result[k] - kept, chebyshev(k)];
    for (let j = k - 2; j >= 0; j -= 2) result[j] -= (cut * BigInt(wave[j])) >> BigInt(k - 1);
    result[k] = kept;
  }
  return result.slice(0, guards.length);
}
