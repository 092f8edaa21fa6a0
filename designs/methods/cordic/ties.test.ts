import { expect, test } from 'vitest';
import { evaluate, generate } from '../../../api/index.js';
import { range } from '../../../dsl/index.js';

const PATTERNS = range(0, 255).map(BigInt);
const STEPPING = ['cordic', 'redundant'].flatMap((method) =>
  ['pipelined', 'iterative'].map((arch) => ({ method, arch })),
);

test.each([
  ['div', 'q8.0', [2, -2, 4, 6, -10]],
  ['div', 'uq8.0', [2, 12]],
  ['div', 'q4.4', [2, -4]],
  ['mul', 'q1.7', [0.5, -0.5, 0.25, 0.75, 3 / 64]],
  ['mul', 'uq4.4', [0.5, 1.25]],
])('the ties of %s in %s go to the even neighbour', (name, format, operands) => {
  for (const choice of STEPPING) {
    const core = generate({ function: name, format, ...choice });
    for (const y of operands) {
      const results = evaluate(
        core,
        PATTERNS.flatMap((x) => [x, y]),
      ).map(({ outputs }) => outputs[0]);
      const ties = results.filter(({ errorUlps }) => Math.abs(errorUlps) === 0.5);
      expect(ties.length).toBeGreaterThan(2);
      expect(ties.filter(({ bits }) => BigInt(bits) % 2n === 1n)).toEqual([]);
      expect(Math.max(...results.map(({ errorUlps }) => Math.abs(errorUlps)))).toBeLessThan(1);
    }
  }
});

test('7, -7 and 5 over 2 are 4, -4 and 2', () => {
  const results = evaluate({ function: 'div', method: 'cordic', format: 'q8.0' }, [7, 2, -7, 2, 5, 2]);
  expect(results.map(({ outputs }) => outputs[0].value)).toEqual(['4', '-4', '2']);
});

test.each([
  [{ function: 'sqrt', method: 'newton', format: 'uq6.2', outFormat: 'uq4.0' }, 8],
  [{ function: 'sqrt', method: 'digit-recurrence', format: 'uq6.2', outFormat: 'uq4.0' }, 8],
  [{ function: 'x*x', format: 'q4.4', outFormat: 'q8.7', rounding: 'nearest' }, 128],
])('the ties of %o go to the even neighbour too', (request, count) => {
  const results = evaluate(request, PATTERNS).map(({ outputs }) => outputs[0]);
  const ties = results.filter(({ errorUlps }) => Math.abs(errorUlps) === 0.5);
  expect(ties.map(({ bits }) => BigInt(bits) % 2n)).toEqual(Array(count).fill(0n));
});

test('a faithful square splits its ties, since the even neighbour is the lower one for all of them', () => {
  const results = evaluate({ function: 'x*x', format: 'q4.4', outFormat: 'q8.7' }, PATTERNS);
  const errors = results.map(({ outputs }) => outputs[0].errorUlps);
  expect([-0.5, 0, 0.5].map((size) => errors.filter((error) => error === size).length)).toEqual([64, 128, 64]);
});
