import { expect, test } from 'vitest';
import { checkClaims, defineModule, HIGH, q, range, signed, Simulator, unsigned, uq } from '../index.js';
import type { Description, Fixed } from '../index.js';
import { addDigits, addSubModulo, fromBinary, leadingDigits, shiftedRight } from './signed-digit.js';
import { toBinary, withinDigits, type SignedDigits } from './signed-digit.js';

const WORD = uq(3, 1);
const RESULT = q(7, 1);

type Compute = (a: SignedDigits, b: Fixed, c: Fixed) => Fixed;

const describing = (compute: Compute): Description => ({
  name: 'm',
  inputs: { word: 14 },
  outputs: { y: RESULT },
  body({ word }) {
    const bits = 'bits' in word ? word.bits : word;
    const [plus, minus] = [0, 4].map((low) => unsigned(bits.slice(low + 3, low), WORD.fraction));
    return { y: compute({ plus, minus }, signed(bits.slice(10, 8), 1), unsigned(bits.slice(13, 11))) };
  },
});

/** The cases in which `holds` fails, among all spellings of a four-digit a and all values of b and c. */
function failures(compute: Compute, holds: (y: number, a: number, b: number, c: number) => boolean): number[] {
  const simulator = new Simulator(defineModule(describing(compute)).netlist);
  return range(0, 2 ** 14 - 1).filter((word) => {
    simulator.set('word', BigInt(word));
    const y = Number(RESULT.decode(simulator.get('y'))) / 2;
    return !holds(y, ((word & 15) - ((word >> 4) & 15)) / 2, ((word << 21) >> 29) / 2, word >> 11);
  });
}

test('a sum is exact', () => {
  const compute: Compute = (a, b, c) => toBinary(addDigits(addDigits(a, { plus: c, minus: a.plus }), fromBinary(b)));
  const withPlus: Compute = (a, b, c) => compute(a, b, c).add(a.plus).wrap(RESULT);
  expect(failures(withPlus, (y, a, b, c) => y === a + b + c)).toEqual([]);
});

test('a binary number is added or subtracted modulo a power of two', () => {
  const compute: Compute = (a, b, c) => toBinary(addSubModulo(a, b, c.bits.bit(0), 2));
  expect(failures(compute, (y, a, b, c) => (y - (c % 2 ? a - b : a + b)) % 4 === 0)).toEqual([]);
});

test('a shift and a window are both off by less than their last place', () => {
  const shifted: Compute = (a) => toBinary(shiftedRight(a, 2, 1));
  expect(failures(shifted, (y, a) => Math.abs(y - a / 4) < 0.5)).toEqual([]);
  const window: Compute = (a) => signed(leadingDigits(a, 0, 2));
  expect(failures(window, (y, a) => a < -2 || a > 1 || Math.abs(y - a) < 1)).toEqual([]);
});

test.each([0.5, 1, 1.5, 2])('dropping the leading digits keeps every value up to %d', (bound) => {
  const compute: Compute = (a) => {
    const kept = withinDigits(a, bound);
    expect(kept.plus.magnitude).toBeLessThan(4 * bound);
    return toBinary(kept);
  };
  expect(failures(compute, (y, a) => Math.abs(a) > bound || y === a)).toEqual([]);
});

test('a bound on signed digits is a claim that can be checked', () => {
  const description = describing((a) => toBinary(addSubModulo(withinDigits(a, 2), a.plus, HIGH, 2)));
  expect(() => checkClaims(description, [[0x8cn]])).not.toThrow();
  expect(() => checkClaims(description, [[0x8dn]])).toThrow('2.5 is not within [-2, 2]');
});
