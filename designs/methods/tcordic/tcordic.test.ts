import { describe, expect, test } from 'vitest';
import { generate } from '../../../api/index.js';
import { groupsUpTo } from './sign-prediction.js';

const sincos = (method, request) => generate({ function: 'sincos', method, arch: 'combinational', ...request });

const cellsOf = ({ core }, op) => core.netlist.cells.filter(({ operation }) => operation.op === op);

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
