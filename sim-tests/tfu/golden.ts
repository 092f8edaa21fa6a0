import { RESULT_FORMATS, type ResultFormat } from '../../designs/tfu/accuracy.js';
import type { FunctionName } from '../../designs/tfu/registers.js';
import { greatest, least, scaleNearest } from '../../dsl/math/integer.js';
import { mpfr, type Dyadic, type MpfrFunction } from '../../dsl/math/mpfr.js';

const PRECISION = 96;
/** Fraction bits to which errors are measured. */
const FINE = 48;

export interface Calculation {
  readonly func: FunctionName;
  readonly precision: number;
  readonly scale: number;
  readonly format: ResultFormat;
  /** In last places of q1.31. */
  readonly args: readonly [number, number];
  /** Of the channel's table, if that is the table of any base. */
  readonly base: number | 'e' | undefined;
}

const of = (name: MpfrFunction, ...args: Dyadic[]): Dyadic => mpfr(name, PRECISION, ...args);
const whole = (value: number): Dyadic => ({ mantissa: BigInt(value), exponent: 0 });
const scaled = ({ mantissa, exponent }: Dyadic, places: number): Dyadic => ({ mantissa, exponent: exponent + places });
const lnOf = (base: number | 'e'): Dyadic => (base === 'e' ? whole(1) : of('log', whole(base)));

const SECOND_RESULT: Partial<Record<FunctionName, FunctionName>> = {
  COS: 'SIN',
  SIN: 'COS',
  PHASE: 'MODULUS',
  MODULUS: 'PHASE',
};

/** What a calculation's first or second result is. A function with one result has 0 for its second. */
export const quantityOf = (func: FunctionName, index: number): FunctionName | undefined =>
  index === 0 ? func : SECOND_RESULT[func];

/** Straight from MPFR. Undefined where the table decides, and is that of no base. */
function trueValue(quantity: FunctionName, { args, scale, base }: Calculation): Dyadic | undefined {
  const [a, b] = args.map((units) => scaled(whole(units), -31));
  const pi = of('const_pi');
  const x = scaled(a, scale);
  switch (quantity) {
    case 'COS':
    case 'SIN':
      return of('mul', b, of(quantity === 'COS' ? 'cos' : 'sin', of('mul', a, pi)));
    case 'PHASE':
      return of('div', of('atan2', b, a), pi);
    case 'MODULUS':
      return of('hypot', a, b);
    case 'ATAN':
      return scaled(of('div', of('atan', x), pi), -scale);
    case 'LOG':
      if (args[0] <= 0) return whole(-1);
      return base === undefined ? base : scaled(of('div', of('log', x), lnOf(base)), -scale);
    case 'EXP':
      return base === undefined ? base : scaled(of('exp', of('mul', x, lnOf(base))), -scale);
  }
}

/** A result less its true value, in last places of its format. */
export function errorLsb(quantity: FunctionName, calculation: Calculation, result: number): number | undefined {
  const value = trueValue(quantity, calculation);
  if (!value) return undefined;
  const places = FINE - RESULT_FORMATS[calculation.format];
  const [one, lsb] = [1n << BigInt(FINE), 1n << BigInt(places)];
  const truth = scaleNearest(value.mantissa, value.exponent + FINE);
  const given = BigInt(result) * lsb;
  const error =
    quantity === 'PHASE' ? BigInt.asIntN(FINE + 1, given - truth) : given - least(greatest(truth, -one), one - lsb);
  return Number(error) / 2 ** places;
}

/** log_base(1 + d 2^-i) as a q1.31 word. */
export function tableWord(i: number, d: number, base: number | 'e'): number {
  const { mantissa, exponent } = of('div', of('log', scaled(whole(2 ** i + d), -i)), lnOf(base));
  return Number(BigInt.asUintN(32, scaleNearest(mantissa, exponent + 31)));
}
