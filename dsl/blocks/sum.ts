import { addBits, concat, type Bits } from '../bits.js';
import { currentTarget } from '../elaboration.js';
import { DesignError } from '../errors.js';
import { Fixed, fixed, unsigned, type Operand } from '../fixed.js';
import { mask, scaleDown, scaleUp, total } from '../math/integer.js';
import { select } from '../signal.js';
import { compress } from './compressor.js';

export interface Row {
  readonly value: Fixed;
  readonly negative: boolean;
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

/** Of the error that rounding the result leaves over, the part for the terms' own (their rounded constants). */
const TERMS_SHARE = 1 / 8;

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
function withoutSigns(rows: readonly Row[], fraction: number): { rows: Fixed[]; offset: bigint } {
  let offset = 0n;
  const positive = rows.flatMap(({ value, negative }) => {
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
      return [unsigned(negative ? bits.not() : bits, value.fraction)];
    }
    offset -= weigh(mask(width - 1) + (negative ? 0n : 1n));
    return [unsigned(negative ? concat(top, rest.not()) : concat(top.not(), rest), value.fraction)];
  });
  return { rows: positive, offset };
}

/** The rows and a constant. A row of one bit takes the constant in, since that only chooses between two of them. */
function withConstant(rows: readonly Fixed[], constant: Fixed): Fixed[] {
  const host = rows.findIndex(({ width, fraction }) => width === 1 && fraction <= constant.fraction);
  if (host < 0) return [...rows, constant];
  const offset = select(rows[host].bits, constant.add(Fixed.ofUnits(1n, rows[host].fraction)), constant);
  return rows.with(host, offset);
}

/** The total of equally wide rows, modulo their width: a compressor tree in gates, carry chains in an FPGA. */
function addRows(rows: readonly Bits[]): Bits {
  if (rows.length === 1) return rows[0];
  if (currentTarget() === 'asic') return addBits(...compress(rows));
  const half = Math.ceil(rows.length / 2);
  const partial = addBits(addRows(rows.slice(0, half)), addRows(rows.slice(half)));
  return partial;
}

/** A sum with no carry-propagate adder: two words that add up to it, modulo `width` bits from 2^-fraction up. */
export function carrySaveSum(values: readonly Fixed[], fraction: number, width: number): [Bits, Bits] {
  if (values.some((value) => value.fraction > fraction))
    throw new DesignError('a carry-save sum drops no fraction bits');
  const { rows, offset } = withoutSigns(
    values.map((value) => ({ value, negative: false })),
    fraction,
  );
  return compress([...rows, Fixed.ofUnits(offset, fraction)].map((row) => row.field(fraction, width)));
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
  const parts = terms.map((term) => asTerm(term)((spare * TERMS_SHARE) / terms.length));
  const termsError = total(parts.map(({ error }) => error));

  const allRows = parts.flatMap(({ rows }) => rows);
  const finest = Math.max(
    ...parts.map(({ range }) => range.fraction),
    ...allRows.map(({ value }) => value.fraction),
    precision?.fraction ?? (terms.length > 0 ? -Infinity : 0),
  );
  const fraction = precision?.fraction ?? finest;
  const { rows, offset } = withoutSigns(allRows, finest);

  // Cutting the rows after `kept` bits loses between 0 and `lost`, and so does cutting the total after `fraction`.
  // A constant near the middle of that interval centres it; `error` is then the larger distance to an end.
  const cutAt = (kept: number): { kept: number; constant: bigint; error: bigint } => {
    const unit = (bits: number): bigint => 1n << BigInt(finest - bits);
    const lostFrom = (row: Fixed): bigint =>
      scaleDown(mask(Math.min(row.width, Math.max(0, row.fraction - kept))), finest - row.fraction);
    const lost = rows.reduce((all, row) => all + lostFrom(row), unit(fraction) - unit(kept));
    const constant = (2n * offset + lost + unit(kept)) >> BigInt(finest - kept + 1);
    const centre = constant * unit(kept) - offset;
    return { kept, constant, error: centre > lost - centre ? centre : lost - centre };
  };
  let cut = cutAt(fraction);
  while (cut.kept < finest && Number(cut.error) * 2 ** -finest + termsError > allowed) cut = cutAt(cut.kept + 1);

  const end = (which: 'min' | 'max'): bigint =>
    parts.reduce((all, { range }) => all + scaleDown(range[which], finest - range.fraction), 0n);
  const min = scaleUp(end('min') - cut.error, fraction - finest);
  const max = scaleDown(end('max') + cut.error, fraction - finest);
  return Fixed.ofRange(fraction, min, max, (width) => {
    const columns = width + cut.kept - fraction;
    const words = withConstant(rows, Fixed.ofUnits(cut.constant, cut.kept)).map((row) => row.field(cut.kept, columns));
    return addRows(words.filter((word, i) => word.constant !== 0n || i === 0)).top(width);
  });
}
