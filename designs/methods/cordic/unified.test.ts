import { describe, expect, test } from 'vitest';
import { evaluate, generate } from '../../../api/index.js';
import { range, total } from '../../../dsl/index.js';
import { Random } from '../../../sim-tests/random.js';
import { expectClaimsHold, expectFaithful } from '../../../sim-tests/suites/support.js';

const cordic = (name, options) => generate({ function: name, method: 'cordic', arch: 'combinational', ...options });

test.each([
  ['sinhcosh', 'q2.15', 'q18.16'],
  ['atanh', 'q4.15', 'q4.16'],
  ['exp', 'q3.15', 'q18.16'],
  ['exp2', 'q2.15', 'q18.16'],
  ['log', 'q5.15', 'q5.16'],
  ['log2', 'q5.15', 'q5.16'],
  ['sqrt', 'q1.15', 'q9.16'],
  ['mul', 'q2.15', 'q32.16'],
  ['div', 'q3.15', 'q18.16'],
])('%s gives %s from q1.15, and a faithful %s from q16.16', async (name, narrow, wide) => {
  const cores = ['q1.15', 'q16.16'].map((format) => cordic(name, { format }));
  expect(cores.map(({ manifest }) => manifest.outputs[0].format)).toEqual([narrow, wide]);
  await expectFaithful(cores[1], { count: 1000 });
  expectClaimsHold(cores[1], 200);
});

describe('in q8.8', () => {
  const [LEAST, MOST] = ['-128', '127.99609375'];
  const results = (name, inputs) =>
    evaluate(cordic(name, { format: 'q8.8', outFormat: 'q8.8' }), inputs).flatMap(({ outputs }) => outputs);

  test.each([
    ['exp', [0], ['1']],
    ['exp2', [-8, -1, 6], ['0.00390625', '0.5', '64']],
    ['log', [1], ['0']],
    ['log2', ['0x0001', 64], ['-8', '6']],
    ['sqrt', [0, '0x0001', 121], ['0', '0.0625', '11']],
    ['sinhcosh', [0], ['0', '1']],
    ['mul', [-1.5, 3.25], ['-4.875']],
    ['div', ['0x0003', '0xffff', -128, 1], ['-3', '-128']],
    // Results that do not fit.
    ['exp', [5, MOST, LEAST], [MOST, MOST, '0']],
    ['sinhcosh', [-6, LEAST], [LEAST, MOST, LEAST, MOST]],
    ['mul', [LEAST, LEAST, LEAST, 2], [MOST, LEAST]],
    ['div', [LEAST, -1], [MOST]],
    // Poles, and inputs outside the domain.
    ['log', [0, -1, LEAST], [LEAST, LEAST, LEAST]],
    ['log2', [0, '0xffff'], [LEAST, LEAST]],
    ['sqrt', ['0xffff', LEAST], ['0', '0']],
    ['atanh', [1, 2.5, -1, LEAST], [MOST, MOST, LEAST, LEAST]],
    ['div', [1, 0, '0xffff', 0, 0, 0], [MOST, LEAST, '0']],
  ])('%s of %j is %j, and the golden model agrees', (name, inputs, expected) => {
    const outputs = results(name, inputs);
    expect(outputs.map(({ value }) => value)).toEqual(expected);
    for (const { errorUlps } of outputs) expect(Math.abs(errorUlps)).toBeLessThan(2 ** -20);
  });
});

describe.each(['combinational', 'iterative'])('%s', (arch) => {
  // The mean of this many roundings scatters by 0.005 ulp.
  const COUNT = 3000;

  test.each([
    ...['polar', 'hypot', 'atan2', 'sinhcosh', 'atanh', 'exp', 'mul', 'div'].map((name) => [name, 'q1.15']),
    ...['polar', 'log', 'sqrt'].map((name) => [name, 'uq4.12']),
  ])('%s in %s has no mean error', (name, format) => {
    const core = cordic(name, { format, arch });
    const random = new Random(1);
    const words = evaluate(
      core,
      range(1, COUNT * core.manifest.inputs.length).map(() => random.bits(16)),
    );
    core.manifest.outputs.forEach((_, port) => {
      const mean = total(words.map(({ outputs }) => outputs[port].errorUlps)) / COUNT;
      expect(Math.abs(mean)).toBeLessThan(0.02);
    });
  });
});

test.each(['sincos', 'rotate', 'polar', 'exp', 'mul'])('%s leaves no product to the DSP slices', (name) => {
  const { cells } = cordic(name, { target: 'xc7' }).core.netlist;
  expect(cells.filter(({ operation }) => operation.op === 'multiply')).toEqual([]);
});
