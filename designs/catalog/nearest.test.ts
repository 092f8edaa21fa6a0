import { expect, test } from 'vitest';
import { evaluate, generate, list } from '../../api/index.js';
import { range, TARGETS } from '../../dsl/index.js';
import { wordSimulator } from '../../dsl/sim/word-simulator.js';
import { expectFaithful, expectLintClean } from '../../sim-tests/suites/support.js';

const made = (name, format, more = {}) =>
  generate({ function: name, format, rounding: 'nearest', arch: 'combinational', ...more });
const results = (core, ...inputs) => evaluate(core, inputs).map(({ outputs }) => outputs[0].value);

function everyResult({ core, contract }) {
  const simulate = wordSimulator(core);
  return range(0, 2 ** Object.values(contract.inputs)[0].width - 1).map((x) => simulate([BigInt(x)]).join());
}

test.each([
  ['exp', 'q3.8', {}],
  ['atan', 'q2.9', { outFormat: 'uq1.8' }],
  ['log', 'e4m5', {}],
  ['sqrt', 'uq2.7', {}],
])('%s in %s gives the same bits by every method, target and architecture', async (name, format, more) => {
  const kind = format.includes('q') ? 'fixed' : 'float';
  const methods = list(name)[0].methods.filter((method) => method[kind]);
  const cores = methods.map(({ name: method, architectures }, i) =>
    made(name, format, {
      ...more,
      method,
      target: TARGETS[i % TARGETS.length],
      arch: architectures.at(i === 0 ? 1 : -1),
    }),
  );
  expect((await expectFaithful(cores[0], { exhaustive: true })).errorBoundUlps).toBe(0.5);
  const first = everyResult(cores[0]);
  for (const core of cores.slice(1)) expect(everyResult(core), core.manifest.method).toEqual(first);
});

test.each([
  ['gelu', 'e8m2', {}],
  ['sincos', 'e6m2', { angle: 'degrees' }],
  ['sincos', 'q1.7', { outputs: 'select' }],
  ['exp', 'e4m3fn', {}],
  ['recip', 'e4m3fn', {}],
  ['rsqrt', 'e6m6', { target: 'ice40', optimize: 'area' }],
  ['acos', 'q1.7', {}],
  ['sinhcosh', 'q3.5', {}],
])('%s in %s is within half an ulp on every input', async (name, format, more) => {
  expect((await expectFaithful(made(name, format, more), { exhaustive: true })).errorBoundUlps).toBe(0.5);
});

test('a tie goes to even, and what only seems one goes its own way', () => {
  expect(results(made('x/2', 'q12.0'), 7, -7, 5, 1)).toEqual(['4', '-4', '2', '0']);
  expect(results(made('0.1*x', 'q12.0'), 5, 15, 25)).toEqual(['0', '2', '2']);
  expect(results(made('sincos', 'q10.0', { angle: 'degrees', outFormat: 'q4.0' }), 30, 150, -30, 31)).toEqual([
    '0',
    '0',
    '0',
    '1',
  ]);
  // Softplus is a shade above x, and GELU a shade below.
  expect(results(made('softplus', 'uq8.1', { outFormat: 'uq9.0' }), 200.5, 201.5)).toEqual(['201', '202']);
  expect(results(made('gelu', 'uq8.1', { outFormat: 'uq9.0' }), 200.5, 201.5)).toEqual(['200', '201']);
});

test('the tables of close calls are lint-clean and right on Icarus', async () => {
  const core = made('tanh', 'q3.11', { arch: 'pipelined' });
  await expectLintClean(core.rtl);
  await expectFaithful(core, { sim: 'icarus', count: 200 });
});

test.each([
  ['exp', 'q1.16'],
  ['atan2', 'q1.7'],
])('%s in %s is refused', (name, format) => expect(() => made(name, format)).toThrow('one input of at most 16 bits'));
