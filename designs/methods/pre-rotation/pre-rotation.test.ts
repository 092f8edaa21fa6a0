import { describe, expect, test } from 'vitest';
import { generate, verify } from '../../../api/index.js';
import { total } from '../../../dsl/index.js';
import { expectClaimsHold, expectFaithful } from '../../../sim-tests/suites/support.js';

describe('an iterative floating-point core, whose shift counts stop early,', () => {
  test.each([
    { format: 'e4m3', angle: 'degrees' },
    { format: 'e5m2', angle: 'turns', trials: 3 },
    { format: 'f16', angle: 'pi', unroll: 2 },
    { format: 'f32', angle: 'degrees', target: 'xc7' },
  ] as const)('is faithful with %o', async (options) => {
    const core = generate({ function: 'atan2', method: 'pre-rotation', arch: 'iterative', ...options });
    await expectFaithful(core, { count: 500 });
    expectClaimsHold(core, 200);
  });
});

describe('pre-rotation with three trials', () => {
  const request = { function: 'atan2', method: 'pre-rotation', trials: 3 } as const;

  test.each([
    ['q1.15', 'iterative'],
    ['q1.15', 'pipelined'],
    ['f32', 'iterative'],
    ['f16', 'pipelined'],
  ] as const)('is faithful in %s, %s', async (format, arch) => {
    const core = generate({ ...request, format, arch });
    await expectFaithful(core, { count: 1000 });
    expectClaimsHold(core, 300);
  });

  test('leaves less of the angle on average than two do', async () => {
    const summedError = async (trials: number): Promise<number> => {
      const errors: number[] = [];
      await verify({ ...request, trials, maxError: 64 }, { count: 1000, onResult: (_, [error]) => errors.push(error) });
      return total(errors.map(Math.abs));
    };
    expect(await summedError(3)).toBeLessThan(0.5 * (await summedError(2)));
  });
});
