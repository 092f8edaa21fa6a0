import {
  bits,
  concat,
  fixed,
  Fixed,
  pow2,
  range,
  rom,
  select,
  shiftLeft,
  signed,
  unsigned,
  uq,
  type Bits,
} from '../../dsl/index.js';
import { normalise } from '../functions/arctangent/normalise.js';
import { FRACTION, LOGARITHM } from './operators.js';
import { HALF, isFunction, Q31, type Job } from './signals.js';

/** The powers of two that LOG and EXP take out have odd exponents from -31 to 31: this many digits of +-1. */
const EXPONENT_DIGITS = 5;
/** How many of them are known after `measure`, and after `reduceFurther`. */
const [MEASURED_DIGITS, FURTHER_DIGITS] = [1, 3];

/** The engine's state. The shift-add operator's y is z. */
export type Registers = { readonly x: Fixed; readonly y: Fixed; readonly z: Fixed };

/** What kind of job is running. */
export type Kind = Readonly<Record<'rotation' | 'polar' | 'atan' | 'log' | 'exp' | 'swapped', Bits>>;

export type Arguments = Readonly<Record<'arg1' | 'arg2' | 'scale', Fixed>>;

export const kindOf = (func: Bits): Kind => ({
  rotation: isFunction(func, 'COS', 'SIN'),
  polar: isFunction(func, 'PHASE', 'MODULUS'),
  atan: isFunction(func, 'ATAN'),
  log: isFunction(func, 'LOG'),
  exp: isFunction(func, 'EXP'),
  swapped: isFunction(func, 'SIN', 'PHASE'),
});

export function argumentsOf(job: Job): Arguments {
  const first = select(job.head, job.word1, job.word0);
  const [low, high] = [first.bottom(HALF), first.top(HALF)].map((half) => signed(half, HALF - 1));
  const second = select(job.two_arguments, signed(job.word1, Q31.fraction), Fixed.ofUnits(Q31.max, Q31.fraction));
  return {
    arg1: select(job.packed_arguments, low, signed(first, Q31.fraction)),
    arg2: select(job.packed_arguments, high, second),
    scale: unsigned(job.scale),
  };
}

/** Turns by half a turn where that brings the angle within the steps' reach. */
function cordicStart({ x, y, z }: Registers, rotation: Bits): Registers {
  const angle = z.field(FRACTION, FRACTION + 1);
  const halfTurn = select(rotation, angle.msb.xor(angle.bit(FRACTION - 1)), x.isNegative());
  return {
    x: x.invertIf(halfTurn),
    y: y.invertIf(halfTurn),
    z: signed(concat(angle.msb.xor(halfTurn), angle.bottom(FRACTION)), FRACTION),
  };
}

/** Where 2^k is being taken out of an argument: what is left of z, and the digits of k so far. */
type Reduction = { readonly residual: Fixed; readonly rises: Bits };

/**
 * Takes a power of two, 2^k, out of the argument, with one row of adders for both functions. EXP divides by log 2
 * without restoring, which leaves |z| <= log 2. LOG reads k off the normaliser and starts z at k log 2, with x in
 * [1/2, 2). Where EXP's argument is beyond 32 log 2, k is at its limit and the result is 0 or overflows whatever z is.
 * A one's complement stands for the negative, which costs up to 31 last places of z in all.
 *
 * This goes on from `start` until k has `digits` digits.
 */
function reduce(start: Reduction, digits: number, biasedExponent: Bits, logOfHalf: Fixed, raising: Bits): Reduction {
  const places = range(EXPONENT_DIGITS - digits, EXPONENT_DIGITS - 1 - start.rises.width);
  return places.reduceRight(({ residual, rises }, j) => {
    const rise = select(raising, residual.isNegative(), biasedExponent.bit(j + 1)).named(`rise_${j}`);
    const reduced = residual.sub(logOfHalf.invertIf(rise.not()).shl(j)).named(`reduced_${j}`);
    return { residual: reduced.wrap(start.residual.format), rises: concat(rises, rise) };
  }, start);
}

/** The arguments, on their way to `prepare`. */
export type Measured = Reduction & {
  /** The vector, normalised by `shift` places. */
  readonly x: Fixed;
  readonly y: Fixed;
  readonly shift: Fixed;
  readonly angle: Fixed;
  readonly biasedExponent: Bits;
  readonly singular: Bits;
};

/** Normalises the vector, so that a short one has as good an angle, and begins the reduction of LOG and EXP. */
export function measure({ arg1, arg2, scale }: Arguments, kind: Kind, logOfHalf: Fixed): Measured {
  const unit = rom(scale.bits, (n) => (n === 0 ? pow2(0).sub(pow2(-Q31.fraction)) : pow2(-n)), Q31.fraction).means(
    '2^-scale',
  );
  const across = select(kind.atan, unit, arg1);
  const up = select(kind.atan, arg1, select(kind.polar, arg2, fixed(0)));
  const { x, y, shift, isZero } = normalise(across, up, Q31);
  const biasedExponent = scale.add(unsigned(shift.bits.not())).field(0, EXPONENT_DIGITS + 1);
  const whole = { residual: shiftLeft(select(kind.exp, arg1, fixed(0)), scale), rises: bits(0, 0) };
  return {
    x: x.truncate(FRACTION),
    y: y.truncate(FRACTION),
    shift,
    angle: arg1.truncate(FRACTION),
    biasedExponent,
    singular: isZero.or(kind.log.and(arg1.isNegative())),
    ...reduce(whole, MEASURED_DIGITS, biasedExponent, logOfHalf, kind.exp),
  };
}

/** More of the reduction, for a cycle that is too short for `prepare` to do all the rest. */
export const reduceFurther = (measured: Measured, kind: Kind, logOfHalf: Fixed): Reduction =>
  reduce(measured, FURTHER_DIGITS, measured.biasedExponent, logOfHalf, kind.exp);

export interface Prepared extends Registers {
  /** How far the main result must move right. Below zero, it overflows. */
  readonly places: Fixed;
  /** The vector is zero, or the argument of LOG is not positive. */
  readonly singular: Bits;
}

/** Brings the arguments into the steps' range. `shrunk` is ARG2 with the gain divided out. */
export function prepare(measured: Measured, kind: Kind, scale: Fixed, shrunk: Fixed, logOfHalf: Fixed): Prepared {
  const { x, y, shift, angle, biasedExponent, singular } = measured;
  const unturned = { x: select(kind.rotation, shrunk, x), y, z: select(kind.rotation, angle, fixed(0)) };
  const turned = cordicStart(unturned, kind.rotation);

  const { residual, rises } = reduce(measured, EXPONENT_DIGITS, biasedExponent, logOfHalf, kind.exp);
  const significand = select(biasedExponent.bit(0), x.shl(1), x).wrap(uq(1, FRACTION));
  const reduced = { x: select(kind.exp, fixed(1), significand), y: turned.y, z: residual.wrap(LOGARITHM) };
  const power = scale.add(unsigned(rises).shl(1)).sub(2 ** EXPONENT_DIGITS - 1);
  const scaledBack = select(kind.polar, shift, select(kind.rotation, fixed(0), scale));
  return { ...select(kind.log.or(kind.exp), reduced, turned), places: select(kind.exp, power, scaledBack), singular };
}
