import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { areaOf } from '../api/explore.js';
import type { ModuleReport, Report } from '../api/report.js';
import { range } from '../dsl/math/integer.js';
import { Workspace } from '../emit/flows/workspace.js';
import type { Case, Limits } from './cases.js';

const COMMAND = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
const TIMED_RUNS = 5;
/** Makes Node print its own peak memory, in KiB, as it ends. */
const PRINT_PEAK = 'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))';

export const HEAD = ['core', 'area', 'flip-flops', 'cycles', 'ns', 'gates x ns', 'beside', 'limit'];

const UNITS: Record<keyof Limits, string> = {
  ...{ product: 'gates x ns', ns: 'ns', cycles: 'cycles', luts: 'LUTs', area: 'LUTs in all' },
  ...{ dsps: 'DSP', blockRams: 'RAM', flipFlops: 'flip-flops', mhz: 'MHz' },
};

const shown = (value: number): string => value.toLocaleString('en-US');

/** One row of the table, by `arcsmith report`. */
export async function measure({ options, beside, limits }: Case): Promise<string[]> {
  const printed = await Workspace.with([], (work) =>
    work.run(process.execPath, COMMAND, 'report', ...options.split(' '), '--json'),
  );
  const report = JSON.parse(printed.slice(0, printed.lastIndexOf('}') + 1)) as ModuleReport & Partial<Report>;
  const { gates, luts = 0, dsps = 0, blockRams = 0, flipFlops, latency, method } = report;
  const [ns, mhz] = [report.longestPathNs ?? NaN, report.clockMHz ?? NaN];
  const product = Math.round((gates ?? NaN) * ns);
  const figures = { product, ns, cycles: latency ?? NaN, luts, area: areaOf(report), dsps, blockRams, flipFlops, mhz };
  const verdicts = (Object.entries(limits) as [keyof Limits, number][]).flatMap(([figure, limit]) => {
    const met = figure === 'mhz' ? mhz >= limit : figures[figure] <= limit;
    return met && limit === 0 ? [] : [`${shown(limit)} ${UNITS[figure]}${met ? '' : ' **missed**'}`];
  });
  const blocks = `${dsps ? `, ${dsps} DSP` : ''}${blockRams ? `, ${blockRams} RAM` : ''}`;
  return [
    `\`${options}\`${method && !options.includes('--method') ? ` (${method})` : ''}`,
    gates === undefined ? `${shown(luts)} LUTs${blocks}` : `${shown(gates)} gates`,
    flipFlops > 0 ? shown(flipFlops) : '',
    latency ? String(latency) : '',
    `${ns.toFixed(2)}${limits.mhz ? ` (${mhz.toFixed(1)} MHz)` : ''}`,
    latency === 0 ? shown(product) : '',
    beside,
    verdicts.join(', '),
  ];
}

/** The quickest of a few runs of `generate`, from the start of Node to its end, and the peak memory. */
export function timeGenerate(options: string, limit: number): Promise<string[]> {
  return Workspace.with([], ({ folder }) => {
    const runs = range(1, TIMED_RUNS).map(() => {
      const start = performance.now();
      const args = ['--import', PRINT_PEAK, COMMAND, 'generate', ...options.split(' '), '-o', folder];
      const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
      if (status !== 0) throw new Error(stderr);
      return { seconds: (performance.now() - start) / 1000, mib: Math.round(Number(stdout) / 1024) };
    });
    const [{ seconds, mib }] = runs.toSorted((a, b) => a.seconds - b.seconds);
    return [
      `\`${options}\``,
      seconds.toFixed(2),
      String(mib),
      `${limit} s, 1 GiB${seconds <= limit && mib <= 1024 ? '' : ' **missed**'}`,
    ];
  });
}

/** The seconds that Icarus takes to run a core's own testbench, compiling left out. */
export function timeIcarus(options: string): Promise<string[]> {
  return Workspace.with([], async (work) => {
    await work.run(
      process.execPath,
      COMMAND,
      'generate',
      ...options.split(' '),
      ...'--name core --emit testbench -o .'.split(' '),
    );
    await work.run('iverilog', '-o', 'bench', 'core.v', 'core_tb.v');
    const start = performance.now();
    await work.run('vvp', 'bench');
    return [`\`${options}\``, ((performance.now() - start) / 1000).toFixed(2)];
  });
}
