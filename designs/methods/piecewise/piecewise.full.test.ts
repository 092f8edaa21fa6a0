import { describe, expect, test } from 'vitest';
import { generate, RequestError, verify } from '../../../api/index.js';
import { Random } from '../../../sim-tests/random.js';
import { randomFormulaRequest } from '../../../sim-tests/suites/random-formulas.js';
import { expectFaithful, FLOAT_CATALOG, upTo } from '../../../sim-tests/suites/support.js';
import { inTurn } from '../../../sim-tests/suites/thoroughness.js';

// The catalog's full suites have each function in q1.15, f16 and bf16, and in its wide formats on both simulators.
const NAMED = FLOAT_CATALOG.filter(({ method }) => method === 'piecewise').map(({ function: name }, i) => [name, i]);

describe.each(NAMED)('%s', (name, index) => {
  test.each([inTurn(['q4.12', 'q8.8'], index)])('is faithful on every input of %s', async (format) => {
    await expectFaithful({ function: name, format }, { exhaustive: true, sim: 'verilator' });
    await expectFaithful({ function: name, format }, { count: 200, sim: 'icarus' });
  });

  test.each([inTurn(['q8.8', 'q4.12'], index), inTurn(['f16', 'bf16'], index)])(
    'rounds to nearest on every input of %s',
    async (format) => {
      const request = { function: name, format, rounding: 'nearest', arch: 'combinational' };
      expect((await expectFaithful(request, { exhaustive: true })).errorBoundUlps).toBe(0.5);
    },
  );
});

test.each([10, 14, 16])('random expressions of up to %i bits keep their bounds on every input', async (widest) => {
  const random = new Random(widest);
  const refusals = [];
  for (let round = 0; round < 20; round++) {
    try {
      const core = generate(randomFormulaRequest(random, widest));
      const run = await verify(core, upTo(2 ** 16, core));
      expect(run.failures, run.command).toEqual([]);
    } catch (error) {
      // A pole inside an exponent, say, is refused with its place.
      if (!(error instanceof RequestError && /cannot be worked out/.test(error.message))) throw error;
      refusals.push(error.message);
    }
  }
  expect(refusals.length, refusals.join('\n')).toBeLessThanOrEqual(1);
});
