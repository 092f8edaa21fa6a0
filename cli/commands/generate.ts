import { join } from 'node:path';
import type { Command } from 'commander';
import { generate } from '../../api/generate.js';
import { describeTiming } from '../../emit/core-files.js';
import { writeFiles } from '../../emit/write-files.js';
import { requestsFor, withCoreOptions, type CoreFlags } from '../core-options.js';
import { examples, oneOrAll, printJson } from '../output.js';

type Flags = CoreFlags & { readonly output: string; readonly force?: boolean; readonly json?: boolean };

function run(functionName: string, { output, force, json, ...flags }: Flags): void {
  const cores = requestsFor(functionName, flags).map(generate);
  writeFiles(
    output,
    cores.flatMap(({ files }) => files),
    { force },
  );
  if (json) return printJson(oneOrAll(cores.map(({ manifest }) => manifest)));
  for (const { manifest, files } of cores) {
    const paths = files.map(({ name }) => join(output, name)).join(', ');
    process.stderr.write(
      `wrote ${paths}\n  ${describeTiming(manifest)}; error at most ${manifest.errorBoundUlps} ulp\n`,
    );
  }
}

export function addGenerate(program: Command): void {
  withCoreOptions(program.command('generate').description("write a core's Verilog and manifest"))
    .option('-o, --output <folder>', 'where the files go', 'build')
    .option('--force', 'overwrite files that arcsmith did not write')
    .addHelpText(
      'after',
      examples(
        'generate sincos --format q1.15',
        'generate polar --width 12,16,24 --arch iterative -o rtl',
        'generate rotate --format q4.12 --angle radians --target xc7 --frequency 200 --name park',
      ),
    )
    .action(run);
}
