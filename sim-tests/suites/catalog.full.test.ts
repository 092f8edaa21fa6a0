import { describe, test } from 'vitest';
import { generate } from '../../api/index.js';
import { Random } from '../random.js';
import { randomRequest } from './random-requests.js';
import { CATALOG, expectClaimsHold, expectFaithful, expectLintClean, upTo } from './support.js';

describe.each(CATALOG)('$function by $method', (pair) => {
  describe.each(pair.architectures)('%s', (arch) => {
    const request = { function: pair.function, method: pair.method, arch };

    test('is faithful on all inputs of 16 bits', async () => {
      const width = Math.floor(16 / pair.inputCount);
      const angleFormat = pair.function === 'rotate' ? 'q1.5' : undefined;
      await expectFaithful({ ...request, width, angleFormat }, { sim: 'verilator', exhaustive: true });
    });

    test.each([12, 24, 32, 64, 128].filter((width) => width <= pair.maxWidth))(
      'is lint-clean and faithful on both simulators at %i bits',
      async (width) => {
        const core = generate({ ...request, width });
        await expectLintClean(core.rtl);
        await expectFaithful(core, { sim: 'verilator', count: 2000 });
        await expectFaithful(core, { sim: 'icarus', count: width > 32 ? 40 : 200 });
      },
    );
  });

  test('is faithful in random formats, and its stated ranges hold', async () => {
    const random = new Random(2);
    for (let round = 0; round < 120; round++) {
      const core = generate(randomRequest(pair, random, [8, 12, 20, pair.maxWidth][round % 4]));
      await expectFaithful(core, upTo(round % 4 === 3 ? 256 : 2048, core));
      expectClaimsHold(core, 256);
      if (round % 5 === 0) await expectLintClean(core.rtl);
    }
  });
});
