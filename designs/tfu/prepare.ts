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

/**
 * Takes a power of two, 2^k, out of the argument, with one row of adders for both functions. EXP divides by log 2
 * without restoring, which leaves |z| <= log 2. LOG reads k off the normaliser and starts z at k log 2, with x in
 * [1/2, 2). Where EXP's argument is beyond 32 log 2, k is at its limit and the result is 0 or overflows whatever z is.
 * A one's complement stands for the negative, which costs up to 31 last places of z in all.
 */
function shiftAddStart(
  { arg1, scale }: Arguments,
  normalised: { x: Fixed; shift: Fixed },
  logOfHalf: Fixed,
  raising: Bits,
): { x: Fixed; z: Fixed; places: Fixed } {
  const biasedExponent = scale.add(unsigned(normalised.shift.bits.not())).field(0, EXPONENT_DIGITS + 1);
  const start = { residual: shiftLeft(select(raising, arg1, fixed(0)), scale), rises: bits(0, 0) };
  const { residual, rises } = range(0, EXPONENT_DIGITS - 1).reduceRight(({ residual, rises }, j) => {
    const rise = select(raising, residual.isNegative(), biasedExponent.bit(j + 1)).named(`rise_${j}`);
    const reduced = residual.sub(logOfHalf.invertIf(rise.not()).shl(j)).named(`reduced_${j}`);
    return { residual: reduced.wrap(start.residual.format), rises: concat(rises, rise) };
  }, start);
  const significand = select(biasedExponent.bit(0), normalised.x.shl(1), normalised.x);
  return {
    x: select(raising, fixed(1), significand.wrap(uq(1, FRACTION))),
    z: residual.wrap(LOGARITHM),
    places: scale.add(unsigned(rises).shl(1)).sub(2 ** EXPONENT_DIGITS - 1),
  };
}

export interface Prepared extends Registers {
  /** How far the main result must move right. Below zero, it overflows. */
  readonly places: Fixed;
  /** The vector is zero, or the argument of LOG is not positive. */
  readonly singular: Bits;
}

/**
 * Brings the arguments into the steps' range. A vector is normalised, so that a short one has as good an angle.
 * `shrunk` is ARG2 with the gain divided out.
 */
export function prepare(args: Arguments, kind: Kind, shrunk: Fixed, logOfHalf: Fixed): Prepared {
  const { arg1, arg2, scale } = args;
  const unit = rom(scale.bits, (n) => (n === 0 ? pow2(0).sub(pow2(-Q31.fraction)) : pow2(-n)), Q31.fraction).means(
    '2^-scale',
  );
  const across = select(kind.atan, unit, arg1);
  const up = select(kind.atan, arg1, select(kind.polar, arg2, fixed(0)));
  const { shift, isZero, ...vector } = normalise(across, up, Q31);
  const [x, y] = [vector.x, vector.y].map((coordinate) => coordinate.truncate(FRACTION));

  const unturned = { x: select(kind.rotation, shrunk, x), y, z: select(kind.rotation, arg1, fixed(0)) };
  const turned = cordicStart(unturned, kind.rotation);
  const reduced = shiftAddStart(args, { x, shift }, logOfHalf, kind.exp);
  const scaledBack = select(kind.polar, shift, select(kind.rotation, fixed(0), scale));
  return {
    ...select(kind.log.or(kind.exp), { x: reduced.x, y: turned.y, z: reduced.z }, turned),
    places: select(kind.exp, reduced.places, scaledBack),
    singular: isZero.or(kind.log.and(arg1.isNegative())),
  };
}
