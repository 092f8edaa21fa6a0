import { expect, test } from 'vitest';
import { evaluate, generate } from '../../api/index.js';
import { FLOAT_CATALOG } from './support.js';

const CROSSING = 'rounding in the binade above';

test('a result past a power of two is within a loose bound', () => {
  const core = generate({ function: 'exp', format: 'e5m17', method: 'four-step', maxError: 2.54 });
  expect(Math.abs(evaluate(core, ['0x1cc5c8'])[0].outputs[0].errorUlps)).toBeLessThan(core.errorBoundUlps);
  expect(core.errorBoundUlps).toBeLessThanOrEqual(2.54);
});

test.each(FLOAT_CATALOG.filter((pair) => ['exp', 'log', 'atan', 'sincos', 'hypot'].includes(pair.function)))(
  '$function by $method charges the rounding past a power of two',
  ({ function: name, method }) => {
    for (const options of [{ maxError: 1.9 }, { maxError: 9 }, { maxError: 9, outFormat: 'e5m9' }]) {
      const { design } = generate({ function: name, method, format: 'f16', ...options });
      for (const { ulps, charges } of Object.values(design.budgets)) {
        expect(charges.some(({ cause }) => cause === CROSSING)).toBe(ulps >= 1.5);
      }
    }
  },
);
