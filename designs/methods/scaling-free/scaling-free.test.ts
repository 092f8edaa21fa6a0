import { describe, expect, test } from 'vitest';
import { generate, type CoreRequest } from '../../../api/index.js';
import { total } from '../../../dsl/index.js';
import type { Cell } from '../../../dsl/netlist/cell.js';

const cellsOf = (request: CoreRequest): readonly Cell[] => generate(request).core.netlist.cells;

describe('scaling-free', () => {
  const request = { method: 'scaling-free', format: 'q1.31' } as const;

  test('adds to the angle once, after the last stage', () => {
    const anglePath = new Set<Cell>();
    for (const cell of cellsOf({ ...request, function: 'atan2', arch: 'combinational' })) {
      if (cell.operation.op === 'rom' || cell.sources.some((source) => anglePath.has(source))) anglePath.add(cell);
    }
    expect([...anglePath].filter(({ operation }) => operation.op === 'add')).toHaveLength(1);
  });

  test.each(['atan2', 'polar'])('has fewer register bits in %s than cordic at the same latency', (name) => {
    const { core } = generate({ ...request, function: name });
    const registerBits = (cells: readonly Cell[]): number =>
      total(cells.map(({ operation, width }) => (operation.op === 'register' ? width : 0)));
    const classic = cellsOf({ ...request, function: name, method: 'cordic', latency: core.latency });
    expect(registerBits(core.netlist.cells)).toBeLessThan(registerBits(classic));
  });

  test('says why it cannot be iterative', () => {
    expect(() => generate({ ...request, function: 'polar', arch: 'iterative' })).toThrow(/a loop has only one/);
  });
});
