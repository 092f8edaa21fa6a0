import { describe, test } from 'vitest';
import { generate } from '../../api/index.js';
import { ANGLE_UNITS } from '../../designs/shared/angle.js';
import { Random } from '../random.js';
import { randomFloatRequest, reachable } from './float-requests.js';
import { expectClaimsHold, expectFaithful, expectLintClean, FLOAT_CATALOG, upTo } from './support.js';
import { inTurn, sliceOf } from './thoroughness.js';

describe.each(sliceOf(FLOAT_CATALOG))('$function by $method', (pair) => {
  const request = { function: pair.function, method: pair.method };
  const units = ['sincos', 'atan2', 'atan', 'asin', 'acos', 'tan'].includes(pair.function) ? ANGLE_UNITS : ['radians'];
  const clocked = pair.architectures.filter((arch) => arch !== 'combinational');
  const withUnits = (formats) => formats.map((format, i) => [format, inTurn(units, pair.index + i), i]);

  test.each(withUnits([['f16', 'bf16'], ['e4m3'], ['e3m2']][pair.inputCount - 1]))(
    'is faithful on every input of %s, in %s',
    async (format, angle) => {
      await expectFaithful({ ...request, arch: pair.architectures.at(-1), format, angle }, { exhaustive: true });
    },
  );

  test.each(withUnits(reachable(pair, ['f32', 'f64', 'f128'])))(
    'is lint-clean and faithful on both simulators in %s, in %s',
    async (format, angle, i) => {
      // Unrolled in binary128, one core would keep the C++ compiler busy for minutes.
      const arch = format === 'f128' ? clocked.at(-1) : inTurn(clocked, pair.index + i);
      const core = generate({ ...request, format, angle, arch, target: format === 'f32' ? 'asic' : 'xc7' });
      await expectLintClean(core.rtl);
      await expectFaithful(core, { sim: 'verilator', count: format === 'f32' ? 3000 : 1000 });
      await expectFaithful(core, { sim: 'icarus', count: 20 });
    },
  );

  test('is faithful in random formats, and its stated ranges hold', async () => {
    const random = new Random(inTurn([2, 3, 4, 5, 6, 7], 0));
    for (let round = 0; round < 8; round++) {
      const core = generate(randomFloatRequest(pair, random, [5, 8, 16, 40][round % 4]));
      await expectFaithful(core, upTo(1024, core));
      expectClaimsHold(core, 128);
    }
  });
});
