import {
  addDigits,
  addSubModulo,
  fromBinary,
  leadingDigits,
  negatedIf,
  shiftedLeft,
  shiftedRight,
  toBinary,
  withinDigits,
  type SignedDigits,
} from '../../../dsl/blocks/signed-digit.js';
import type { Bits, Bundle, Step } from '../../../dsl/index.js';
import { bits, concat, constant, Fixed, heading, loop, LOW, signed, sum, unsigned } from '../../../dsl/index.js';
import { radiansPer, type AngleUnit } from '../../shared/angle.js';
import { stepAngle, type Vector } from '../../shared/circular.js';
import { mostOf } from './repeated-steps.js';
import type { VectoringCourse, VectoringStep } from './vectoring-errors.js';

export interface RedundantVectoringPlan extends VectoringCourse {
  /** Fraction bits of x and y. */
  readonly fraction: number;
  readonly unit: AngleUnit;
  /** Fraction bits of z. */
  readonly angleFraction: number;
  /** Whether one row of hardware takes every step. x then moves in all of them. */
  readonly folded: boolean;
}

/** The sign of w as its leading digits tell it. */
function isBelow(w: SignedDigits, step: Step<VectoringStep>): Bits {
  const fraction = mostOf(step, ({ windowFraction }) => windowFraction);
  const estimate = leadingDigits(w, fraction, fraction + mostOf(step, ({ windowInteger }) => windowInteger));
  return estimate.msb.named('below');
}

/** Drives y, kept as w = y 2^shift, to zero, and tells `record` each direction. w loses a low digit with every shift. */
function toAxis<Log extends Bundle>(
  start: Vector,
  { moving, frozen, fraction, longest }: RedundantVectoringPlan,
  empty: Log,
  record: (log: Log, below: Bits, step: Step<VectoringStep>) => Log,
): { x: Fixed; log: Log } {
  const wFraction = (step: Step<VectoringStep>): number => mostOf(step, ({ shift }) => fraction - shift);
  const advanced = (w: SignedDigits, step: Step<VectoringStep>): SignedDigits =>
    shiftedLeft(
      w,
      step.map(({ advance }) => advance),
    );

  heading('turn the vector onto the x axis in signed digits');
  const early = loop(moving, { x: fromBinary(start.x), w: fromBinary(start.y), log: empty }, ({ x, w, log }, step) => {
    const below = isBelow(w, step);
    const twice = step.map(({ shift }) => 2 * shift);
    const rest = addDigits(w, negatedIf(below.not(), shiftedRight(x, 0, wFraction(step))));
    return {
      x: withinDigits(addDigits(x, negatedIf(below, shiftedRight(w, twice, fraction))), longest),
      w: withinDigits(
        advanced(rest, step),
        mostOf(step, ({ nextBound }) => nextBound),
      ),
      log: record(log, below, step),
    };
  });

  // Once x stands still, the steps are a division by it. In binary it costs one full adder a digit and not two.
  const x = toBinary(early.x).within([0, longest]);
  const modulus = Math.max(...frozen.map(({ windowInteger }) => windowInteger));
  heading('divide y by x');
  const { log } = loop(frozen, { w: early.w, log: early.log }, ({ w, log }, step) => {
    const below = isBelow(w, step);
    const rest = addSubModulo(w, x.truncate(wFraction(step)), below.not(), modulus);
    return { w: advanced(rest, step), log: record(log, below, step) };
  });
  return { x, log };
}

/** A constant while `condition` is 1 and else zero, as wiring, so that a sum builds nothing for its zeros. */
const onlyIf = (condition: Bits, value: Fixed): Fixed =>
  unsigned(concat(...Array.from(value.min.toString(2), (digit) => (digit === '1' ? condition : LOW))), value.fraction);

/** Turns a vector with x >= 0 onto the x axis in rows with no carry chain, and adds the angle that it had to z. */
export function redundantVectoring(start: Vector, plan: RedundantVectoringPlan): Omit<Vector, 'y'> {
  const { unit, angleFraction } = plan;
  const shifts = [...plan.moving, ...plan.frozen].map(({ shift }) => shift);
  if (plan.folded) {
    // The angles, repeats included, come to less than four radians.
    const integer = Math.ceil(Math.log2(start.z.magnitude + 4 / radiansPer(unit))) + 1;
    const { x, log } = toAxis(start, plan, fromBinary(start.z), (z, below, step) => {
      const angle = step.lookup(({ shift }) => stepAngle(shift, unit), angleFraction).means('atan(2^-shift)');
      return addSubModulo(z, angle, below, integer);
    });
    return { x, z: signed(leadingDigits(log, angleFraction, integer + angleFraction), angleFraction) };
  }

  // No step reads z, so all the angles go into one tree: each is taken off, and put back twice if the vector was above.
  const { x, log } = toAxis(start, plan, bits(0, 0), (earlier, below) => concat(below.not(), earlier));
  const angles = shifts.map((shift) => constant(stepAngle(shift, unit), angleFraction));
  const allBelow = Fixed.ofUnits(-angles.reduce((units, { min }) => units + min, 0n), angleFraction);
  const z = sum([start.z, allBelow, ...angles.map((angle, k) => onlyIf(log.bit(k), angle.shl(1)))]);
  return { x, z };
}
