import { showPattern, type Judging } from './accounts.js';
import { valueOf } from './golden/judge.js';
import type { Transaction } from './scoreboard.js';
import type { Expectation } from './stimulus.js';

/**
 * Where a word's results differ from what a user's file expects. Two faithful results may be the true value's two
 * neighbours, so a difference counts only if the expected one is itself out of bounds. A correctly rounded result has no
 * such freedom, but for which NaN it is.
 */
export function unmetExpectations(
  { inputs, outputs }: Transaction,
  expected: Expectation,
  { contract, reference, errorBoundUlps }: Judging,
): string[] {
  if (outputs.length === 0) {
    const expectsOne = expected.outputs.some((pattern) => pattern !== undefined);
    return expectsOne ? [`${expected.source}: this word gives no result, but the file expects one`] : [];
  }
  const wanted = outputs.map((result, i) => expected.outputs[i] ?? result);
  if (wanted.every((pattern, i) => pattern === outputs[i])) return [];
  const errors = reference.errors(inputs, wanted).map(Math.abs);
  return Object.entries(contract.outputs).flatMap(([port, format], i) => {
    const isAsGood = reference.exactResults
      ? [wanted[i], outputs[i]].every((pattern) => valueOf(pattern, format) === 'nan')
      : errors[i] < 1 || errors[i] <= errorBoundUlps;
    if (wanted[i] === outputs[i] || isAsGood) return [];
    const [got, want] = [outputs[i], wanted[i]].map((pattern) => showPattern(pattern, format));
    const distance = errors[i] < 2 ** 32 ? `, which is ${errors[i].toFixed(2)} ulp from the true value` : '';
    return [`${expected.source}: ${port} is ${got}, but the file expects ${want}${distance}`];
  });
}
