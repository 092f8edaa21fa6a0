import { escapeMarkup } from '../emit/markup.js';
import { GENERATED_MARK } from '../emit/verilog/index.js';
import type { ModuleVerification } from './modules/kind.js';
import type { Verification } from './verify.js';

const summaryOf = (run: Verification | ModuleVerification): string =>
  'maxErrorUlps' in run
    ? `${run.count} inputs, largest error ${run.maxErrorUlps.toFixed(3)} ulp`
    : `${run.count} ${run.unit ?? `calculations in ${run.cycles} cycles`}`;

/** A JUnit XML report, one test case a run. */
export function junitReport(runs: readonly (Verification | ModuleVerification)[]): string {
  const cases = runs.flatMap(({ module, sim, failures, command }, i) => [
    `  <testcase classname="${escapeMarkup(module)}" name="${sim}">`,
    ...failures.map((failure) => {
      const text = [...(('details' in failure && failure.details) || []), command].join('\n');
      return `    <failure message="${escapeMarkup(failure.message)}">${escapeMarkup(text)}</failure>`;
    }),
    `    <system-out>${summaryOf(runs[i])}</system-out>`,
    '  </testcase>',
  ]);
  const failed = runs.filter(({ passed }) => !passed).length;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<!-- ${GENERATED_MARK} -->`,
    `<testsuite name="arcsmith" tests="${runs.length}" failures="${failed}">`,
    ...cases,
    '</testsuite>\n',
  ].join('\n');
}
