import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { arcsmith } from '../sim-tests/suites/command-line.js';
import { inFolder } from '../sim-tests/suites/support.js';

test("generate tfu writes its files, and keeps one of the user's unless forced", () =>
  inFolder([{ name: 'foc.h', text: '/* mine */\n' }], (folder) => {
    const generate = 'generate tfu --channels 1 --threads 2 --base-address 0x50001000 --name foc -o .';
    expect(arcsmith(generate, folder)).toMatchObject({ status: 2, stderr: expect.stringContaining('--force') });
    const manifest = JSON.parse(arcsmith(`${generate} --force --json`, folder).stdout);
    const text = (name: string): string => readFileSync(join(folder, name), 'utf8');
    expect(manifest).toMatchObject({ module: 'foc', function: 'tfu', channels: 1, threads: 2 });
    expect(JSON.parse(text('foc.json'))).toEqual(manifest);
    expect(text(manifest.rtl.at(-1))).toContain('module foc (');
    for (const name of [manifest.header, manifest.svd]) expect(text(name)).toContain('0x50001000');
    expect(arcsmith('generate tfu --name foc -o .', folder).status).toBe(0);
  }));

test("a project's tfu takes unroll from its own entry, and not from the defaults", () => {
  const cores = [
    { function: 'tfu', channels: 1, name: 'plain' },
    { function: 'tfu', channels: 1, name: 'quick', unroll: 1 },
  ];
  const text = JSON.stringify({ defaults: { arch: 'iterative', unroll: 3 }, cores });
  return inFolder([{ name: 'arcsmith.config.json', text }], (folder) => {
    expect(arcsmith('build', folder).status).toBe(0);
    const read = (name: string): string => readFileSync(join(folder, 'build', name), 'utf8');
    expect(JSON.parse(read('plain.json'))).toMatchObject({ unroll: 4, latency: 10, interval: 8, mostWaitStates: 72 });
    expect(JSON.parse(read('quick.json'))).toMatchObject({ unroll: 1, latency: 31, interval: 29, mostWaitStates: 261 });
    for (const name of ['quick.v', 'quick-registers.md'])
      expect(read(name)).toMatch(/--unroll 1.*4 x PRECISION \+ 7|4 x PRECISION \+ 7.*--unroll 1/s);
  });
});

test('verify tfu prints the errors, and writes a report and a waveform', () =>
  inFolder([], (folder) => {
    const { status, stdout } = arcsmith('verify tfu --channels 1 --count 20 --junit r.xml --vcd w.vcd', folder);
    expect(status).toBe(0);
    expect(stdout).toMatch(/^PASS tfu on builtin: 20 calculations.*PRECISION 6.*EXP q1\.31/s);
    expect(readFileSync(join(folder, 'r.xml'), 'utf8')).toContain('tests="1" failures="0"');
    expect(readFileSync(join(folder, 'w.vcd'), 'utf8')).toContain('HREADYOUT');
  }));

test.each([
  ['generate tfu --format q1.31', '--format does not apply to tfu: firmware chooses'],
  ['generate tfu --threads 9', '--threads is a whole number from 1 to 8'],
  ['generate tfu --unroll 3', '--unroll of a tfu is 1, 2 or 4 steps a cycle, not 3'],
  ['generate tfu --base-address 0x40000400', 'a multiple of 0x1000'],
  ['verify tfu --exhaustive', '--exhaustive does not apply to tfu'],
  ['generate sincos --channels 2', '--channels applies only to the tfu'],
  ['eval tfu 0.5', 'but no eval'],
])('"%s" is refused', (command, reason) =>
  inFolder([], (folder) => {
    expect(arcsmith(command, folder)).toMatchObject({ status: 2, stderr: expect.stringContaining(reason) });
  }),
);
