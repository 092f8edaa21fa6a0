import type { Command } from 'commander';
import { report, reportModule, type ModuleReport, type Report, type ReportOptions } from '../../api/report.js';
import { counted, table } from '../../emit/text.js';
import { withCoreOptions, type CoreFlags } from '../core-options.js';
import { coresFor, noteWarnings } from '../cores.js';
import { moduleKindsFor } from '../modules.js';
import { examples, note, oneOrAll, print, printJson } from '../output.js';

const SLOW_MS = 5000;

function withNotice<T>(module: string, work: Promise<T>): Promise<T> {
  const notice = setTimeout(() => note([`${module}: synthesising; a wide core takes minutes`]), SLOW_MS);
  return work.finally(() => clearTimeout(notice));
}

function reportText(figures: ModuleReport & Partial<Report>): string[] {
  const {
    gates,
    cellArea,
    luts,
    dsps,
    blockRams,
    longestPathNs,
    firstStageNs,
    clockMHz,
    latency,
    latencyNs,
    criticalPath,
  } = figures;
  const amounts = {
    gates,
    'in library units': gates === undefined ? cellArea : undefined,
    LUTs: luts,
    DSPs: dsps,
    'block RAMs': blockRams,
  };
  const area = Object.entries(amounts).flatMap(([unit, amount]) =>
    amount === undefined ? [] : [`${counted(amount)} ${unit}`],
  );
  const rows = [
    ['area', area.join(', ')],
    ['flip-flops', counted(figures.flipFlops)],
    ['longest path', `${longestPathNs === null ? 'unknown' : `${longestPathNs.toFixed(2)} ns`} (${figures.timing})`],
    ...(clockMHz === null ? [] : [['clock rate', `${clockMHz.toFixed(1)} MHz`]]),
    ...(firstStageNs === undefined
      ? []
      : [['first stage', `${firstStageNs.toFixed(2)} ns from the inputs, which that rate leaves out`]]),
    ...(latency === undefined
      ? []
      : [['latency', `${latency} cycles${latencyNs ? `, ${latencyNs.toFixed(2)} ns` : ''}`]]),
    ...(criticalPath.length > 0 ? [['critical path', criticalPath.join(' -> ')]] : []),
  ];
  const about = [figures.method, figures.cached && 'cached'].filter(Boolean).join(', ');
  return [`${figures.module} on ${figures.target}${about && ` (${about})`}`, ...table(rows, '  ')];
}

async function run(
  subject: string,
  { json, liberty, dontUse, cache, ...flags }: CoreFlags & ReportOptions & { json?: boolean },
): Promise<void> {
  const reports: ModuleReport[] = [];
  const measure = async (module: string, work: Promise<ModuleReport>): Promise<void> => {
    reports.push(await withNotice(module, work));
    if (!json) print(reportText(reports[reports.length - 1]));
  };
  const kinds = await moduleKindsFor(subject, flags);
  for (const { netlist, rtl } of kinds.map((kind) => noteWarnings(kind.generate(flags)))) {
    await measure(netlist.name, reportModule(netlist, rtl, { liberty, dontUse, cache }));
  }
  for (const core of kinds.length > 0 ? [] : await coresFor(subject, flags)) {
    await measure(core.manifest.module, report(core, { liberty, dontUse, cache }));
  }
  if (json) printJson(oneOrAll(reports));
}

export const withFlowOptions = (command: Command): Command =>
  command
    .option(
      '--liberty <file>',
      "a cell library for asic, .lib or .lib.gz; repeat it for several (default: Debian's OSU 0.18 um)",
      (file, earlier: string[] = []) => [...earlier, file],
    )
    .option(
      '--dont-use <cells>',
      'keep these out of the mapping: a list of names, with * and ?',
      (text, earlier: string[] = []) => [...earlier, ...text.split(/[\s,]+/).filter(Boolean)],
    )
    .option('--no-cache', 'run the tools even if their figures are known');

export function addReport(program: Command): void {
  withFlowOptions(
    withCoreOptions(program.command('report').description("measure a core's area and timing by synthesis")),
  )
    .addHelpText(
      'after',
      examples('report sincos --width 8 --arch combinational', 'report atan2 --width 8 --target ice40 --frequency 60'),
    )
    .action(run);
}
