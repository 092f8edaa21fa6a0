import type { Command } from 'commander';
import { evaluate, type Evaluation } from '../../api/evaluate.js';
import { table } from '../../emit/text.js';
import { withCoreOptions, type CoreFlags } from '../core-options.js';
import { coresFor } from '../cores.js';
import { examples, print, printJson, signedUlps } from '../output.js';

const text = ({ inputs, outputs }: Evaluation): string[] =>
  table([
    ...inputs.map(({ name, format, bits, value }) => [name, format, bits, value]),
    ...(outputs.length > 0 ? [] : [['no result']]),
    ...outputs.map(({ name, format, bits, value, trueValue, errorUlps }) => [
      ...[name, format, bits, value],
      `true ${trueValue}`,
      `error ${signedUlps(errorUlps)} ulp`,
    ]),
  ]);

async function run(
  subject: string,
  values: string[],
  { json, ...flags }: CoreFlags & { json?: boolean },
): Promise<void> {
  const results = (await coresFor(subject, flags)).flatMap((core) => evaluate(core, values));
  if (json) printJson({ results });
  else print(results.flatMap((result, i) => [...(i > 0 ? [''] : []), ...text(result)]));
}

export function addEval(program: Command): void {
  withCoreOptions(program.command('eval').description("show a core's exact output bits, the true value and the error"))
    .argument('<values...>', 'one for each input port, in order: a decimal, a hex float, or 0x and a bit pattern')
    .addHelpText(
      'after',
      examples('eval sincos 0.25', 'eval atan2 --angle radians 0.5 -0.25', 'eval polar 0x0003 0x0004'),
    )
    .action(run);
}
