// Installs arcsmith as its users do, in a folder outside the checkout.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { ROOT } from '../command-line.js';
import { IS_FULL } from '../thoroughness.js';
import { gitCheckout, installInto, mustRun as run, packedProject } from './install.js';

const PROGRAM = `import { emitVerilog, generate, verify, type Manifest } from 'arcsmith';
import { bits, buildCore, defineModule, q, round } from 'arcsmith/dsl';

const manifest: Manifest = generate({ function: 'sincos', width: 8, latency: 4 }).manifest;
const { passed } = await verify({ function: 'atan2', width: 6 }, { exhaustive: true });
const mean = buildCore({
  name: 'mean',
  inputs: { in_a: q(1, 7), in_b: q(1, 7) },
  outputs: { out_mean: q(1, 7) },
  body: ({ in_a, in_b }) => ({ out_mean: round(in_a.add(in_b).shr(1), 7) }),
});
console.log(manifest.latency, passed, emitVerilog(mean.netlist)[0].name);
try {
  defineModule({ name: 'wrong', inputs: { a: 2 }, outputs: { y: 2 }, body: ({ a }) => ({ y: a.or(bits(0, 3)) }) });
} catch (error) {
  console.log((error as Error).message);
}
// @ts-expect-error The options are typed.
export const wrong = () => generate({ function: 'sincos', arch: 'folded' });
`;

function gitProject() {
  const checkout = gitCheckout();
  installInto(`${checkout}-user`, `git+file://${checkout}`);
  return `${checkout}-user`;
}

// An install from git fetches the build tools and builds afresh, which takes minutes.
describe.each([['npm pack', packedProject], ...(IS_FULL ? [['a git URL', gitProject]] : [])])(
  'installed from %s',
  (_, install) => {
    let project;
    beforeAll(async () => void (project = await install()));

    test('the command generates and verifies', () => {
      const command = join(project, 'node_modules/.bin/arcsmith');
      run(project, command, 'generate', 'sincos', '--method', 'cordic', '--name', 'osc');
      expect(readFileSync(join(project, 'build/osc.v'), 'utf8')).toMatch(/s\d+_clockwise_5/);
      expect(run(project, command, 'verify', 'polar', '--width', '8', '--sim', 'icarus', '--count', '50')).toMatch(
        /^PASS/,
      );
      expect(existsSync(join(project, 'node_modules/arcsmith/LICENSE'))).toBe(true);
    });

    test('the library is typed, runs, and reports mistakes at their TypeScript line', () => {
      writeFileSync(join(project, 'main.ts'), PROGRAM);
      const flags = ['--strict', '--module', 'nodenext', '--target', 'es2022', '--sourceMap'];
      run(project, process.execPath, join(ROOT, 'node_modules/typescript/bin/tsc'), ...flags, 'main.ts');
      expect(run(project, process.execPath, 'main.js')).toMatch(/^4 true mean.v\n\S*main.ts:14: width mismatch/);
    });
  },
);

test('the lock file names no registry', () => {
  expect(readFileSync(join(ROOT, 'package-lock.json'), 'utf8')).not.toContain('"resolved"');
});
