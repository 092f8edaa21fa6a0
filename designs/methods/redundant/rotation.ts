import {
  addDigits,
  fromBinary,
  namedDigits,
  negatedIf,
  shiftedRight,
  toBinary,
  withinDigits,
  type SignedDigits,
} from '../../../dsl/blocks/signed-digit.js';
import { heading, loop, minus, total, type Bits, type Fixed, type Term } from '../../../dsl/index.js';
import type { Vector } from '../../shared/circular.js';
import { directionsOf, type Rotation, type Zeroing } from './zeroing.js';

export interface RotatorSteps {
  readonly zeroing: Zeroing;
  /**
   * Unrolled, the rotations with shifts past this are taken at once. An iterative core has none: there x and y travel
   * with the angle, through the same loop.
   */
  readonly lastRow: number | undefined;
  /** Fraction bits of x and y. */
  readonly fraction: number;
}

export interface RotatorPlan extends RotatorSteps {
  /** No coordinate's magnitude ever passes this. */
  readonly length: number;
}

type Digits = { readonly x: SignedDigits; readonly y: SignedDigits };

/** One rotation, or two multiplied out, so that their shifters work side by side and not one after the other. */
function turn(vector: Digits, rotations: readonly Rotation[], { fraction, length }: RotatorPlan): Digits {
  const [first] = rotations;
  const second = rotations.at(1);
  const coordinate = (own: 'x' | 'y', other: 'x' | 'y', subtracts: (clockwise: Bits) => Bits): SignedDigits => {
    const cross = namedDigits(`${other}_shifted`, shiftedRight(vector[other], first.shift, fraction));
    const firstTerm = namedDigits(`${own}_term`, negatedIf(subtracts(first.clockwise), cross));
    if (!second) return withinDigits(addDigits(vector[own], firstTerm), length);

    const secondTerm = negatedIf(subtracts(second.clockwise), shiftedRight(cross, 1, fraction));
    const crossTerms = namedDigits(`${own}_terms`, addDigits(firstTerm, secondTerm));
    const bothShifts = first.shift.map((k) => 2 * k + 1);
    const alike = first.clockwise.xor(second.clockwise).not();
    const ownTerm = negatedIf(alike, shiftedRight(vector[own], bothShifts, fraction));
    const scaled = namedDigits(`${own}_scaled`, addDigits(vector[own], ownTerm));
    return withinDigits(addDigits(scaled, crossTerms), length);
  };
  return {
    x: namedDigits(
      'x',
      coordinate('x', 'y', (clockwise) => clockwise.not()),
    ),
    y: namedDigits(
      'y',
      coordinate('y', 'x', (clockwise) => clockwise),
    ),
  };
}

/**
 * Turns (x, y) by z, at most an eighth of a turn, in rows with no carry chain. Each coordinate comes as terms still to
 * be summed, so that the caller's rounding can join that sum.
 */
export function redundantRotation(start: Vector, plan: RotatorPlan): Record<'x' | 'y', (Fixed | Term)[]> {
  const { zeroing, lastRow, length } = plan;
  const digits = { x: fromBinary(start.x), y: fromBinary(start.y) };
  if (lastRow === undefined) {
    const { x, y } = zeroing.run(start.z, digits, (vector, rotations) => turn(vector, rotations, plan));
    return { x: [x.plus, minus(x.minus)], y: [y.plus, minus(y.minus)] };
  }

  const directions = directionsOf(zeroing, start.z);
  const rotations = zeroing.steps.flat().map((shift, k) => ({ shift, clockwise: directions.bit(k) }));
  const rows = rotations.filter(({ shift }) => shift <= lastRow);
  heading('turn the vector in signed digits');
  const turned = loop(rows, digits, (vector, row) =>
    turn(vector, [{ clockwise: row.pick(({ clockwise }) => clockwise), shift: row.map(({ shift }) => shift) }], plan),
  );

  // The late rotations all shift the same x and y. In binary, those cost one full adder a bit and not two.
  const x = toBinary(turned.x).within(length);
  const y = toBinary(turned.y).within(length);
  heading('take the last steps at once');
  const late = rotations.slice(rows.length);
  return {
    x: [x, ...late.map(({ clockwise, shift }) => y.invertIf(clockwise.not()).shr(shift))],
    y: [y, ...late.map(({ clockwise, shift }) => x.invertIf(clockwise).shr(shift))],
  };
}

export interface RotatorErrors {
  /** What an error of 1 in both start coordinates can grow to in one coordinate. */
  readonly growth: number;
  /** In one coordinate, from the digits that the shifts drop. */
  readonly truncation: number;
  /** In one coordinate of a vector of length 1, from taking the late rotations at once. */
  readonly merging: number;
}

/**
 * Later steps scale an error by their gain and turn it by at most t, the sum of their 2^-shift, and
 * |cos t| + |sin t| <= min(sqrt 2, 1 + t). A step of one rotation drops digits once, and one of two three times.
 *
 * The merged rotations multiply by 1 + js with |s| <= t. That is longer than 1 by 0 to t^2 / 2, of which the gain that
 * is divided out covers the mean, and it turns by atan s, which is within t^3 / 2 of the sum of their angles.
 */
export function rotatorErrors({ zeroing, lastRow, fraction }: RotatorSteps): RotatorErrors {
  const rotations = zeroing.steps.flat();
  const steps = lastRow === undefined ? zeroing.steps : rotations.map((shift) => [shift]);
  let [gain, turned, dropped] = [1, 0, 0];
  const growth = (): number => gain * Math.min(Math.SQRT2, 1 + turned);
  for (const shifts of steps.toReversed()) {
    if (shifts[0] <= (lastRow ?? Infinity)) dropped += (2 ** shifts.length - 1) * growth();
    for (const shift of shifts) [gain, turned] = [gain * Math.sqrt(1 + 4 ** -shift), turned + 2 ** -shift];
  }
  const late = rotations.filter((shift) => shift > (lastRow ?? Infinity));
  const t = total(late.map((shift) => 2 ** -shift));
  const mean = total(late.map((shift) => 4 ** -shift / 2));
  return {
    growth: growth(),
    // The late terms are negated by one's complement, which adds t last places.
    truncation: (dropped + t) * 2 ** -fraction,
    merging: Math.max(t ** 2 / 2 - mean, mean) + t ** 3,
  };
}
