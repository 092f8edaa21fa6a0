import {
  bits,
  cheapestPlan,
  concat,
  ErrorBudget,
  Fixed,
  fixed,
  heading,
  loop,
  LOW,
  q,
  range,
  round,
  saturate,
  select,
  signed,
  type Bits,
} from '../../../dsl/index.js';
import { bitsFor } from '../../functions/exponential/kernel.js';
import type { Design, Designer, Spec } from '../../shared/design.js';
import { quotientFor, type Operands } from './quotient.js';

/** Whether x y ends in exactly `zeros` zero bits. The zeros at the ends of two factors add up. */
function productEndsIn(zeros: number, x: Bits, y: Bits): Bits {
  const lowestOneAt = (word: Bits, place: number): Bits =>
    place === 0 ? word.bit(0) : word.bit(place).and(word.bottom(place).any().not());
  const places = range(0, zeros).filter((place) => place < x.width && zeros - place < y.width);
  return places.reduce((found, place) => found.or(lowestOneAt(x, place).and(lowestOneAt(y, zeros - place))), LOW);
}

/** y + x (+-2^-1 +- 2^-2 ...), with a plus for each 1 of z from its top bit down. Each term is rounded to `fraction` bits. */
export type LinearRotation = (x: Fixed, start: { y: Fixed; z: Bits }, fraction: number) => Fixed;

const linearRotation: LinearRotation = (x, start, fraction) =>
  loop(range(1, start.z.width), start, ({ y, z }, i) => ({
    y: y.addSub(x.shr(i), { subtract: z.msb.not(), roundTo: fraction }),
    z: concat(z.bottom(z.width - 1), LOW),
  })).y;

/**
 * Linear rotation: y' = y + d x 2^-i, z' = z - d 2^-i. The step angles are powers of two, so the directions are the
 * bits of z in offset binary, and z only shifts. All w of its bits, as +-2^-1 ... +-2^-w, add up to z + 2^-w, and the
 * start value takes that back. Leaving out the steps after n costs at most 2^-n - 2^-w of x.
 *
 * For one multiplier those errors lean one way, and would take the ties with them. So the operands say when the product
 * is a tie. A faithful y is then strictly between its two neighbours, and goes to the even one.
 */
function productBy(
  rotation: LinearRotation,
  { inputs, outputs, maxError }: Spec<Operands, 'out_result'>,
): Design<Operands, 'out_result'> {
  const [input, output] = [inputs.in_x, outputs.out_result];
  const { width } = input;
  // The multiplier is its middle plus z times `radius`, with z in [-1, 1).
  const radiusBits = input.integer - 1;
  const largest = 2 ** (input.magnitudeBits + radiusBits);
  const exactFraction = 2 * input.fraction + 1;
  const spent = new ErrorBudget(output.fraction).chargeUlps('final rounding', 0.5);
  const fewest = Math.min(width, Math.max(1, bitsFor({ spent, maxError }, largest)));
  const coarsest = Math.min(exactFraction, bitsFor({ spent, maxError }));
  const plan = cheapestPlan(
    maxError,
    { steps: [fewest, Math.min(width, fewest + 3)], fraction: [coarsest, Math.min(exactFraction, coarsest + 10)] },
    ({ steps, fraction }) => {
      // Step i is exact while its shifted x ends at or above the last place. The start value is rounded too.
      const inexact = range(1, steps).filter((i) => input.fraction - radiusBits + i > fraction).length;
      const budget = spent
        .charge('steps left out', largest * (2 ** -steps - 2 ** -width))
        .charge('rounded shifts', fraction < exactFraction ? (inexact + 1) * 2 ** -(fraction + 1) : 0);
      return { steps, fraction, budgets: [budget], cost: steps * (Math.log2(largest) + fraction + 2) };
    },
  );
  const { steps, fraction } = plan;
  const dropped = 2 * input.fraction - output.fraction;
  const findsTies = dropped > 0 && fraction > output.fraction && plan.budgets[0].ulps > 0.5 && plan.budgets[0].ulps < 1;
  return {
    body({ in_x, in_y }) {
      heading('add or subtract x for each bit of y');
      const x = in_x.shl(radiusBits);
      const middle = input.signed ? fixed(0) : x;
      const word = in_y.toBits(input);
      const offsetBinary = concat(input.signed ? word.msb.not() : word.msb, word.bottom(width - 1));
      const isTie = findsTies ? productEndsIn(dropped - 1, in_x.toBits(input), word) : LOW;
      const start = { y: round(middle.sub(x.shr(width)), fraction), z: offsetBinary.top(steps) };
      const y = rotation(x, start, fraction);
      if (!findsTies) return { out_result: saturate(round(y, output.fraction), output) };
      const below = y.field(fraction, fraction - output.fraction - 1).any();
      const [half, odd] = [y.field(output.fraction + 1, 1), y.field(output.fraction, 1)];
      const roundUp = select(isTie, odd, half.and(below.or(odd)));
      const rounded = y.truncate(output.fraction).add(Fixed.ofUnits(0n, output.fraction), { carry: roundUp });
      return { out_result: saturate(rounded, output) };
    },
    budgets: { out_result: plan.budgets[0] },
    parameters: { steps, vectorFractionBits: fraction },
  };
}

export const mulFrom =
  (rotation: LinearRotation): Designer =>
  (spec) =>
    productBy(rotation, spec);

export const cordicMul = mulFrom(linearRotation);

/**
 * Linear vectoring, with the remainder doubled at each step in place of halving the divisor, so that it stays exact
 * and a short divisor needs no normaliser. While |remainder| <= |divisor|, n directions +-2^-i are within 2^-n of the
 * quotient, and as bits they are that sum less 2^-n: the quotient rounded down. One more bit than the result rounds it;
 * a remainder of 0 before that bit is a tie, which goes to the even neighbour.
 */
export function cordicDiv(spec: Spec<Operands, 'out_result'>): Design<Operands, 'out_result'> {
  const input = spec.inputs.in_x;
  const { top, fraction, budget, clamped } = quotientFor(spec);
  const steps = top + fraction + 2;
  const word = q(input.magnitudeBits + 2, input.fraction + top);
  return {
    body({ in_x: dividend, in_y: divisor }) {
      heading('check for overflow');
      const opposite = (value: Fixed): Bits => value.isNegative().xor(divisor.isNegative());
      const towardZero = (value: Fixed): Fixed => value.addSub(divisor, { subtract: opposite(value).not() });
      const scaled = dividend.shr(top);
      const overflow = towardZero(scaled).isNegative().xor(scaled.isNegative()).not();
      const negative = opposite(scaled);

      heading('drive the remainder to zero');
      const start = { remainder: scaled.wrap(word), directions: bits(0, steps - 1) };
      const { remainder, directions } = loop(steps - 1, start, ({ remainder, directions }) => ({
        remainder: towardZero(remainder.shl(1)).wrap(word),
        directions: concat(directions.bottom(steps - 2), opposite(remainder).not()),
      }));
      heading('round and clamp');
      const digits = concat(negative, directions.bottom(steps - 2));
      const roundUp = select(remainder.isZero(), digits.bit(0), opposite(remainder).not());
      const rounded = signed(digits, fraction).add(Fixed.ofUnits(0n, fraction), { carry: roundUp });
      return { out_result: clamped(rounded, dividend, { overflow, negative }) };
    },
    budgets: { out_result: budget },
    parameters: { steps: steps - 1 },
  };
}
