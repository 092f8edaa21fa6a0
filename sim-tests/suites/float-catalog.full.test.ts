import { describe, test } from 'vitest';
import { generate } from '../../api/index.js';
import { ANGLE_UNITS } from '../../designs/shared/angle.js';
import { Random } from '../random.js';
import { randomFloatRequest, reachable } from './float-requests.js';
import { expectClaimsHold, expectFaithful, expectLintClean, FLOAT_CATALOG, upTo } from './support.js';

describe.each(FLOAT_CATALOG)('$function by $method', (pair) => {
  const request = { function: pair.function, method: pair.method };
  const unrolled = { ...request, arch: pair.architectures.at(-1) };
  const units = ['sincos', 'atan2', 'atan', 'asin', 'acos', 'tan'].includes(pair.function) ? ANGLE_UNITS : ['radians'];

  test.each([['f16', 'bf16'], ['e4m3'], ['e3m2']][pair.inputCount - 1])(
    'is faithful on every input of %s',
    async (format) => {
      for (const angle of units) await expectFaithful({ ...unrolled, format, angle }, { exhaustive: true });
    },
  );

  describe.each(reachable(pair, ['f32', 'f64', 'f128']))('in %s', (format) => {
    test('is faithful on hard and random inputs', async () => {
      for (const angle of units) await expectFaithful({ ...unrolled, format, angle }, { count: 5000 });
    });

    test.each(pair.architectures.filter((arch) => arch !== 'combinational'))(
      'is lint-clean and right on both simulators, %s',
      async (arch) => {
        const core = generate({ ...request, format, arch, target: format === 'f32' ? 'asic' : 'xc7' });
        await expectLintClean(core.rtl);
        await expectFaithful(core, { sim: 'verilator', count: 1000 });
        await expectFaithful(core, { sim: 'icarus', count: 40 });
      },
    );
  });

  test('is faithful in random formats, and its stated ranges hold', async () => {
    const random = new Random(2);
    for (let round = 0; round < 60; round++) {
      const core = generate(randomFloatRequest(pair, random, [5, 8, 16, 40][round % 4]));
      await expectFaithful(core, upTo(1024, core));
      expectClaimsHold(core, 256);
    }
  });
});
