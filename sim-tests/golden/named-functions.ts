import { mpfrExtended, type Dyadic, type Extended, type MpfrFunction } from '../../dsl/math/mpfr.js';

const ONE: Dyadic = { mantissa: 1n, exponent: 0 };
const HALF: Dyadic = { mantissa: 1n, exponent: -1 };
const MINUS_ONE: Dyadic = { mantissa: -1n, exponent: 0 };

/** The operations of MPFR, on numbers of some kind. */
export interface Arithmetic<T> {
  of(value: Extended): T;
  valueOf(number: T): Extended;
  apply(name: MpfrFunction, ...args: T[]): T;
}

const isPositive = (value: Extended): boolean => value === 'inf' || (typeof value !== 'string' && value.mantissa > 0n);

/** The functions that MPFR lacks, each in a form that neither cancels nor overflows. */
export function composites<T>(on: Arithmetic<T>): Readonly<Record<string, (x: T) => T>> {
  const [one, half] = [on.of(ONE), on.of(HALF)];
  const negated = (x: T): T => on.apply('mul', x, on.of(MINUS_ONE));
  const sigmoid = (x: T): T => on.apply('div', one, on.apply('add', one, on.apply('exp', negated(x))));
  const gated = (x: T, gate: (x: T) => T): T => (on.valueOf(x) === '-inf' ? on.of('-0') : on.apply('mul', x, gate(x)));
  const normal = (x: T): T =>
    on.apply('mul', half, on.apply('erfc', on.apply('mul', negated(x), on.apply('sqrt', half))));
  const softplus = (x: T): T => on.apply('log1p', on.apply('exp', x));
  return {
    recip: (x) => on.apply('div', one, x),
    rsqrt: (x) => on.apply('div', one, on.apply('sqrt', x)),
    sigmoid,
    silu: (x) => gated(x, sigmoid),
    gelu: (x) => gated(x, normal),
    softplus: (x) => (isPositive(on.valueOf(x)) ? on.apply('add', x, softplus(negated(x))) : softplus(x)),
  };
}

/** The functions of one input that are the same in either kind of format, and have no angle. */
export const PLAIN_FUNCTIONS = [
  'tanh',
  'erf',
  'log10',
  'log1p',
  'expm1',
  'recip',
  'rsqrt',
  'sigmoid',
  'silu',
  'gelu',
  'softplus',
] as const;

/** A tail magnifies the error of its argument by x^2, and is 0 in every format long before that needs more bits. */
const SPARE_BITS = 16;

export function plainFunction(name: (typeof PLAIN_FUNCTIONS)[number], x: Extended, precision: number): Extended {
  const on: Arithmetic<Extended> = {
    of: (value) => value,
    valueOf: (value) => value,
    apply: (operation, ...args) => mpfrExtended(operation, precision + SPARE_BITS, ...args),
  };
  return composites(on)[name]?.(x) ?? on.apply(name as MpfrFunction, x);
}
