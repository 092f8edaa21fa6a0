import { describe, expect, test } from 'vitest';
import { generate } from '../../api/index.js';
import { groupsUpTo } from '../../designs/kernels/sign-prediction.js';
import { unroundedSincos } from '../../designs/kernels/sincos-kernel.js';
import { tableTaylorKernel } from '../../designs/kernels/table-taylor.js';
import { tcordicKernel } from '../../designs/kernels/tcordic.js';
import { cos, defineModule, PI, q, range, Real, Simulator, sin } from '../../dsl/index.js';
import { Random } from '../random.js';
import { expectFaithful } from './support.js';

const sincos = (method, request) => generate({ function: 'sincos', method, arch: 'combinational', ...request });

const cellsOf = ({ core }, op) => core.netlist.cells.filter(({ operation }) => operation.op === op);

test.each(['table-taylor', 'tcordic', 'hybrid', 'table'])('%s has no mean error over a period', async (method) => {
  const run = await expectFaithful(sincos(method, { format: 'q1.9', outFormat: 'q2.12' }), { exhaustive: true });
  for (const { meanErrorUlps } of run.outputs) expect(Math.abs(meanErrorUlps)).toBeLessThan(1e-6);
});

test.each([
  ['table-taylor', tableTaylorKernel],
  ['tcordic', tcordicKernel],
])('the unrounded %s kernel keeps its error, up to an eighth of a turn itself', (_, planner) => {
  const [input, output] = [q(1, 30), q(2, 50)];
  const kernel = unroundedSincos(planner, { error: 2 ** -26, angleFraction: input.fraction, target: 'asic' });
  const body = ({ angle }) => kernel.evaluate(angle.within(0.25));
  const module = defineModule({ name: 'm', inputs: { angle: input }, outputs: { sin: output, cos: output }, body });
  const simulator = new Simulator(module.netlist);
  const random = new Random(1);
  for (const units of [0, 1, -1, 2 ** 28, -(2 ** 28), ...range(1, 200).map(() => random.below(2 ** 29) - 2 ** 28)]) {
    simulator.set('angle', BigInt.asUintN(input.width, BigInt(units)));
    for (const [name, exact] of Object.entries({ sin, cos })) {
      const wanted = exact(PI.mul(Real.exact(BigInt(units), -input.fraction))).toUnits(output.fraction);
      expect(Math.abs(Number(output.decode(simulator.get(name)) - wanted))).toBeLessThanOrEqual(2 ** (50 - 26));
    }
  }
});

describe('table-taylor', () => {
  test.each([{ tableBits: 1 }, { tableBits: 3, order: 7 }, { order: 1 }])('obeys %o', async (options) => {
    const core = sincos('table-taylor', { width: 20, ...options });
    expect(core.design.parameters).toMatchObject(options);
    await expectFaithful(core, { count: 500 });
  });

  test('takes a table finer than the angle, whose offset is a constant', async () => {
    const request = { format: 'q1.5', outFormat: 'q5.4', angle: 'radians', tableBits: 8, order: 4, target: 'ice40' };
    await expectFaithful(sincos('table-taylor', request), { exhaustive: true });
  });

  test('refuses a table and an order that cannot be faithful', () => {
    expect(() => sincos('table-taylor', { width: 32, tableBits: 4, order: 2 })).toThrow(
      /raise --table-bits or --order/,
    );
  });

  test.each(['xc7', 'ice40'])('is faithful with the large tables of %s', async (target) => {
    const core = sincos('table-taylor', { width: 16, arch: 'pipelined', latency: 2, target });
    expect(core.design.parameters.order).toBe(1);
    await expectFaithful(core, { count: 3000 });
  });
});

describe('table', () => {
  test.each([2, 3, 5, 13])('splits the angle over %i tables', async (tables) => {
    const core = sincos('table', { width: 16, tables });
    expect(core.design.parameters).toMatchObject({ tables, tableBits: Math.ceil(13 / tables) });
    await expectFaithful(core, { count: 500 });
  });

  test('refuses tables that would be huge or empty', () => {
    expect(() => sincos('table', { width: 32, tables: 2 })).toThrow(/--tables is from 3 to 29 here/);
    expect(() => sincos('table', { width: 8, tables: 6 })).toThrow(/--tables is from 2 to 5 here/);
  });
});

describe('tcordic', () => {
  test('repeats steps 4, 12 and 36', () => {
    expect(groupsUpTo(40).map(({ first }) => first)).toEqual([1, 4, 12, 36]);
  });

  test('propagates no carry in its steps: more of them bring no more wide adders', () => {
    const [short, long] = [32, 44].map((width) => sincos('tcordic', { width }));
    const wideAdders = (core) => cellsOf(core, 'add').filter(({ width }) => width > 3).length;
    expect(long.design.parameters.steps).toBeGreaterThan(short.design.parameters.steps + 4);
    expect(wideAdders(long)).toBe(wideAdders(short));
  });
});

test('hybrid takes a third of the steps one after another', () => {
  expect(sincos('hybrid', { width: 36 }).design.parameters.serialSteps).toBe(12);
});
