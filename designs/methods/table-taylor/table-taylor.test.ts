import { describe, expect, test } from 'vitest';
import { generate } from '../../../api/index.js';
import { expectFaithful } from '../../../sim-tests/suites/support.js';

const sincos = (method, request) => generate({ function: 'sincos', method, arch: 'combinational', ...request });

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
