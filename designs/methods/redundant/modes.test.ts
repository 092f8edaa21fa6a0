import { expect, test } from 'vitest';
import { evaluate, generate } from '../../../api/index.js';
import { range } from '../../../dsl/index.js';
import { loopMembers } from '../../../dsl/schedule/task-graph.js';
import { repeatedSteps, SMALL_EXCESS } from './repeated-steps.js';
import { circular, hyperbolic, LINEAR } from './systems.js';

test.each([
  ['circular', circular('pi'), 0],
  ['linear', LINEAR, 1],
  ['hyperbolic', hyperbolic('e'), 2],
  ['hyperbolic', hyperbolic(2), 3],
])('%s steps leave room for a wrong direction, wherever the repeats fall', (_, system, first) => {
  for (const period of [3, 6]) {
    for (const last of range(first + 1, 30)) {
      const steps = repeatedSteps(system, { first, last, period, excess: SMALL_EXCESS });
      expect(Math.min(...steps.map(({ tolerance, angle }) => tolerance / angle))).toBeGreaterThan(2 ** -(period + 2));
    }
  }
});

test.each([
  ['div', 'q2.3', 'q3.2'],
  ['div', 'uq3.2', 'uq2.5'],
  ['div', 'q5.0', 'q6.6'],
  ['mul', 'q2.3', 'q3.2'],
])('%s from %s to %s has the bits of cordic, at ties, poles and overflows too', (name, format, outFormat) => {
  const pairs = range(0, 1023).flatMap((pair) => [BigInt(pair >> 5), BigInt(pair & 31)]);
  const resultsBy = (method, arch) =>
    evaluate(generate({ function: name, method, format, outFormat, arch }), pairs).map(
      ({ outputs }) => outputs[0].bits,
    );
  const expected = resultsBy('cordic', 'combinational');
  for (const arch of ['combinational', 'iterative']) expect(resultsBy('redundant', arch)).toEqual(expected);
});

test.each(['exp', 'log', 'mul', 'div', 'hypot'])('the loop of %s has no carry chain longer than a window', (name) => {
  const { cells } = generate({ function: name, method: 'redundant', width: 24, arch: 'iterative' }).core.logic;
  const widths = [...loopMembers(cells).keys()]
    .filter(({ operation }) => operation.op === 'add')
    .map(({ width }) => width);
  expect(loopMembers(cells).size).toBeGreaterThan(0);
  expect(Math.max(0, ...widths)).toBeLessThanOrEqual(11);
});

test('a wide product of the two most negative numbers keeps its sign', () => {
  const [{ outputs }] = evaluate({ function: 'mul', method: 'redundant', format: 'q1.63' }, ['-1', '-1']);
  expect(BigInt(outputs[0].bits)).toBe(1n << 63n);
});
