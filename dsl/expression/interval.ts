import { mpfrRounded, type Dyadic, type Extended, type MpfrFunction } from '../math/mpfr.js';

/** An end of an interval. It is infinite if its exponent is. */
export interface End extends Dyadic {
  /** Its magnitude is about 2^top, to within a factor of 4. */
  readonly top: number;
}

export interface Interval {
  readonly low: End;
  readonly high: End;
}

/** Past 2 to this power either way, ends stop growing. MPFR's own limit is a little farther. */
const FARTHEST = 2 ** 29;

/** Far out, MPFR's erfc is very slow with more bits than this, and so small that it needs no more. */
const TAIL_PRECISION = 160;

function bitsIn(mantissa: bigint): number {
  const size = Math.abs(Number(mantissa));
  return size < Infinity ? Math.floor(Math.log2(size)) + 1 : 4 * mantissa.toString(16).length - (mantissa < 0n ? 6 : 2);
}

export const ZERO: End = { mantissa: 0n, exponent: 0, top: -Infinity };

export const end = (mantissa: bigint, exponent = 0): End =>
  mantissa === 0n ? ZERO : { mantissa, exponent, top: exponent + bitsIn(mantissa) };

export const INFINITY = end(1n, Infinity);

export const negated = ({ mantissa, exponent, top }: End): End => ({ mantissa: -mantissa, exponent, top });

export const signOf = ({ mantissa }: Dyadic): number => (mantissa > 0n ? 1 : mantissa < 0n ? -1 : 0);

/** The sign of a - b. */
export function compare(a: End, b: End): number {
  const sign = signOf(a);
  if (sign !== signOf(b) || sign === 0) return Math.sign(sign - signOf(b));
  if (Math.abs(a.top - b.top) > 8) return a.top > b.top ? sign : -sign;
  if (a.top === Infinity) return 0;
  const finest = Math.min(a.exponent, b.exponent);
  const [left, right] = [a.mantissa << BigInt(a.exponent - finest), b.mantissa << BigInt(b.exponent - finest)];
  return left > right ? 1 : left < right ? -1 : 0;
}

export const lesser = (a: End, b: End): End => (compare(a, b) <= 0 ? a : b);
export const greater = (a: End, b: End): End => (compare(a, b) >= 0 ? a : b);

export const point = (value: End): Interval => ({ low: value, high: value });
export const exactly = ({ mantissa, exponent }: Dyadic): Interval => point(end(mantissa, exponent));
export const whole = (value: number): Interval => point(end(BigInt(value)));
export const opposite = ({ low, high }: Interval): Interval => ({ low: negated(high), high: negated(low) });
export const hull = (a: Interval, b: Interval): Interval => ({
  low: lesser(a.low, b.low),
  high: greater(a.high, b.high),
});
export const isPoint = ({ low, high }: Interval): boolean => low === high || compare(low, high) === 0;
export const isZero = ({ low, high }: Interval): boolean => low.mantissa === 0n && high.mantissa === 0n;
export const holdsZero = ({ low, high }: Interval): boolean => low.mantissa <= 0n && high.mantissa >= 0n;
export const magnitude = ({ low, high }: Interval): End => greater(negated(low), high);

/** Exactly infinite. An interval with just one infinite end holds finite numbers, too large to bound. */
export const isPole = ({ low, high }: Interval): boolean => low.top === Infinity && compare(low, high) === 0;

export function absolute(a: Interval): Interval {
  if (a.low.mantissa >= 0n) return a;
  return a.high.mantissa <= 0n ? opposite(a) : { low: ZERO, high: magnitude(a) };
}

/** floor(value 2^scale), or the ceiling. The caller sees to it that this is not huge. */
export function unitsOf(value: End, scale: number, up = false): bigint {
  if (up) return -unitsOf(negated(value), scale);
  if (value.top + scale < -4) return value.mantissa < 0n ? -1n : 0n;
  return value.mantissa << BigInt(value.exponent + scale);
}

const extended = (value: End): Extended => (value.top < Infinity ? value : value.mantissa > 0n ? 'inf' : '-inf');

/** Interval arithmetic on ends of `precision` bits. Each result holds every true one. */
export class Intervals {
  /** Counts operations, so that a limit on effort is the same on every machine. */
  work = 0;

  constructor(readonly precision: number) {}

  private rounded(mantissa: bigint, exponent: number, up: boolean): End {
    if (mantissa === 0n) return ZERO;
    const size = bitsIn(mantissa);
    const top = size + exponent;
    if (Math.abs(top) > FARTHEST) {
      const [sign, outward] = [mantissa > 0n ? 1n : -1n, mantissa > 0n === up];
      if (top > 0) return end(sign, outward ? Infinity : FARTHEST - 8);
      return outward ? end(sign, 8 - FARTHEST) : ZERO;
    }
    const excess = size - this.precision;
    if (excess <= 0) return { mantissa, exponent, top };
    const places = BigInt(excess);
    return { mantissa: up ? -(-mantissa >> places) : mantissa >> places, exponent: exponent + excess, top };
  }

  private plus(a: End, b: End, up: boolean): End {
    if (a.top < b.top) [a, b] = [b, a];
    if (b.mantissa === 0n) return a;
    if (a.top === Infinity) return b.top === Infinity && a.mantissa !== b.mantissa ? end(up ? 1n : -1n, Infinity) : a;
    const floor = a.top - this.precision - 8;
    if (b.top < floor - 4) {
      // Too small to line up: it counts as nothing, or as a little more than it is.
      if (b.mantissa > 0n !== up) return a;
      b = end(up ? 1n : -1n, floor);
    }
    const gap = a.exponent - b.exponent;
    if (gap >= 0) return this.rounded((a.mantissa << BigInt(gap)) + b.mantissa, b.exponent, up);
    return this.rounded(a.mantissa + (b.mantissa << BigInt(-gap)), a.exponent, up);
  }

  private times(a: End, b: End, up: boolean): End {
    if (a.mantissa === 0n || b.mantissa === 0n) return ZERO;
    if (a.top + b.top === Infinity) return end(BigInt(signOf(a) * signOf(b)), Infinity);
    return this.rounded(a.mantissa * b.mantissa, a.exponent + b.exponent, up);
  }

  /** For a positive b. */
  private over(a: End, b: End, up: boolean): End {
    if (a.mantissa === 0n || a.top === Infinity) return a;
    if (b.top === Infinity) return ZERO;
    const places = Math.max(0, this.precision + 4 + (b.top - b.exponent) - (a.top - a.exponent));
    const dividend = a.mantissa << BigInt(places);
    const quotient = dividend / b.mantissa;
    const outward = quotient * b.mantissa !== dividend && dividend > 0n === up;
    return this.rounded(outward ? quotient + (up ? 1n : -1n) : quotient, a.exponent - b.exponent - places, up);
  }

  add(a: Interval, b: Interval): Interval {
    this.work++;
    return { low: this.plus(a.low, b.low, false), high: this.plus(a.high, b.high, true) };
  }

  sub(a: Interval, b: Interval): Interval {
    return this.add(a, opposite(b));
  }

  mul(a: Interval, b: Interval): Interval {
    this.work++;
    if (b.low.mantissa < 0n && b.high.mantissa > 0n) [a, b] = [b, a];
    const [{ low, high }, fall, rise] = [b, a.low.mantissa < 0n, a.high.mantissa > 0n];
    if (low.mantissa >= 0n) {
      return { low: this.times(a.low, fall ? high : low, false), high: this.times(a.high, rise ? high : low, true) };
    }
    if (high.mantissa <= 0n) {
      return { low: this.times(a.high, rise ? low : high, false), high: this.times(a.low, fall ? low : high, true) };
    }
    return {
      low: lesser(this.times(a.low, high, false), this.times(a.high, low, false)),
      high: greater(this.times(a.low, low, true), this.times(a.high, high, true)),
    };
  }

  /** For a b that does not hold 0. */
  div(a: Interval, b: Interval): Interval {
    if (b.high.mantissa < 0n) return this.div(opposite(a), opposite(b));
    this.work += 2;
    return {
      low: this.over(a.low, a.low.mantissa < 0n ? b.low : b.high, false),
      high: this.over(a.high, a.high.mantissa > 0n ? b.low : b.high, true),
    };
  }

  /** A function at one point of its domain. MPFR rounds correctly and says which way, which gives both ends. */
  at(name: MpfrFunction, ...args: End[]): Interval {
    const angleBits = name === 'sin' || name === 'cos' ? Math.max(0, args[0].top) : 0;
    this.work += ((this.precision + angleBits) / 16) * (name.startsWith('erf') ? 8 : 1.5);
    const isTail = name === 'erfc' && args[0].top > 2;
    const precision = isTail ? Math.min(this.precision, TAIL_PRECISION) : this.precision;
    const { value, excess } = mpfrRounded(name, precision, ...args.map(extended));
    if (value === 'nan') throw new RangeError(`${name} has no value here`);
    const sign = value === '-inf' || value === '-0' ? -1n : 1n;
    const ordered = (a: End, b: End): Interval => ({ low: lesser(a, b), high: greater(a, b) });
    if (value === 'inf' || value === '-inf')
      return ordered(end(sign, excess ? FARTHEST : Infinity), end(sign, Infinity));
    if (value === '-0' || value.mantissa === 0n) return ordered(ZERO, excess ? end(sign, -FARTHEST) : ZERO);
    const { mantissa, exponent } = value;
    return {
      low: this.rounded(excess > 0 ? mantissa - 1n : mantissa, exponent, false),
      high: this.rounded(excess < 0 ? mantissa + 1n : mantissa, exponent, true),
    };
  }

  /** A function that only rises or only falls over the interval. */
  monotonic(name: MpfrFunction, a: Interval): Interval {
    const first = this.at(name, a.low);
    return isPoint(a) ? first : hull(first, this.at(name, a.high));
  }
}
