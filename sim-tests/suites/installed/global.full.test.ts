import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { gitCheckout, mustRun } from './install.js';

test('a global install from a git URL works, and so does one from a tarball of that', () => {
  const checkout = gitCheckout();
  const installedBy = (prefix, source) => {
    mustRun(checkout, 'npm', 'install', '--global', `--prefix=${prefix}`, '--prefer-offline', '--no-audit', source);
    const command = join(prefix, 'bin/arcsmith');
    expect(mustRun(prefix, command, 'verify', 'polar', '--width', '6', '--count', '50')).toMatch(/^PASS/);
    const installed = join(prefix, 'lib/node_modules/arcsmith');
    expect(mustRun(prefix, command, 'generate', join(installed, 'examples/fir.ts'), '--json')).toContain('"user"');
    return installed;
  };
  const installed = installedBy(`${checkout}-git`, `git+file://${checkout}`);
  mustRun(checkout, 'tar', '-czf', 'arcsmith.tgz', '--exclude=node_modules', '-C', join(installed, '..'), 'arcsmith');
  const again = installedBy(`${checkout}-tarball`, join(checkout, 'arcsmith.tgz'));
  expect(readdirSync(again)).toEqual(readdirSync(installed));
});
