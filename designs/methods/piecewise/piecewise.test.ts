import { describe, expect, test } from 'vitest';
import { evaluate, generate } from '../../../api/index.js';
import { TARGETS } from '../../../dsl/index.js';
import {
  CATALOG,
  expectClaimsHold,
  expectFaithful,
  expectLintClean,
  FLOAT_CATALOG,
  upTo,
} from '../../../sim-tests/suites/support.js';

const namesIn = (pairs) => pairs.filter(({ method }) => method === 'piecewise').map((pair, i) => [pair.function, i]);
const made = (name, format, more = {}) =>
  generate({ function: name, format, method: 'piecewise', arch: 'combinational', ...more });
const results = (core, ...inputs) => evaluate(core, inputs).map(({ outputs }) => outputs[0].value);

async function expectRight(core, count) {
  await expectFaithful(core, upTo(count, core));
  expectClaimsHold(core, 64);
}

describe.each(namesIn(CATALOG))('%s in fixed point', (name, i) => {
  test('is faithful on every input of a short format', () =>
    expectRight(made(name, 'q3.6', { outFormat: 'q3.9' }), 512));
  test('is faithful behind its range reduction', () =>
    expectRight(made(name, 'q5.16', { target: TARGETS[i % TARGETS.length] }), 200));
});

describe.each(namesIn(FLOAT_CATALOG))('%s in floating point', (name) => {
  const isShort = ['gelu', 'silu', 'softplus', 'erf'].includes(name);
  test('is faithful on every input of a short format', () => expectRight(made(name, 'e4m3'), 256));
  if (!isShort)
    test('keeps its error relative behind its range reduction', () => expectRight(made(name, 'e6m10'), 400));
});

test('the wide arcsine reaches the half that parts its two ranges', () => {
  const core = made('asin', 'q2.54', { angle: 'degrees', outFormat: 'q8.48' });
  expect(results(core, 0.5, -0.5, 1, 1.5)).toEqual(['30', '-30', '90', '90']);
});

test.each([
  ['rsqrt', 'q6.10', {}, ['0.5', '0', '-1'], [/^1.41[45]/, /^63.99/, /^63.99/]],
  ['tan', 'q2.14', {}, ['0.25', '0.5', '-0.5', '1.5'], [/^1$/, /^7.99/, /^-8$/, /^-8$/]],
  ['tan', 'q10.6', { angle: 'degrees' }, ['225', '90', '270'], [/^1$/, /^2047.98/, /^-2048$/]],
  ['acos', 'q2.8', { outFormat: 'uq1.8' }, ['-1', '-2', '1.5'], [/^1$/, /^1$/, /^0$/]],
])('%s in %s has its stated values', (name, format, more, inputs, expected) =>
  expect(results(made(name, format, more), ...inputs)).toEqual(
    expected.map((pattern) => expect.stringMatching(pattern)),
  ),
);

test.each([
  ['cut lines', 'log1p', 'uq0.12', {}, { degree: 1 }],
  ['multipartite tables', 'exp', 'uq0.12', { target: 'xc7' }, { offsetTables: expect.any(Number) }],
  ['polynomials over unequal segments', 'asin', 'q1.19', { optimize: 'area' }, {}],
  ['whole products', 'exp2', 'uq0.20', { arithmetic: 'operators' }, {}],
  ['bit patterns', 'erf', 'e4m8', { target: 'ice40' }, {}],
])('%s are unbiased, lint-clean and right on Icarus', async (_, name, format, more, parameters) => {
  const core = made(name, format, { ...more, arch: 'pipelined' });
  expect(core.manifest.parameters).toMatchObject(parameters);
  await expectLintClean(core.rtl);
  await expectFaithful(core, { sim: 'icarus', count: 60 });
  const { width } = Object.values(core.contract.inputs)[0];
  const spread = Array.from({ length: 1000 }, (_, i) => BigInt((i * 648_391) % 2 ** width));
  const errors = evaluate(core, spread).map(({ outputs }) => outputs[0].errorUlps);
  expect(Math.abs(errors.reduce((a, b) => a + b) / errors.length)).toBeLessThan(0.05);
});

test('--optimize steers the search, and is part of the command that remakes the core', () => {
  const [small, quick] = ['area', 'latency'].map((optimize) => made('exp', 'uq0.20', { optimize }));
  expect(quick.core.stageDelay).toBeLessThan(small.core.stageDelay);
  expect(small.manifest.command).toContain('--optimize area');
});

test('auto takes it for a pipelined exponential, and leaves an iterative one to a recurrence', () => {
  const methodOf = (more) => generate({ function: 'exp', format: 'uq0.10', ...more }).manifest.method;
  expect(methodOf({})).toBe('piecewise');
  expect(methodOf({ arch: 'iterative' })).not.toBe('piecewise');
});
