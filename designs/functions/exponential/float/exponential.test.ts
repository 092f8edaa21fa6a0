import { describe, expect, test } from 'vitest';
import { evaluate, generate, verify } from '../../../../api/index.js';
import { range } from '../../../../dsl/index.js';
import { expectClaimsHold, expectFaithful } from '../../../../sim-tests/suites/support.js';

const method = 'table-taylor';
const arch = 'combinational';

describe.each(['exp', 'log'])('%s by table-taylor', (name) => {
  // Many small tables, one large one, and series long enough for every step of Horner's rule.
  test.each([
    [3, 1],
    [3, 2],
    [3, 9],
    [4, 3],
    [9, 2],
  ])('is faithful with tables of %d bits and order %d', async (tableBits, order) => {
    const core = generate({ function: name, method, arch, format: 'e6m19', tableBits, order });
    expect(core.manifest.parameters).toMatchObject({ tableBits, order });
    await expectFaithful(core, { count: 600 });
    expectClaimsHold(core, 200);
  });

  test('refuses a table too small to make progress', () => {
    expect(() => generate({ function: name, method, format: 'f32', tableBits: 2 })).toThrow(
      /--table-bits is at least 3/,
    );
  });
});

test.each([
  // The result is subnormal, or beyond the largest number, in a format whose exponent is short for its fraction.
  ['log', 'e3m20'],
  ['log2', 'e3m9'],
  // A subnormal y times a large logarithm.
  ['pow', 'e3m20'],
  // Many tables of multiples of ln 2, and error bounds of the size of the margin under the rest.
  ['exp', 'e15m2'],
  ['pow', 'e15m2'],
])('%s is faithful in %s', async (name, format) => {
  const core = generate({ function: name, method, arch, format });
  await expectFaithful(core, { count: 1500 });
  expectClaimsHold(core, 200);
});

test.each(['exp', 'exp2', 'log', 'log2', 'pow'])('%s keeps a looser bound', async (name) => {
  const request = { function: name, method, arch, format: 'f32', maxError: 20, target: 'ice40' };
  const run = await verify(request, { count: 300 });
  expect(run.failures).toEqual([]);
  expect(run.errorBoundUlps).toBeGreaterThan(1);
  expect(run.errorBoundUlps).toBeLessThanOrEqual(20);
});

test('exp is faithful where its result passes each power of two, from zero to infinity', () => {
  const patternOf = (value: number): bigint => BigInt(new Uint32Array(Float32Array.of(value).buffer)[0]);
  const inputs = range(-152, 129)
    .map((power) => patternOf(power === 0 ? -(2 ** -25) : power * Math.LN2))
    .flatMap((pattern) => [pattern - 1n, pattern, pattern + 1n]);
  const rows = evaluate({ function: 'exp', method, arch, format: 'f32' }, inputs);
  for (const { outputs } of rows) expect(Math.abs(outputs[0].errorUlps)).toBeLessThan(1);
});

describe('pow', () => {
  const core = generate({ function: 'pow', method, arch, format: 'f32' });

  test.each([
    ['2', '10', '1024'],
    ['9', '0.5', '3'],
    ['-2', '-149', '-1.401298464324817e-45'],
    ['-3', '15', '-14348907'],
    ['-1', '16777215', '-1'],
    ['-1', '16777216', '1'],
    ['-1', 'inf', '1'],
    ['1', 'nan', '1'],
    ['nan', '-0', '1'],
    ['-0', '-3', '-inf'],
    ['-inf', '-0.5', '0'],
    ['-8', '8388607.5', 'nan'],
  ])('takes %s to the power %s as exactly %s', (x, y, power) => {
    const [result, wanted] = evaluate(core, [x, y, power, '1']);
    expect(result.outputs[0].bits).toBe(wanted.inputs[0].bits);
  });
});
