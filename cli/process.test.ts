// How the command starts and ends on a machine that is short of something, or when it is stopped.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { ROOT } from '../sim-tests/suites/command-line.js';
import { inFolder } from '../sim-tests/suites/support.js';

const MAIN = join(ROOT, 'dist/cli/main.js');
const project = (verify) => ({
  name: 'arcsmith.config.json',
  text: JSON.stringify({ cores: [{ function: 'atan', width: 6, verify }] }),
});
const node = (cwd, ...args) => spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });

test('commands and their workers run in 4 GB of address space, and keep their exit status', () =>
  inFolder([project({ count: 50 })], (cwd) => {
    const limited = (...args) =>
      spawnSync('sh', ['-c', 'ulimit -v 4000000 && exec "$@"', 'sh', process.execPath, MAIN, ...args], {
        cwd,
        encoding: 'utf8',
      });
    expect(limited('build', '--verify')).toMatchObject({ status: 0, stdout: expect.stringMatching(/^PASS/) });
    expect(limited('eval', 'nothing', '1').status).toBe(2);
  }));

test('a vector file needs no more heap for being long', () => {
  const rows = Array.from({ length: 60_000 }, (_, i) => `${(i % 16) - 8},${'note '.repeat(200)}\n`);
  return inFolder([{ name: 'v.csv', text: `in_x,remark\n${rows.join('')}` }], (cwd) => {
    const args = 'verify atan --width 4 --arch combinational --vectors v.csv --raw decimal'.split(' ');
    expect(node(cwd, '--max-old-space-size=64', MAIN, ...args).stdout).toMatch(/^PASS.*60,000/);
  });
});

test('an internal error ends with status 3, in a worker too', () => {
  const fault = (when) => ({
    name: 'fault.cjs',
    text: `if (${when}) BigInt.asUintN = () => { throw new TypeError('planted'); };`,
  });
  return Promise.all([
    inFolder([fault('true')], (cwd) => {
      const { status, stdout } = node(cwd, '-r', './fault.cjs', MAIN, 'eval', 'atan', '0', '--json');
      expect([status, JSON.parse(stdout)]).toEqual([3, { error: 'internal error: planted' }]);
    }),
    inFolder([fault('process.send'), project({ count: 5 })], (cwd) => {
      expect(node(cwd, '-r', './fault.cjs', MAIN, 'build', '--verify', '--junit', 'r.xml').status).toBe(3);
      expect(readFileSync(join(cwd, 'r.xml'), 'utf8')).toMatch(
        /failures="0" errors="1" skipped="0" time="[\d.]+" timestamp="[\d-]{10}T[\d:]{8}" hostname="[^"]+">[^]*<error /,
      );
    }),
  ]);
});

test.each([
  ['SIGINT', 'build --verify'],
  ['SIGTERM', 'build --verify'],
  ['SIGINT', 'verify atan --width 6 --sim icarus --count 100000000'],
])('%s during %s leaves no temporary folder', (signal, command) =>
  inFolder([project({ sim: 'icarus', count: 100_000_000 })], async (cwd) => {
    const TMPDIR = join(cwd, 'temporary');
    mkdirSync(TMPDIR);
    const child = spawn(process.execPath, [MAIN, ...command.split(' ')], {
      cwd,
      env: { ...process.env, TMPDIR },
      stdio: 'ignore',
    });
    const ended = once(child, 'exit');
    try {
      await vi.waitFor(
        () => expect(readdirSync(TMPDIR, { recursive: true }).join()).toContain('simulation.vvp'),
        120_000,
      );
    } finally {
      child.kill(signal);
    }
    expect(await ended).toEqual([null, signal]);
    expect(readdirSync(TMPDIR)).toEqual([]);
  }),
);
