import { test } from 'vitest';
import { generate } from '../../../../api/index.js';
import { expectClaimsHold, expectFaithful } from '../../../../sim-tests/suites/support.js';

test.each([
  { function: 'atan2', format: 'q1.7', outFormat: 'q1.23' },
  { function: 'atan2', format: 'q1.7', outFormat: 'q3.29', angle: 'radians' },
  { function: 'atan2', format: 'e3m4', outFormat: 'e3m23', angle: 'degrees' },
  { function: 'atan2', format: 'e4m3', angle: 'turns' },
  { function: 'atan', format: 'f16', angle: 'radians' },
  { function: 'polar', format: 'q1.7', outFormat: 'uq1.20' },
])('table-taylor is faithful on every input of %o', async (request) => {
  const core = generate({ ...request, method: 'table-taylor', arch: 'combinational' });
  await expectFaithful(core, { exhaustive: true });
  expectClaimsHold(core, 1000);
});
