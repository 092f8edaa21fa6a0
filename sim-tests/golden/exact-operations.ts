// The exact operations in whole numbers. Nothing here comes from the designs, or from MPFR.
import { absolute, bitLength } from '../../dsl/math/integer.js';
import type { Dyadic, Extended } from '../../dsl/math/mpfr.js';

/** A number with its sign apart, so that zeros and infinities have one. */
export interface Signed {
  readonly negative: boolean;
  readonly size: Dyadic | 'inf';
}

/** An operation on numbers either has a result, perhaps at a pole, or is invalid. */
export type Outcome = (Signed & { readonly isPole?: boolean }) | 'invalid';

export interface Conditions {
  /** A quotient or a root gets at least so many true bits, and below them one that says whether more would follow. */
  readonly precision: number;
  readonly roundsDown: boolean;
}

const ZERO: Dyadic = { mantissa: 0n, exponent: 0 };

const isZero = ({ size }: Signed): boolean => size !== 'inf' && size.mantissa === 0n;

export function signedOf(value: Exclude<Extended, 'nan'>): Signed {
  if (typeof value === 'string') return { negative: value !== 'inf', size: value === '-0' ? ZERO : 'inf' };
  return { negative: value.mantissa < 0n, size: { mantissa: absolute(value.mantissa), exponent: value.exponent } };
}

export function extendedOf({ negative, size }: Signed): Extended {
  if (size === 'inf') return negative ? '-inf' : 'inf';
  if (!negative) return size;
  return size.mantissa === 0n ? '-0' : { mantissa: -size.mantissa, exponent: size.exponent };
}

export function dyadicSum(a: Dyadic, b: Dyadic): Dyadic {
  const exponent = Math.min(a.exponent, b.exponent);
  const units = (value: Dyadic): bigint => value.mantissa << BigInt(value.exponent - exponent);
  return { mantissa: units(a) + units(b), exponent };
}

export const dyadicProduct = (a: Dyadic, b: Dyadic): Dyadic => ({
  mantissa: a.mantissa * b.mantissa,
  exponent: a.exponent + b.exponent,
});

export const negated = ({ mantissa, exponent }: Dyadic): Dyadic => ({ mantissa: -mantissa, exponent });

export function wholeRoot(square: bigint): bigint {
  if (square === 0n) return 0n;
  for (let root = 1n << BigInt((bitLength(square) + 1) >> 1); ;) {
    const next = (root + square / root) >> 1n;
    if (next >= root) return root;
    root = next;
  }
}

function add(x: Signed, y: Signed, { roundsDown }: Conditions): Outcome {
  if (x.size === 'inf') return y.size === 'inf' && x.negative !== y.negative ? 'invalid' : x;
  if (y.size === 'inf') return y;
  if (x.negative === y.negative) return { negative: x.negative, size: dyadicSum(x.size, y.size) };
  const { negative, size } = signedOf(dyadicSum(x.size, negated(y.size)));
  return isZero({ negative, size }) ? { negative: roundsDown, size } : { negative: negative !== x.negative, size };
}

function multiply(x: Signed, y: Signed): Outcome {
  const negative = x.negative !== y.negative;
  if (x.size !== 'inf' && y.size !== 'inf') return { negative, size: dyadicProduct(x.size, y.size) };
  return isZero(x) || isZero(y) ? 'invalid' : { negative, size: 'inf' };
}

const withRest = (floor: bigint, isExact: boolean, exponent: number): Dyadic => ({
  mantissa: 2n * floor + (isExact ? 0n : 1n),
  exponent: exponent - 1,
});

function divide(x: Signed, y: Signed, { precision }: Conditions): Outcome {
  const negative = x.negative !== y.negative;
  if (x.size === 'inf') return y.size === 'inf' ? 'invalid' : { negative, size: 'inf' };
  if (y.size === 'inf') return { negative, size: ZERO };
  if (isZero(y)) return isZero(x) ? 'invalid' : { negative, size: 'inf', isPole: true };
  const places = precision + bitLength(y.size.mantissa);
  const [dividend, divisor] = [x.size.mantissa << BigInt(places), y.size.mantissa];
  const exponent = x.size.exponent - y.size.exponent - places;
  return { negative, size: withRest(dividend / divisor, dividend % divisor === 0n, exponent) };
}

function squareRoot(x: Signed, { precision }: Conditions): Outcome {
  if (x.negative && !isZero(x)) return 'invalid';
  if (x.size === 'inf' || isZero(x)) return x;
  const places = 2 * precision + (x.size.exponent & 1);
  const square = x.size.mantissa << BigInt(places);
  const root = wholeRoot(square);
  return { negative: false, size: withRest(root, root * root === square, (x.size.exponent - places) / 2) };
}

export const EXACT_GOLDEN: Readonly<Record<string, (operands: readonly Signed[], conditions: Conditions) => Outcome>> =
  {
    add: ([x, y], conditions) => add(x, y, conditions),
    sub: ([x, y], conditions) => add(x, { ...y, negative: !y.negative }, conditions),
    mul: ([x, y]) => multiply(x, y),
    fma([x, y, z], conditions) {
      const product = multiply(x, y);
      return product === 'invalid' ? product : add(product, z, conditions);
    },
    div: ([x, y], conditions) => divide(x, y, conditions),
    sqrt: ([x], conditions) => squareRoot(x, conditions),
    convert: ([x]) => x,
  };
