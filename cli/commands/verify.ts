import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { InvalidArgumentError, type Command } from 'commander';
import { generate } from '../../api/generate.js';
import { junitReport } from '../../api/junit.js';
import { checkVerifyOptions, DEFAULT_COUNT, verify, type Verification, type VerifyOptions } from '../../api/verify.js';
import { RequestError } from '../../dsl/errors.js';
import { orExplain } from '../../emit/write-files.js';
import { SIMULATORS } from '../../sim-tests/cosimulation.js';
import type { Shard } from '../../sim-tests/stimulus.js';
import { parseNumber, requestsFor, withCoreOptions, type CoreFlags } from '../core-options.js';
import { examples, EXIT, oneOrAll, print, printJson } from '../output.js';
import { Progress } from '../progress.js';
import { verificationText } from '../verification-text.js';

type Flags = CoreFlags & VerifyOptions & { readonly junit?: string; readonly json?: boolean };

function parseShard(text: string): Shard {
  const match = /^(\d+)\/(\d+)$/.exec(text);
  if (!match) throw new InvalidArgumentError('Write I/N, such as 1/4.');
  return { index: Number(match[1]), count: Number(match[2]) };
}

/** So that a long run does not end in a report with nowhere to go. */
function prepareFile(path: string): void {
  orExplain(`write ${path}`, () => {
    if (statSync(path, { throwIfNoEntry: false })?.isDirectory())
      throw new RequestError(`cannot write ${path}: it is a folder`);
    mkdirSync(dirname(path), { recursive: true });
  });
}

async function run(functionName: string, allFlags: Flags): Promise<void> {
  const { sim, count, seed, exhaustive, shard, vcd, junit, json, ...flags } = allFlags;
  const options = { sim, count, seed, exhaustive, shard, vcd };
  const requests = requestsFor(functionName, flags);
  checkVerifyOptions(options);
  if (vcd !== undefined && requests.length > 1) throw new RequestError('--vcd records one core, so give one width');
  const cores = requests.map(generate);
  for (const path of [vcd, junit]) if (path !== undefined) prepareFile(path);

  const runs: Verification[] = [];
  for (const core of cores) {
    const progress = new Progress(core.manifest.module);
    const result = await verify(core, { ...options, onProgress: (done, all) => progress.update(done, all) });
    progress.end();
    runs.push(result);
    if (!json) print(verificationText(result));
  }
  if (junit !== undefined) orExplain(`write ${junit}`, () => writeFileSync(junit, junitReport(runs)));
  if (json) printJson(oneOrAll(runs));
  if (runs.some(({ passed }) => !passed)) process.exitCode = EXIT.checkFailed;
}

export function addVerify(program: Command): void {
  withCoreOptions(program.command('verify').description('simulate a core and check it against MPFR'))
    .option('--sim <simulator>', `${SIMULATORS.join(', ')} (default: builtin)`)
    .option('--count <n>', `inputs to try: corners, then random ones (default: ${DEFAULT_COUNT})`, parseNumber)
    .option('--seed <n>', 'of the random inputs and stalls (default: 1)', parseNumber)
    .option('--exhaustive', 'try every input')
    .option('--shard <i/n>', 'part I, from 1 to N, of an exhaustive sweep', parseShard)
    .option('--vcd <file>', 'write a waveform')
    .option('--junit <file>', 'write a JUnit XML report')
    .addHelpText(
      'after',
      examples(
        'verify sincos --format q1.15 --exhaustive --sim verilator',
        'verify atan2 --width 24,32 --arch iterative --sim icarus --count 2000',
      ),
    )
    .action(run);
}
