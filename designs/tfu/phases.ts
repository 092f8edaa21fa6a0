import { bits, concat, fixed, Fixed, pow2, q, range, rom, saturate, select, shiftLeft } from '../../dsl/index.js';
import { shiftRight, signed, unsigned, uq, type Bits } from '../../dsl/index.js';
import { normalise } from '../reduction/normalise.js';
import { ANGLE, COORDINATE, FRACTION, LOGARITHM } from './operators.js';
import { isFunction, WORD, type Job } from './signals.js';

// What the engine does to its three registers before the steps and after them.

const Q31 = q(1, WORD - 1);
const HALF = WORD / 2;

/** The powers of two that LOG and EXP take out have odd exponents from -31 to 31, written in this many digits of +-1. */
export const EXPONENT_DIGITS = 5;
const MOST_EXPONENT = 2 ** EXPONENT_DIGITS - 1;

export type Registers = { readonly x: Fixed; readonly y: Fixed; readonly z: Fixed };

/** What kind of job is running. */
export type Kind = Readonly<Record<'rotation' | 'polar' | 'atan' | 'log' | 'exp' | 'swapped', Bits>>;

export const kindOf = (func: Bits): Kind => ({
  rotation: isFunction(func, 'COS', 'SIN'),
  polar: isFunction(func, 'PHASE', 'MODULUS'),
  atan: isFunction(func, 'ATAN'),
  log: isFunction(func, 'LOG'),
  exp: isFunction(func, 'EXP'),
  swapped: isFunction(func, 'SIN', 'PHASE'),
});

export interface Fetched extends Registers {
  /** The places by which (x, y) was scaled up. */
  readonly shift: Fixed;
  /** The vector is zero, or the argument of LOG is not positive. */
  readonly undefinedResult: Bits;
}

/** Puts the arguments in their registers. A vector is normalised, so that a short one has as good an angle. */
export function fetch(job: Job, kind: Kind): Fetched {
  const [low, high] = [job.word1.bottom(HALF), job.word1.top(HALF)].map((half) => signed(half, HALF - 1));
  const second = select(job.two_arguments, signed(job.word2, Q31.fraction), Fixed.ofUnits(Q31.max, Q31.fraction));
  const arg1 = select(job.packed_arguments, low, signed(job.word1, Q31.fraction));
  const arg2 = select(job.packed_arguments, high, second);
  const unit = rom(job.scale, (n) => (n === 0 ? pow2(0).sub(pow2(-Q31.fraction)) : pow2(-n)), Q31.fraction);
  const across = select(kind.atan, unit, arg1);
  const up = select(kind.atan, arg1, select(kind.log, fixed(0), arg2));
  const { x, y, shift, isZero } = normalise(across, up, Q31);
  return {
    x: select(kind.rotation, arg2, x).truncate(FRACTION),
    y: select(kind.rotation, fixed(0), y).truncate(FRACTION),
    z: select(kind.rotation.or(kind.exp), arg1, fixed(0)),
    shift,
    undefinedResult: isZero.or(kind.log.and(arg1.isNegative())),
  };
}

/** Turns by half a turn where that brings the angle within reach. `shrunk` is x with the gain divided out. */
export function prepareCordic({ x, y, z }: Registers, shrunk: Fixed, kind: Kind): Registers {
  const angle = z.truncate(FRACTION).wrap(ANGLE).bits;
  const halfTurn = select(kind.rotation, angle.msb.xor(angle.bit(FRACTION - 1)), x.isNegative());
  return {
    x: select(kind.rotation, shrunk, x).invertIf(halfTurn),
    y: y.invertIf(halfTurn),
    z: signed(concat(angle.msb.xor(halfTurn), angle.bottom(FRACTION)), FRACTION),
  };
}

/**
 * Takes a power of two, 2^k, out of the argument, with one row of adders for both functions. EXP divides by
 * log 2 without restoring, which leaves |z| <= log 2. LOG reads k off the normaliser and starts z at k log 2, with x in
 * [1/2, 2). Where EXP's argument is beyond 32 log 2, k is at its limit and the result is 0 or overflows whatever z is.
 */
export function prepareShiftAdd(
  { x, z }: Registers,
  { scale, shift, logOfHalf }: Record<'scale' | 'shift' | 'logOfHalf', Fixed>,
  kind: Kind,
): { x: Fixed; z: Fixed; places: Fixed } {
  const biasedExponent = scale.add(unsigned(shift.bits.not())).field(0, EXPONENT_DIGITS + 1);
  let residual = shiftLeft(z.wrap(Q31), scale);
  let halvings = bits(0, 0);
  for (const j of range(0, EXPONENT_DIGITS - 1).reverse()) {
    const raise = select(kind.exp, residual.isNegative(), biasedExponent.bit(j + 1));
    const reduced = residual.addSub(logOfHalf.shl(j), { subtract: raise });
    residual = reduced.wrap(q(8, Q31.fraction));
    halvings = concat(halvings, raise);
  }
  const significand = select(biasedExponent.bit(0), x.shl(1), x).wrap(uq(1, FRACTION));
  return {
    x: select(kind.exp, fixed(1), significand),
    z: residual.wrap(LOGARITHM),
    places: scale.add(unsigned(halvings).shl(1)).sub(MOST_EXPONENT),
  };
}

export interface Finishing {
  /** x with the gain divided out. */
  readonly shrunk: Fixed;
  /** How far the main result moves right. Below zero, it overflows. */
  readonly places: Fixed;
  readonly undefinedResult: Bits;
  readonly packed: Bits;
}

/** The words for RDATA: scaled, rounded if they are q1.15, and saturated, except that a phase wraps. */
export function finish({ x, y, z }: Registers, kind: Kind, job: Finishing): { first: Bits; second: Bits } {
  const { shrunk, places, undefinedResult, packed } = job;
  const half = select(packed, Fixed.ofUnits(1n, HALF), fixed(0));
  const unscaled = select(kind.polar, shrunk, select(kind.atan.or(kind.log), z, x));
  const scaled = shiftRight(unscaled, places.wrap(uq(places.width - 1))).truncate(Q31.fraction);
  const noLogarithm = kind.log.and(undefinedResult);
  const main = select(noLogarithm, fixed(-1), select(places.isNegative(), fixed(1), scaled.add(half)));

  const phase = select(undefinedResult.or(kind.polar.not()), fixed(0), z.truncate(FRACTION).wrap(ANGLE));
  const other = select(kind.rotation, y.wrap(COORDINATE), phase).add(half);
  const mainWord = saturate(main, Q31).toBits(Q31);
  const otherWord = select(kind.rotation, saturate(other, Q31), other.wrap(Q31)).toBits(Q31);

  const first = select(kind.swapped, otherWord, mainWord);
  const second = select(kind.swapped, mainWord, otherWord);
  return { first: select(packed, concat(second.top(HALF), first.top(HALF)), first), second };
}
