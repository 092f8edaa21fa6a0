import { addBits, concat, type Bits } from '../bits.js';
import { currentTarget } from '../elaboration.js';
import { DesignError } from '../errors.js';
import { Fixed, fixed, unsigned, type Operand } from '../fixed.js';
import { mask, scaleDown, scaleUp, total } from '../math/integer.js';
import { select } from '../signal.js';
import type { Target } from '../target.js';
import { adderTree } from './adder-tree.js';
import { compress } from './compressor.js';
import { cheapestCut, type Cut } from './cut.js';

export interface Row {
  readonly value: Fixed;
  readonly negative: boolean;
  /** For an unsigned row that is a table's output: the table made afresh, with every entry changed. */
  readonly remake?: (change: (entry: bigint) => bigint, width: number) => Bits;
}

/** Rows whose exact total lies in a known range and is within `error` of the quantity that the term stands for. */
export interface Expansion {
  readonly rows: readonly Row[];
  readonly range: Pick<Fixed, 'fraction' | 'min' | 'max'>;
  readonly error: number;
}

/** A part of a sum, such as a product. It is told the absolute error that it may make. */
export type Term = (allowedError: number) => Expansion;

export interface Precision {
  /** Fraction bits of the result. */
  readonly fraction: number;
  /** The most that the result may differ from the exact sum, in its last places. Above 0.5; 1 if left out. */
  readonly maxError?: number;
}

/** The shortest result that a sum can keep within an absolute `error` without building many columns more. */
export function precisionFor(error: number): Required<Precision> {
  const fraction = Math.ceil(Math.log2(0.75 / error));
  return { fraction, maxError: error * 2 ** fraction };
}

/**
 * Of the error that rounding the result leaves over, the part for the terms' own. That is their rounded constants, and
 * with DSP slices their shortened operands, which save more than the sum's low columns do.
 */
const TERMS_SHARE: Record<Target, number> = { asic: 1 / 8, ice40: 1 / 8, xc7: 1 / 2 };

export const asTerm = (term: Term | Operand): Term =>
  typeof term === 'function'
    ? term
    : () => ({ rows: [{ value: fixed(term), negative: false }], range: fixed(term), error: 0 });

export const minus =
  (term: Term | Operand): Term =>
  (allowedError) => {
    const { rows, range, error } = asTerm(term)(allowedError);
    return {
      rows: rows.map(({ value, negative }) => ({ value, negative: !negative })),
      range: { fraction: range.fraction, min: -range.max, max: -range.min },
      error,
    };
  };

/** Rewrites rows as unsigned rows plus one constant, in units of 2^-fraction, so that no sign needs extending. */
function withoutSigns(rows: readonly Row[], fraction: number): { rows: Row[]; offset: bigint } {
  let offset = 0n;
  const positive = rows.flatMap(({ value, negative, remake }): Row[] => {
    const weigh = (units: bigint): bigint => scaleDown(units, fraction - value.fraction);
    if (value.min === value.max) {
      offset += weigh(negative ? -value.min : value.min);
      return [];
    }
    // A signed x is {~sign, rest} - 2^(w-1), and -x is ~x + 1 if signed, ~x - (2^w - 1) if not.
    const { bits, width } = value;
    const [top, rest] = [bits.msb, bits.bottom(width - 1)];
    if (!value.signed) {
      if (negative) offset -= weigh(mask(width));
      return [{ value: unsigned(negative ? bits.not() : bits, value.fraction), negative: false, remake }];
    }
    offset -= weigh(mask(width - 1) + (negative ? 0n : 1n));
    const biased = negative ? concat(top, rest.not()) : concat(top.not(), rest);
    return [{ value: unsigned(biased, value.fraction), negative: false }];
  });
  return { rows: positive, offset };
}

/**
 * The cut rows and their constant as words of `columns` bits. The constant needs no row of its own if a table can take
 * it in, or a row of one bit, which then only chooses between two constants.
 */
function wordsOf(rows: readonly Row[], { kept, fractions, constant }: Cut, columns: number): Bits[] {
  const values = rows.map(({ value }, i) => (value.fraction > fractions[i] ? value.truncate(fractions[i]) : value));
  const words = values.map((value) => value.field(kept, columns));
  const table = rows.findIndex(({ remake }) => remake);
  const remade = rows[table]?.remake?.((entry) => {
    const cut = scaleDown(entry, fractions[table] - rows[table].value.fraction);
    return scaleDown(cut, kept - fractions[table]) + constant;
  }, columns);
  if (remade) return words.with(table, remade);

  const offsetBy = (units: bigint): Bits => Fixed.ofUnits(constant + units, kept).field(kept, columns);
  const host = values.findIndex(({ width, min, max }) => width === 1 && min !== max);
  if (host < 0) return [...words, offsetBy(0n)];
  const offset = select(values[host].bits, offsetBy(scaleDown(1n, kept - values[host].fraction)), offsetBy(0n));
  return words.with(host, offset);
}

/** The total of equally wide words, modulo their width: a compressor tree in gates, carry chains in an FPGA. */
function addWords(words: readonly Bits[]): Bits {
  const used = words.filter(({ constant }) => constant !== 0n);
  if (used.length <= 1) return used.at(0) ?? words[0];
  return currentTarget() === 'asic' ? addBits(...compress(used)) : adderTree(used);
}

/** A sum with no carry-propagate adder: two words that add up to it, modulo `width` bits from 2^-fraction up. */
export function carrySaveSum(values: readonly Fixed[], fraction: number, width: number): [Bits, Bits] {
  if (values.some((value) => value.fraction > fraction))
    throw new DesignError('a carry-save sum drops no fraction bits');
  const { rows, offset } = withoutSigns(
    values.map((value) => ({ value, negative: false })),
    fraction,
  );
  return compress(
    [...rows.map(({ value }) => value), Fixed.ofUnits(offset, fraction)].map((row) => row.field(fraction, width)),
  );
}

/**
 * A whole sum of values and products in one tree with one carry-propagate adder. It is exact without `precision`.
 * With it, the low columns that the error allows are never built, and the rounding constant joins the tree.
 */
export function sum(terms: readonly (Term | Operand)[], precision?: Precision): Fixed {
  const maxError = precision?.maxError ?? 1;
  if (maxError <= 0.5) throw new DesignError('a rounded sum needs a maxError above half a last place');
  const allowed = precision ? maxError * 2 ** -precision.fraction : 0;
  const spare = precision ? (maxError - 0.5) * 2 ** -precision.fraction : 0;
  const inexact = Math.max(1, terms.filter((term) => typeof term === 'function').length);
  const parts = terms.map((term) => asTerm(term)((spare * TERMS_SHARE[currentTarget()]) / inexact));
  const termsError = total(parts.map(({ error }) => error));

  const allRows = parts.flatMap(({ rows }) => rows);
  const finest = Math.max(
    ...parts.map(({ range }) => range.fraction),
    ...allRows.map(({ value }) => value.fraction),
    precision?.fraction ?? (terms.length > 0 ? -Infinity : 0),
  );
  const fraction = precision?.fraction ?? finest;
  const { rows, offset } = withoutSigns(allRows, finest);
  const cut = cheapestCut({ rows: rows.map(({ value }) => value), offset, finest, fraction }, allowed - termsError);

  const end = (which: 'min' | 'max'): bigint =>
    parts.reduce((all, { range }) => all + scaleDown(range[which], finest - range.fraction), 0n);
  const min = scaleUp(end('min') - cut.error, fraction - finest);
  const max = scaleDown(end('max') + cut.error, fraction - finest);
  return Fixed.ofRange(fraction, min, max, (width) =>
    addWords(wordsOf(rows, cut, width + cut.kept - fraction)).top(width),
  );
}
