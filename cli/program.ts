import { Console } from 'node:console';
import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { DesignError, RequestError } from '../dsl/errors.js';
import { ToolError } from '../emit/flows/tools.js';
import { addBuild } from './commands/build.js';
import { addEval } from './commands/eval.js';
import { addExplore } from './commands/explore.js';
import { addGenerate } from './commands/generate.js';
import { addList } from './commands/list.js';
import { addReport } from './commands/report.js';
import { addVerify } from './commands/verify.js';
import { EXIT, examples, printJson } from './output.js';
import { addTfu } from './tfu.js';

const { version } = createRequire(import.meta.url)('arcsmith/package.json') as { version: string };

const program = new Command('arcsmith')
  .description('Generates Verilog for elementary functions, within 1 ulp on every input, and checks it.')
  .version(version)
  .exitOverride()
  .configureOutput({ outputError: () => undefined })
  .addHelpText(
    'after',
    examples(
      'list',
      'generate sincos --format q1.15 -o rtl',
      'verify polar --width 12 --sim icarus',
      'eval atan2 0.5 -0.25',
    ) + '\nExit status: 0 done, 1 a check failed, 2 the request was wrong or a tool is missing.',
  );
for (const add of [addList, addGenerate, addVerify, addEval, addReport, addExplore, addBuild, addTfu]) add(program);

function fail(message: string, status: number): void {
  process.stderr.write(`arcsmith: ${message}\n`);
  if (process.argv.includes('--json')) printJson({ error: message });
  process.exitCode = status;
}

// What a user's design prints must not land among the results.
globalThis.console = new Console(process.stderr);

// A reader that has seen enough, such as `head`, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    if (error.code === 'commander.help' || error.exitCode === 0) process.exitCode = error.exitCode && EXIT.badRequest;
    else fail(error.message.replace(/^error: /, '').replace('\n', ' '), EXIT.badRequest);
  } else if (error instanceof RequestError || error instanceof DesignError) fail(error.message, EXIT.badRequest);
  else if (error instanceof ToolError) fail(error.message, EXIT.checkFailed);
  else throw error;
}
