import { describe, expect, test } from 'vitest';
import { ExactReference } from '../../../sim-tests/golden/exact-reference.js';
import { Random } from '../../../sim-tests/random.js';
import { defineModule, Fixed, parseFloatFormat, parseFormat, Simulator } from '../../index.js';
import { fixedToFloat, floatConvert } from './convert.js';
import { floatAdd, floatSub } from './float-add.js';
import { floatDiv, floatSqrt } from './float-divide.js';
import { floatFma } from './float-fma.js';
import { floatMul } from './float-multiply.js';
import { restoringDivide, restoringRoot, serialProduct } from './recurrence.js';

const BLOCKS = [
  ['add', 2, floatAdd, {}],
  ['sub', 2, floatSub, {}],
  ['mul', 2, floatMul, {}],
  ['mul', 2, floatMul, { multiplier: serialProduct }],
  ['fma', 3, floatFma, {}],
  ['div', 2, floatDiv, {}],
  ['div', 2, floatDiv, { divider: restoringDivide }],
  ['sqrt', 1, floatSqrt, {}],
  ['sqrt', 1, floatSqrt, { rooter: restoringRoot }],
  ['convert', 1, floatConvert, {}],
];

function expectExact(name, arity, block, names) {
  const [from, to] = names.map((text) => parseFloatFormat(text) ?? parseFormat(text));
  const ports = ['in_x', 'in_y', 'in_z'].slice(0, arity);
  const { netlist } = defineModule({
    name: 'm',
    inputs: { ...Object.fromEntries(ports.map((port) => [port, from.width])), mode: 3 },
    outputs: { result: to.width, flags: 5 },
    body: (pins) =>
      block(
        ports.map((port) => pins[port]),
        from,
        { to, rounding: pins.mode },
      ),
  });
  const outputs = { out_result: to, out_flags: undefined };
  const reference = new ExactReference({ function: name, inputs: { in_x: from }, outputs, rounding: 'dynamic' });
  const [simulator, random] = [new Simulator(netlist), new Random(1)];
  for (let round = 0; round < 600; round++) {
    const word = [...ports.map(() => random.bits(from.width)), random.bits(3)];
    [...ports, 'mode'].forEach((port, i) => simulator.set(port, word[i]));
    const [got, wanted] = [[simulator.get('result'), simulator.get('flags')], reference.exactResults(word)];
    if (String(got) !== String(wanted)) expect(got, word.map((each) => each.toString(16)).join(' ')).toEqual(wanted);
  }
}

describe.each(BLOCKS)('%s of %i', (name, arity, block, kernel) => {
  test.each([
    ['e3m2', 'e3m2'],
    ['e4m3fn', 'e4m3fn'],
    ['e3m3', 'e5m9'],
    ['e4m4', 'e3m2'],
    ['e3m4', 'e4m2'],
    ['e4m2', 'e3m6'],
    ['e4m3', 'q3.4'],
    ['e3m3', 'uq2.9'],
    ['f32', 'f32'],
  ])('gives the bits and flags of IEEE 754, from %s to %s', (...names) =>
    expectExact(name, arity, (operands, from, options) => block(...operands, from, { ...options, ...kernel }), names),
  );
});

test.each([
  ['q5.7', 'e3m3'],
  ['uq12.0', 'e4m3fn'],
  ['q1.7', 'f16'],
  ['uq0.12', 'e3m2'],
])('%s becomes %s', (...names) =>
  expectExact(
    'convert',
    1,
    ([x], from, { to, rounding }) => fixedToFloat(Fixed.fromBits(x, from), to, rounding),
    names,
  ),
);
