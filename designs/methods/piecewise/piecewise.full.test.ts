import { describe, expect, test } from 'vitest';
import { generate, verify } from '../../../api/index.js';
import { Random } from '../../../sim-tests/random.js';
import { randomFormulaRequest } from '../../../sim-tests/suites/random-formulas.js';
import { expectFaithful, FLOAT_CATALOG, upTo } from '../../../sim-tests/suites/support.js';

// The catalog's full suites have each function in q1.15, f16 and bf16, and in its wide formats on both simulators.
describe.each(FLOAT_CATALOG.filter(({ method }) => method === 'piecewise'))('$function', ({ function: name }) => {
  test.each(['q4.12', 'q8.8', 'f16', 'bf16'])(
    'is faithful and rounds to nearest on every input of %s',
    async (format) => {
      await expectFaithful({ function: name, format }, { exhaustive: true, sim: 'verilator' });
      await expectFaithful({ function: name, format }, { count: 200, sim: 'icarus' });
      expect(
        (await expectFaithful({ function: name, format, rounding: 'nearest' }, { exhaustive: true })).errorBoundUlps,
      ).toBe(0.5);
    },
  );
});

test.each([10, 14, 16])('random expressions of up to %i bits keep their bounds on every input', async (widest) => {
  const random = new Random(widest);
  for (let round = 0; round < 60; round++) {
    const core = generate(randomFormulaRequest(random, widest));
    const run = await verify(core, upTo(2 ** 16, core));
    expect(run.failures, run.command).toEqual([]);
  }
});
