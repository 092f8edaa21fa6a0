import { expect, test } from 'vitest';
import { report } from '../api/index.js';

// Gates times ns, on Debian 12's Yosys 0.23 and the OSU library.
test.each([
  [{ function: 'sincos', format: 'q1.15', method: 'table-taylor', arch: 'combinational' }, 10_259],
  [{ function: 'sincos', format: 'q1.11', method: 'cordic', arch: 'combinational' }, 52_172],
  [{ function: 'polar', format: 'q1.11', method: 'cordic', arch: 'iterative' }, 6_985],
  [{ function: 'atan2', format: 'q1.11', method: 'cordic', latency: 4 }, 15_769],
  [{ function: 'exp', format: 'f16', method: 'table-taylor', arch: 'combinational' }, 16_037],
])('the area times delay of %o is within a twentieth of %i', async (request, recorded) => {
  const { gates, longestPathNs } = await report(request);
  const product = Math.round(gates * longestPathNs);
  expect(product, 'the core has grown').toBeLessThanOrEqual(1.05 * recorded);
  expect(product, 'the core has shrunk: record its new figure').toBeGreaterThanOrEqual(0.95 * recorded);
});
