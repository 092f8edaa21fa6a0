import { counted, table } from '../../emit/text.js';
import type { TfuFindings } from '../../sim-tests/tfu/check.js';

function errorTable({ errors }: TfuFindings): string[] {
  const shown = (lsbs: number): string => (lsbs < 100 ? lsbs.toFixed(2) : counted(Math.round(lsbs)));
  const precisions = [...new Set(errors.map(({ precision }) => `PRECISION ${precision}`))];
  const rows = new Map<string, string[]>();
  for (const { function: func, format, count, maxErrorLsb, boundLsb } of errors) {
    const label = `${func} ${format}`;
    rows.set(label, [
      ...(rows.get(label) ?? [label]),
      `${count > 0 ? shown(maxErrorLsb) : '-'} (${counted(boundLsb)})`,
    ]);
  }
  return ['largest error (and its bound) in LSB:', ...table([['', ...precisions], ...rows.values()])];
}

export const tfuFindingsText = (run: TfuFindings): string[] => [
  ...errorTable(run),
  `${counted(run.cycles)} cycles, ${counted(run.waitStates)} wait states (at most ${run.longestWait} in a row), ` +
    `${counted(run.errorResponses)} ERROR responses, ${run.resets} resets`,
  `threads competed ${counted(run.contests.roundRobin)} times in round-robin, ${counted(run.contests.fixed)} in fixed priority`,
];
