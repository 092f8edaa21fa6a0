import { describe, expect, test } from 'vitest';
import { range } from '../../../../dsl/index.js';
import { splitAt, tcordicSplit } from '../../../methods/tcordic/boundary.js';
import { closestApproach, worstCancellation } from './cancellation.js';

describe("Zhu's inequalities give the paper's binary64 figures", () => {
  test('for the pipelined core', () => {
    expect(tcordicSplit(52, false)).toEqual({ boundary: 13, terms: 2, iterations: 73 });
  });

  test('for the iterative core', () => {
    expect(tcordicSplit(52, true)).toEqual({ boundary: 5, terms: 5, iterations: 64 });
  });

  test('for the boundaries at which a term falls away', () => {
    const drops = range(2, 20).filter((N) => splitAt(52, N).terms < splitAt(52, N - 1).terms);
    expect(drops).toEqual([2, 3, 4, 6, 8, 13]);
  });
});

describe('the worst cancellation', () => {
  test('by continued fractions is what trying every multiple finds', () => {
    for (const numerator of range(0, 256)) {
      const distances = range(1, 19).map((m) => Math.min((m * numerator) % 257, 257 - ((m * numerator) % 257)));
      expect(closestApproach(BigInt(numerator), 257n, 20n)).toBe(BigInt(Math.min(...distances)));
    }
  });

  // The known worst cases: 16367173 * 2^72 in binary32, and 6381956970095103 * 2^797 in binary64.
  test.each([
    [24, 127, 1.6147697982e-9],
    [53, 1023, 4.6871659243e-19],
  ])('at %i bits up to exponent %i is %d radians', (precision, top, radians) => {
    expect((worstCancellation(precision, top) * Math.PI) / radians).toBeCloseTo(1, 8);
  });
});
