import { expect, test } from 'vitest';
import { verifyTfu } from '../../api/modules/tfu.js';

test.each([
  { sim: 'verilator', count: 200_000, request: {} },
  { sim: 'verilator', count: 20_000, request: { unroll: 1, target: 'xc7' } },
  { sim: 'builtin', count: 10_000, request: { unroll: 2 } },
  { sim: 'icarus', count: 10_000, request: {} },
  { sim: 'verilator', count: 20_000, request: { channels: 8, threads: 8 } },
] as const)('$request passes $count calculations on $sim', async ({ request, ...options }) => {
  expect((await verifyTfu(request, { ...options, seed: 2 })).failures).toEqual([]);
});
