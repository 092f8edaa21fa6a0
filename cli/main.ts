#!/usr/bin/env node
import { lacksAddressSpace, restartWithinLimit } from './address-space.js';
import { EXIT, printJson } from './output.js';

// Node would end with status 1, which means that a check failed.
process.on('uncaughtException', (error: unknown) => {
  const message = `internal error: ${error instanceof Error ? error.message : String(error)}`;
  process.stderr.write(`arcsmith: ${message}\n${error instanceof Error ? `${error.stack}\n` : ''}`);
  if (process.argv.includes('--json')) printJson({ error: message });
  process.exit(EXIT.internalError);
});

// Finding and loading hundreds of modules takes longer than making a core, so the build also bundles the program.
// Users' TypeScript must share its modules with the program, and the sources have no bundle.
const isBuilt = import.meta.url.endsWith('.js');
const loadsTypeScript = process.argv.slice(2).some((word) => word === 'build' || /\.m?ts$/.test(word));

// What a user's design prints must not land among the results.
if (loadsTypeScript) globalThis.console = new console.Console(process.stderr);

// `generate` ends before most optimised code would pay for its compiling. Later versions of V8 lack this flag.
if (process.argv[2] === 'generate' && process.versions.node.startsWith('20.')) {
  process.getBuiltinModule('node:v8').setFlagsFromString('--interrupt-budget=1000000');
}

if (lacksAddressSpace()) restartWithinLimit();
else await import(isBuilt && !loadsTypeScript ? './bundle/program.js' : './program.js');
