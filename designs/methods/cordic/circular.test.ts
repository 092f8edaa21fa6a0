import { describe, expect, test } from 'vitest';
import { generate } from '../../../api/index.js';
import { ARCHITECTURES } from '../../../dsl/index.js';
import { expectFaithful, expectLintClean } from '../../../sim-tests/suites/support.js';
import { IS_FULL, takesTurn } from '../../../sim-tests/suites/thoroughness.js';

describe.each(ARCHITECTURES)('%s', (arch) => {
  const cores = [
    ['sincos', 'q1.15'],
    ['polar', 'q1.7'],
  ];
  test.each(cores.filter((_, i) => takesTurn(ARCHITECTURES.indexOf(arch) + i)))(
    '%s in %s is faithful on every input, on Verilator',
    async (name, format) => {
      const run = await expectFaithful(
        { function: name, method: 'cordic', format, arch },
        { sim: 'verilator', exhaustive: true },
      );
      expect(run.count).toBe(65536);
    },
  );
});

test.each([['sincos', 'pipelined', 64], ...(IS_FULL ? [['polar', 'iterative', 128]] : [])])(
  '%s, %s, at %i bits is right on both simulators',
  async (name, arch, width) => {
    const core = generate({ function: name, method: 'cordic', arch, width });
    await expectLintClean(core.rtl);
    await expectFaithful(core, { sim: 'icarus', count: width > 64 ? 6 : 40 });
    await expectFaithful(core, { sim: 'verilator', count: 200 });
  },
);

test('an iterative core holds one copy of the step, or K of them', () => {
  const stepAdders = (unroll) =>
    generate({ function: 'atan2', method: 'cordic', arch: 'iterative', unroll }).core.netlist.cells.filter(
      ({ operation, width }) => operation.op === 'add' && width > 12,
    ).length;
  expect([1, 2, 3].map(stepAdders)).toEqual([3, 6, 9]);
});

test('a looser bound gives a smaller core', () => {
  const size = (maxError) =>
    generate({ function: 'sincos', method: 'cordic', maxError }).core.netlist.cells.reduce(
      (bits, { width }) => bits + width,
      0,
    );
  expect(size(8)).toBeLessThan(0.8 * size(undefined));
});
