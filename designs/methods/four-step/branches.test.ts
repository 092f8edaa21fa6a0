import { expect, test } from 'vitest';
import { generate, type CoreRequest } from '../../../api/index.js';
import type { Cell } from '../../../dsl/netlist/cell.js';

const cellsOf = (request: CoreRequest): readonly Cell[] => generate(request).core.netlist.cells;

test('a four-step loop holds one comparison for each of the 16 branches', () => {
  const cells = cellsOf({ function: 'atan2', method: 'four-step', arch: 'iterative' });
  expect(cells.filter(({ operation }) => operation.op === 'less')).toHaveLength(16);
});
