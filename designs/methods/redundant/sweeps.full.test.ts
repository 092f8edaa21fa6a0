import { describe, expect, test } from 'vitest';
import { generate } from '../../../api/index.js';
import { expectClaimsHold, expectFaithful } from '../../../sim-tests/suites/support.js';

describe.each(['combinational', 'iterative'])('%s', (arch) => {
  test.each([
    { function: 'sincos', format: 'q3.11', angle: 'radians' },
    { function: 'exp', format: 'q3.11' },
    { function: 'exp2', format: 'uq2.11', outFormat: 'uq4.13' },
    { function: 'sinhcosh', format: 'q3.10' },
    { function: 'log', format: 'uq1.13' },
    { function: 'log2', format: 'uq5.9', outFormat: 'q5.14' },
    { function: 'atanh', format: 'q1.13' },
    { function: 'atan', format: 'q4.10', angle: 'degrees' },
    { function: 'polar', format: 'q1.6', outFormat: 'q2.12', angleFormat: 'q1.14' },
    { function: 'hypot', format: 'q3.4', outFormat: 'uq3.11' },
    { function: 'div', format: 'q2.5', outFormat: 'q5.11' },
  ])('%o is faithful on every input, with no mean error', async (request) => {
    const core = generate({ ...request, method: 'redundant', arch });
    const { outputs } = await expectFaithful(core, { exhaustive: true });
    for (const { meanErrorUlps } of outputs) expect(Math.abs(meanErrorUlps)).toBeLessThan(0.03);
    expectClaimsHold(core, 200);
  });
});
