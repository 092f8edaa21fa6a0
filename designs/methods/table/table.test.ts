import { describe, expect, test } from 'vitest';
import { generate } from '../../../api/index.js';
import { expectFaithful } from '../../../sim-tests/suites/support.js';

const sincos = (method, request) => generate({ function: 'sincos', method, arch: 'combinational', ...request });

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
