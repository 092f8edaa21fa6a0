import { InvalidArgumentError, type Command } from 'commander';
import { junitReport } from '../api/junit.js';
import type { TfuRequest, TfuVerification, TfuVerifyOptions } from '../api/tfu.js';
import type { VerifyOptions } from '../api/verify.js';
import { flagOf } from '../designs/method-choice.js';
import { DEFAULT_TFU, MOST_CHANNELS, MOST_THREADS } from '../designs/tfu/size.js';
import { RequestError } from '../dsl/errors.js';
import { writeFiles } from '../emit/write-files.js';
import { parseNumber } from './core-options.js';
import { counted, EXIT, note, print, printJson, table } from './output.js';
import { Progress } from './progress.js';
import { reportFile } from './report-file.js';

/** The peripheral's place in `arcsmith list`. */
export const TFU_ENTRY = {
  name: 'tfu',
  summary: 'AHB-Lite peripheral for a microcontroller: cos, sin, phase, modulus, atan, log and exp',
  options: {
    channels: `engines that work side by side, 1 to ${MOST_CHANNELS} (default: ${DEFAULT_TFU.channels})`,
    threads: `register sets in each channel, 1 to ${MOST_THREADS} (default: ${DEFAULT_TFU.threads})`,
    baseAddress: `in the C header and the SVD file (default: 0x${DEFAULT_TFU.baseAddress.toString(16)})`,
  },
} as const;

function parseAddress(text: string): number {
  if (!/^(0x[\da-f]+|\d+)$/i.test(text)) throw new InvalidArgumentError('Write an address such as 0x40020000.');
  return Number(text);
}

/** Gives `generate`, `verify` and `report` the peripheral's options, and keeps it and them from where they make no sense. */
export function addTfu(program: Command): void {
  const { options } = TFU_ENTRY;
  const takers = program.commands.filter((command) => ['generate', 'verify', 'report'].includes(command.name()));
  for (const command of takers) {
    command
      .optionsGroup('The tfu peripheral, which also takes --target, --reset (default: async) and --name:')
      .option('--channels <n>', options.channels, parseNumber)
      .option('--threads <n>', options.threads, parseNumber)
      .option('--base-address <address>', options.baseAddress, parseAddress);
  }
  program.hook('preAction', (_, command) => {
    const isTfu = command.args[0] === TFU_ENTRY.name;
    const stray = Object.keys(options).find((option) => option in command.opts());
    if (stray && !isTfu) throw new RequestError(`${flagOf(stray)} applies only to the tfu peripheral`);
    if (isTfu && !takers.includes(command) && command.name() !== 'list') {
      throw new RequestError(
        `tfu is a bus peripheral, not one function: it has generate, verify and report, but no ${command.name()}`,
      );
    }
  });
}

export function listTfu(json: boolean | undefined): void {
  if (json) return printJson({ functions: [], peripherals: [TFU_ENTRY] });
  const options = Object.entries(TFU_ENTRY.options).map(([option, summary]) => [flagOf(option), summary]);
  print([`tfu: ${TFU_ENTRY.summary}`, '', 'Options, beside --target, --reset and --name:', ...table(options, '  ')]);
}

type GenerateFlags = TfuRequest & { readonly output: string; readonly force?: boolean; readonly json?: boolean };

export async function runGenerateTfu({ output, force, json, ...request }: GenerateFlags): Promise<void> {
  const { generateTfu } = await import('../api/tfu.js');
  const { manifest, files } = generateTfu(request);
  const paths = writeFiles(output, files, { force });
  if (json) return printJson(manifest);
  const { channels, threads, latency } = manifest;
  note([
    `wrote ${paths.join(', ')}`,
    `  channels ${channels}, threads in each ${threads}; latency at most ${latency} cycles`,
  ]);
}

function errorTable({ errors }: TfuVerification): string[] {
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
  return ['  largest error (and its bound) in LSB:', ...table([['', ...precisions], ...rows.values()], '  ')];
}

export const tfuVerificationText = (run: TfuVerification): string[] => [
  `${run.passed ? 'PASS' : 'FAIL'} ${run.module} on ${run.sim}: ${counted(run.count)} calculations (seed ${run.seed})`,
  ...errorTable(run),
  `  ${counted(run.cycles)} cycles, ${counted(run.waitStates)} wait states (at most ${run.longestWait} in a row), ` +
    `${counted(run.errorResponses)} ERROR responses, ${run.resets} resets`,
  `  threads competed ${counted(run.contests.roundRobin)} times in round-robin, ${counted(run.contests.fixed)} in fixed priority`,
  ...run.failures.map(({ message }) => `  failure: ${message}`),
  ...(run.passed ? [] : [`  repeat with: ${run.command}`]),
];

type VerifyFlags = TfuRequest &
  VerifyOptions & { readonly junit?: string; readonly json?: boolean; readonly force?: boolean };

export async function runVerifyTfu({
  sim,
  count,
  seed,
  vcd,
  junit,
  json,
  force,
  ...request
}: VerifyFlags): Promise<void> {
  const { checkTfuVerifyOptions, generateTfu, verifyTfu } = await import('../api/tfu.js');
  const options: TfuVerifyOptions = { sim, count, seed, vcd };
  checkTfuVerifyOptions(options);
  const tfu = generateTfu(request);
  reportFile('vcd', vcd, force);
  const writeJunit = reportFile('junit', junit, force);
  const progress = new Progress(tfu.manifest.module);
  const run = await verifyTfu(tfu, { ...options, onProgress: (done, all) => progress.update(done, all) });
  progress.end();
  writeJunit?.(junitReport([run]));
  if (json) printJson(run);
  else print(tfuVerificationText(run));
  if (!run.passed) process.exitCode = EXIT.checkFailed;
}
