import { describe, test } from 'vitest';
import { generate } from '../../api/index.js';
import { Random } from '../random.js';
import { randomRequest } from './random-requests.js';
import { CATALOG, expectClaimsHold, expectFaithful, expectLintClean, upTo } from './support.js';
import { inTurn, sliceOf } from './thoroughness.js';

describe.each(sliceOf(CATALOG))('$function by $method', (pair) => {
  const { architectures, index, maxWidth } = pair;
  const request = { function: pair.function, method: pair.method };

  test('is faithful on all inputs of 16 bits', async () => {
    const width = Math.floor(16 / pair.inputCount);
    const angleFormat = pair.function === 'rotate' ? 'q1.5' : undefined;
    const arch = inTurn(architectures, index);
    await expectFaithful({ ...request, width, angleFormat, arch }, { sim: 'verilator', exhaustive: true });
  });

  // Unrolled at 128 bits, one core would keep the C++ compiler busy for minutes. table-taylor has no loop to fold.
  const folds = architectures.includes('iterative') && pair.method !== 'table-taylor';
  const widest = Math.min(maxWidth, folds ? inTurn([64, 128], index >> 1) : 64);
  test.each([
    [Math.min(maxWidth, inTurn([24, 32], index >> 2)), inTurn(architectures, index + 1)],
    [widest, widest > 64 ? 'iterative' : inTurn(architectures, index + 2)],
  ])('is lint-clean and faithful on both simulators at %i bits, %s', async (width, arch) => {
    const core = generate({ ...request, width, arch });
    await expectLintClean(core.rtl);
    await expectFaithful(core, { sim: 'verilator', count: 1000 });
    await expectFaithful(core, { sim: 'icarus', count: width > 32 ? 20 : 100 });
  });

  test('is faithful in random formats, and its stated ranges hold', async () => {
    const random = new Random(inTurn([2, 3, 4, 5, 6, 7], 0));
    for (let round = 0; round < 14; round++) {
      const core = generate(randomRequest(pair, random, round === 0 ? maxWidth : [8, 12, 20][round % 3]));
      await expectFaithful(core, upTo(round === 0 ? 256 : 1024, core));
      expectClaimsHold(core, 128);
      if (round % 5 === 1) await expectLintClean(core.rtl);
    }
  });
});
