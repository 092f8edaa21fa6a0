import type { Verification } from './verify.js';

const escape = (text: string): string => text.replace(/[&<>"\n]/g, (character) => `&#${character.charCodeAt(0)};`);

/** A JUnit XML report, one test case a run. */
export function junitReport(runs: readonly Verification[]): string {
  const cases = runs.flatMap(({ module, sim, count, maxErrorUlps, failures, command }) => [
    `  <testcase classname="${escape(module)}" name="${sim}">`,
    ...failures.map(({ message }) => `    <failure message="${escape(message)}">${escape(command)}</failure>`),
    `    <system-out>${count} inputs, largest error ${maxErrorUlps.toFixed(3)} ulp</system-out>`,
    '  </testcase>',
  ]);
  const failed = runs.filter(({ passed }) => !passed).length;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuite name="arcsmith" tests="${runs.length}" failures="${failed}">`,
    ...cases,
    '</testsuite>\n',
  ].join('\n');
}
