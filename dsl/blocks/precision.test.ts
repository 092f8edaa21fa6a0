import { describe, expect, test } from 'vitest';
import {
  cheapestPlan,
  defineModule,
  ErrorBudget,
  multiply,
  PI,
  q,
  real,
  Simulator,
  sqrt,
  TARGETS,
  total,
  uq,
} from '../index.js';

function errorsOf(target, formats, compute, exact, fraction) {
  const output = q(8, fraction);
  const inputs = { a: formats[0], b: formats[1] };
  const { netlist } = defineModule(
    { name: 'm', inputs, outputs: { y: output }, body: ({ a, b }) => ({ y: compute(a, b) }) },
    { target },
  );
  const simulator = new Simulator(netlist);
  const valueOf = (pattern, format) => Number(format.decode(pattern)) / 2 ** format.fraction;
  const errors = [];
  for (let a = 0n; a < 1n << BigInt(inputs.a.width); a++) {
    for (let b = 0n; b < 1n << BigInt(inputs.b.width); b++) {
      simulator.set('a', a);
      simulator.set('b', b);
      errors.push(
        (valueOf(simulator.get('y'), output) - exact(valueOf(a, inputs.a), valueOf(b, inputs.b))) * 2 ** fraction,
      );
    }
  }
  return {
    largest: Math.max(...errors.map(Math.abs)),
    mean: total(errors) / errors.length,
    size: total(netlist.cells.map(({ width }) => width)),
  };
}

describe.each(TARGETS)('on %s', (target) => {
  test.each([0.6, 1, 3])('a truncated multiplier stays within %d last places', (maxError) => {
    for (const formats of [
      [q(1, 6), q(2, 5)],
      [uq(0, 7), q(1, 5)],
      [uq(1, 5), uq(0, 6)],
    ]) {
      const { largest } = errorsOf(
        target,
        formats,
        (a, b) => multiply(a, b, { fraction: 5, maxError }),
        (a, b) => a * b,
        5,
      );
      expect(largest).toBeLessThanOrEqual(maxError);
    }
  });

  test.each([0.55, 1])('a constant multiplier stays within %d last places, with next to no bias', (maxError) => {
    const { largest, mean } = errorsOf(
      target,
      [q(3, 9), uq(1)],
      (a) => multiply(a, PI.neg(), { fraction: 8, maxError }),
      (a) => -a * Math.PI,
      8,
    );
    expect(largest).toBeLessThanOrEqual(maxError);
    expect(Math.abs(mean)).toBeLessThan((maxError - 0.5) / 2);
  });
});

test('truncation makes a multiplier smaller', () => {
  const size = (fraction) =>
    errorsOf(
      'asic',
      [uq(0, 6), uq(0, 6)],
      (a, b) => multiply(a, b, { fraction }),
      (a, b) => a * b,
      fraction,
    ).size;
  expect(size(2)).toBeLessThan(0.7 * size(12));
});

test('constants have as many good bits as are asked for', () => {
  expect(PI.toUnits(160).toString(16)).toBe('3243f6a8885a308d313198a2e03707344a4093822');
  const root = sqrt(2).toUnits(2000, 'down');
  expect([root ** 2n < 2n << 4000n, (root + 1n) ** 2n > 2n << 4000n]).toEqual([true, true]);
  expect(real(1).div(3).roundingError(2)).toBeCloseTo(1 / 12, 9);
});

describe('a plan search', () => {
  const planFor = ({ steps, guard }) => ({
    steps,
    guard,
    cost: steps * (8 + guard),
    budgets: [
      new ErrorBudget(8)
        .charge('residual', 2 ** -steps)
        .charge('truncation', steps * 2 ** -(8 + guard))
        .chargeUlps('rounding', 0.5),
    ],
  });

  test('finds the cheapest plan within the limit', () => {
    expect(cheapestPlan(0.99, { steps: [8, 14], guard: [0, 12] }, planFor)).toMatchObject({ steps: 10, guard: 6 });
  });

  test('refuses a limit that no plan meets', () => {
    expect(() => cheapestPlan(0.501, { steps: [8, 14], guard: [0, 12] }, planFor)).toThrow(
      /cannot keep the error so low/,
    );
  });
});
