import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { arcsmith } from '../sim-tests/suites/command-line.js';
import { inFolder } from '../sim-tests/suites/support.js';

test('an expression may start with a minus, before or after the options, and so may its values', () =>
  inFolder([], (folder) => {
    for (const args of ['eval -x^2 --format q2.6 -0.5 --json', 'eval --format q2.6 --domain -1:1 -x^2 -0.5 --json']) {
      expect(JSON.parse(arcsmith(args, folder).stdout).results[0].outputs[0].value).toBe('-0.25');
    }
  }));

test('a mistake is shown under its column', () =>
  inFolder([], (folder) => {
    const { status, stderr } = arcsmith(['generate', 'log(1 + x))'], folder);
    expect(status).toBe(2);
    expect(stderr).toContain('\n  log(1 + x))\n            ^');
  }));

test('a project file takes an expression and its domain, and the build warns of a pole', () =>
  inFolder([], (folder) => {
    const cores = [{ function: '1/x', format: 'q2.6', domain: '0:1', name: 'inverse', emit: ['c', 'testbench'] }];
    writeFileSync(join(folder, 'arcsmith.config.json'), JSON.stringify({ cores }));
    const { status, stderr } = arcsmith('build --verify', folder);
    expect([status, stderr]).toEqual([0, expect.stringContaining('warning: 1/x is infinite')]);
    expect(JSON.parse(readFileSync(join(folder, 'build/inverse.json'), 'utf8')).function).toBe('1/x');
  }));
