import { absolute, bitLength, scaleDown, scaleNearest, scaleUp } from './integer.js';
import { mpfr, type Dyadic, type MpfrFunction } from './mpfr.js';

/** A JavaScript number stands for exactly the value it holds, so use it for 0.75 but not for 0.1 or pi. */
export type RealLike = Real | number | bigint;

export type Direction = 'nearest' | 'down' | 'up';

/** Bits carried beyond those asked for. An expression may cancel about this many before its result suffers. */
const SPARE_BITS = 128;
const SCALERS = { nearest: scaleNearest, down: scaleDown, up: scaleUp };

/** A constant, kept as a formula and evaluated by MPFR to whatever precision each use needs. */
export class Real {
  private readonly cache = new Map<number, Dyadic>();

  constructor(private readonly evaluate: (precision: number) => Dyadic) {}

  static exact(mantissa: bigint, exponent = 0): Real {
    return new Real(() => ({ mantissa, exponent }));
  }

  static apply(name: MpfrFunction, ...args: RealLike[]): Real {
    const operands = args.map(real);
    return new Real((precision) => mpfr(name, precision, ...operands.map((operand) => operand.at(precision))));
  }

  private at(precision: number): Dyadic {
    let value = this.cache.get(precision);
    if (!value) this.cache.set(precision, (value = this.evaluate(precision)));
    return value;
  }

  add(other: RealLike): Real {
    return Real.apply('add', this, other);
  }

  sub(other: RealLike): Real {
    return Real.apply('sub', this, other);
  }

  mul(other: RealLike): Real {
    return Real.apply('mul', this, other);
  }

  div(other: RealLike): Real {
    return Real.apply('div', this, other);
  }

  neg(): Real {
    return this.mul(-1);
  }

  /** The value as a whole number of 2^-fraction. */
  toUnits(fraction: number, direction: Direction = 'nearest'): bigint {
    const rough = this.at(2 * SPARE_BITS);
    const wanted = bitLength(absolute(rough.mantissa)) + rough.exponent + fraction + SPARE_BITS;
    // Precisions come in coarse steps so that the caches of shared subexpressions are hit.
    const { mantissa, exponent } = this.at(SPARE_BITS * Math.max(2, Math.ceil(wanted / SPARE_BITS)));
    return SCALERS[direction](mantissa, exponent + fraction);
  }

  /** The value to at least `precision` bits. */
  toDyadic(precision: number): Dyadic {
    return this.at(SPARE_BITS * (1 + Math.ceil(precision / SPARE_BITS)));
  }

  /** How far the nearest multiple of 2^-fraction lies from the value, rounded up. */
  roundingError(fraction: number): number {
    const lost = this.toUnits(fraction + 32) - (this.toUnits(fraction) << 32n);
    return Number(absolute(lost) + 1n) * 2 ** -(fraction + 32);
  }

  /** For error bounds and messages. Never feed this back into hardware. */
  toNumber(): number {
    const { mantissa, exponent } = this.at(2 * SPARE_BITS);
    const excess = bitLength(absolute(mantissa)) - 64;
    return Number(scaleDown(mantissa, -excess)) * 2 ** (exponent + excess);
  }
}

/** The exact value of a finite JavaScript number. */
export function dyadicOf(value: number | bigint): Dyadic {
  if (typeof value === 'bigint') return { mantissa: value, exponent: 0 };
  if (!Number.isFinite(value)) throw new RangeError(`${value} is not a finite number`);
  let exponent = 0;
  for (; !Number.isInteger(value); exponent--) value *= 2;
  return { mantissa: BigInt(value), exponent };
}

export function real(value: RealLike): Real {
  if (value instanceof Real) return value;
  const { mantissa, exponent } = dyadicOf(value);
  return Real.exact(mantissa, exponent);
}

export const PI: Real = Real.apply('const_pi');
export const LN2: Real = Real.apply('log', 2);

export const pow2 = (exponent: number): Real => Real.exact(1n, exponent);
export const sqrt = (x: RealLike): Real => Real.apply('sqrt', x);
export const sin = (x: RealLike): Real => Real.apply('sin', x);
export const cos = (x: RealLike): Real => Real.apply('cos', x);
export const atan = (x: RealLike): Real => Real.apply('atan', x);
export const atanh = (x: RealLike): Real => Real.apply('atanh', x);
export const exp = (x: RealLike): Real => Real.apply('exp', x);
export const log = (x: RealLike): Real => Real.apply('log', x);
