import { expect, test } from 'vitest';
import { evaluate, generate } from '../../api/index.js';
import { range } from '../../dsl/index.js';
import { expectFaithful } from '../../sim-tests/suites/support.js';

const VALUES = range(-31, 31).map((quarters) => quarters / 4);
const LENGTHS = VALUES.flatMap((value) => [value, 0, 0, value]);
const turned = (angles) => VALUES.flatMap((x) => angles.flatMap((angle) => [x, 0.25 - x / 2, angle]));

test.each([
  [{ function: 'hypot' }, LENGTHS],
  [{ function: 'polar', arch: 'iterative' }, LENGTHS],
  [{ function: 'rotate', method: 'cordic' }, turned([0, 0.5, -0.5, -1])],
  [{ function: 'rotate', method: 'table', angle: 'degrees' }, turned([0, 90, -90, 180])],
  [{ function: 'rotate', method: 'table-taylor', angle: 'radians' }, turned([0])],
])('the ties of %o on an axis go to the even neighbour', async (request, values) => {
  const core = generate({ ...request, format: 'q4.2', outFormat: 'q5.0' });
  const results = evaluate(core, values).flatMap(({ outputs }) => outputs.filter(({ name }) => name !== 'out_angle'));
  const ties = results.filter(({ errorUlps }) => Math.abs(errorUlps) === 0.5);
  expect(ties.length).toBeGreaterThan(15);
  expect(ties.filter(({ bits }) => BigInt(bits) % 2n === 1n)).toEqual([]);
  // This output is too narrow for some of them.
  await expectFaithful({ ...request, format: 'q5.2', outFormat: 'q3.1' }, { count: 1000 });
});
