import type { Bits, Bundle, Description, Fixed } from '../../dsl/index.js';
import { loop, q, range, select, signed, Step, uq } from '../../dsl/index.js';
import { microRotation } from '../methods/cordic/micro-rotation.js';
import { digitToOne, shiftAddStep, type Pair, type Sign } from '../methods/shift-add/step.js';
import { stepAngle, type Vector } from '../shared/circular.js';
import { MOST_CYCLES, STEPS_PER_CYCLE, tableIndex } from './registers.js';
import { WORD } from './signals.js';

/** Fraction bits of coordinates, angles and products. */
export const FRACTION = 26;

/** Holds the gain times the longest vector, 2.33. */
export const COORDINATE = q(3, FRACTION);
/** In half turns. */
export const ANGLE = q(1, FRACTION);
export const PRODUCT = uq(2, FRACTION);
/** As fine as the table, and wide enough for log2 of the least argument. */
export const LOGARITHM = q(6, WORD - 1);

/** Of the multiplier that divides the gain out. */
export const GAIN_PRECISION = { fraction: FRACTION, maxError: 4 };

/** Fraction bits that choose an exponential's digit. */
export const COMPARED_FRACTION = 27;

export const CYCLE_BITS = Math.ceil(Math.log2(MOST_CYCLES));

/** Before step i of a logarithm, |x - 1| < 2^(LOG_WINDOW - 1 - i). */
export const LOG_WINDOW = 2;

/** Runs one cycle's steps, of a recurrence whose first is number `first`. */
function stepsOfCycle<State extends Bundle>(
  cycle: Bits,
  first: number,
  start: State,
  step: (state: State, i: Step, copy: number) => State,
): State {
  return loop(STEPS_PER_CYCLE, start, (state, { values: [copy] }) => {
    const shifts = range(0, MOST_CYCLES - 1).map((k) => first + STEPS_PER_CYCLE * k + copy);
    return step(state, new Step(shifts, cycle), copy);
  });
}

const CORDIC_IN = { cycle: CYCLE_BITS, rotating: 1, x: COORDINATE, y: COORDINATE, z: ANGLE } as const;
const CORDIC_OUT = { next_x: COORDINATE, next_y: COORDINATE, next_z: ANGLE } as const;

/** Steps 0 to 23 of Volder's rotation or vectoring, four a cycle. */
export const CORDIC_OPERATOR: Description<typeof CORDIC_IN, typeof CORDIC_OUT> = {
  name: 'cordic_operator',
  inputs: CORDIC_IN,
  outputs: CORDIC_OUT,
  body({ cycle, rotating, ...start }) {
    const { x, y, z } = stepsOfCycle<Vector>(cycle, 0, start, (vector, i) => {
      const clockwise = select(rotating, vector.z.isNegative(), vector.y.isNegative().not());
      const angle = i.lookup((k) => stepAngle(k, 'pi'), FRACTION).means('atan(2^-step), in half turns');
      const turned = microRotation(vector, clockwise, i, angle, FRACTION);
      return { x: turned.x.wrap(COORDINATE), y: turned.y.wrap(COORDINATE), z: turned.z.wrap(ANGLE) };
    });
    return { next_x: x, next_y: y, next_z: z };
  },
};

/** The table's words for one cycle. */
export const ROW_WORDS = 2 * STEPS_PER_CYCLE;
export const ROW = WORD * ROW_WORDS;

/** The logarithm of the factor with digit d, for the cycle's step number `copy`. */
export function entryOf(row: Bits, copy: number, d: Sign): Fixed {
  const lsb = WORD * tableIndex(copy + 1, d);
  return signed(row.slice(lsb + WORD - 1, lsb), WORD - 1);
}

const SHIFT_ADD_IN = { cycle: CYCLE_BITS, raising: 1, x: PRODUCT, y: LOGARITHM, row: ROW } as const;
const SHIFT_ADD_OUT = { next_x: PRODUCT, next_y: LOGARITHM } as const;

/** Steps 1 to 24 of the exponential (`raising`) or the logarithm, four a cycle. */
export const SHIFT_ADD_OPERATOR: Description<typeof SHIFT_ADD_IN, typeof SHIFT_ADD_OUT> = {
  name: 'shift_add_operator',
  inputs: SHIFT_ADD_IN,
  outputs: SHIFT_ADD_OUT,
  body({ cycle, raising, row, ...start }) {
    const { x, y } = stepsOfCycle<Pair>(cycle, 1, start, (pair, i, copy) => {
      const toOne = digitToOne(pair.x.sub(1), i, LOG_WINDOW);
      const residual = pair.y.wrap(q(2, WORD - 1));
      const negative = select(raising, residual.isNegative(), toOne.negative);
      const entry = select(negative, entryOf(row, copy, -1), entryOf(row, copy, 1));
      // The size of y's steps depends on the base, so y is measured against the table, not against 2^-i.
      const pastHalfway = residual
        .truncate(COMPARED_FRACTION)
        .ge(entry.shr(1).truncate(COMPARED_FRACTION))
        .xor(negative);
      const nonzero = select(raising, pastHalfway, toOne.nonzero);
      const stepped = shiftAddStep(pair, { nonzero, negative }, i, entry, FRACTION);
      return { x: stepped.x.wrap(PRODUCT), y: stepped.y.wrap(LOGARITHM) };
    });
    return { next_x: x, next_y: y };
  },
};
