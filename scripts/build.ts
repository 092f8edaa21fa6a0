import { chmodSync, rmSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { buildSync } from 'esbuild';
import { namedSources, openProject, ROOT } from './named-sources.js';

const SHIPPED = /^(api|cli|designs|dsl|emit|project|sim-tests(?!\Wsuites))\W/;

// Another folder can be given, so that a build does not pull `dist` from under a running command.
const outDir = resolve(ROOT, process.argv[2] ?? 'dist');
const project = openProject();
project.compilerOptions.set({ outDir });
for (const [path, text] of namedSources(project)) project.getSourceFileOrThrow(path).replaceWithText(text);

rmSync(outDir, { recursive: true, force: true });
for (const file of project.getSourceFiles()) {
  if (SHIPPED.test(relative(ROOT, file.getFilePath()))) file.emitSync();
}
buildSync({
  entryPoints: [`${outDir}/cli/program.js`],
  outdir: `${outDir}/cli/bundle`,
  ...{
    bundle: true,
    minifyWhitespace: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    logLevel: 'error',
  },
});
chmodSync(`${outDir}/cli/main.js`, 0o755);
