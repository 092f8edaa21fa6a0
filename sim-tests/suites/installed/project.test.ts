import { existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { expect, test } from 'vitest';
import { Desk } from './install.js';

const CONFIG = {
  output: 'rtl',
  defaults: { width: 8, emit: ['filelist'] },
  verify: { count: 200 },
  cores: [
    { function: 'sincos', name: 'osc', width: [6, 10], latency: 3 },
    { function: 'atan2', format: 'q2.4', arch: 'iterative', output: 'rtl/slow', verify: { exhaustive: true } },
    { function: 'hypot', verify: { vectors: 'hypot.csv', sim: 'icarus' } },
  ],
};
const FILES = {
  'arcsmith.config.json': JSON.stringify(CONFIG),
  'hypot.csv': 'in_x,in_y,out_result\n0x03,0x04,0x005\n',
};

test('build writes every core, and rewrites only what changed', async () => {
  const desk = await Desk.open(FILES);
  desk.ok('arcsmith build');
  const manifests = ['osc_6', 'osc_10', 'slow/atan2_q2_4', 'hypot_q1_7'].map((name) =>
    JSON.parse(desk.read(`rtl/${name}.json`)),
  );
  expect(manifests.map(({ inputs }) => inputs[0].format)).toEqual(['q1.5', 'q1.9', 'q2.4', 'q1.7']);

  const stamps = () => ['osc_6.v', 'osc_6.f', 'hypot_q1_7.v'].map((name) => statSync(desk.path(`rtl/${name}`)).mtimeMs);
  const before = stamps();
  desk.write('arcsmith.config.json', FILES['arcsmith.config.json'].replace('"latency":3', '"latency":4'));
  expect(desk.ok('arcsmith build')).toContain('8 of 12 files were up to date');
  expect(stamps().map((stamp, i) => stamp === before[i])).toEqual([false, true, true]);
});

test('build --check fails for stale and missing files, and writes nothing', async () => {
  const desk = await Desk.open(FILES);
  desk.ok('arcsmith build');
  desk.write('rtl/osc_10.v', desk.read('rtl/osc_10.v').replaceAll('\n', '\r\n'));
  desk.ok('arcsmith build --check');
  desk.write('rtl/osc_6.v', `${desk.read('rtl/osc_6.v')}// edited\n`);
  rmSync(desk.path('rtl/osc_6.f'));
  expect(desk.run('arcsmith build --check')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/osc_6.v is stale\n.*osc_6.f is missing/),
  });
  expect(existsSync(desk.path('rtl/osc_6.f'))).toBe(false);
});

test("a user's file stops the whole build, unless it is forced", async () => {
  const desk = await Desk.open({ ...FILES, 'rtl/hypot_q1_7.v': 'module mine; endmodule\n' });
  expect(desk.run('arcsmith build')).toMatchObject({ status: 2, stderr: expect.stringContaining('--force') });
  expect(readdirSync(desk.path('rtl'))).toEqual(['hypot_q1_7.v']);
  desk.ok('arcsmith build --force');
  expect(desk.read('rtl/hypot_q1_7.v')).toContain('module hypot_q1_7');
});

test('build --verify checks every core as the file says, and one failure leaves the other results', async () => {
  const desk = await Desk.open(Object.fromEntries(Object.entries(FILES).map(([name, text]) => [`sub/${name}`, text])));
  const command = 'arcsmith build sub/arcsmith.config.json --verify --junit out/report.xml --json';
  const { verifications } = JSON.parse(desk.ok(command));
  expect(verifications.map(({ count, sim }) => `${count} ${sim}`)).toEqual([
    '200 builtin',
    '200 builtin',
    '4096 builtin',
    '1 icarus',
  ]);
  desk.write('sub/hypot.csv', 'in_x,in_y,out_result\n0x03,0x04,0x006\n');
  expect(desk.run(command).status).toBe(1);
  expect(desk.read('out/report.xml')).toMatch(/tests="4" failures="1"[^]*hypot.csv, line 2/);
});

test('arcsmith.config.ts is type-checked, and may list designs', async () => {
  const config = (key) => `import { defineConfig } from 'arcsmith';
    export default defineConfig({ cores: [{ function: 'atan', ${key}: [4, 5].map((n) => 2 * n) }, { design: 'fir.ts', latency: 2 }] });`;
  const desk = await Desk.open({ 'arcsmith.config.ts': config('width') });
  desk.write('fir.ts', readFileSync(join(desk.installed, 'examples/fir.ts')));
  expect(
    desk
      .ok('arcsmith build --verify --count 100')
      .match(/^PASS \w+/gm)
      .sort(),
  ).toEqual(['PASS atan_q1_7', 'PASS atan_q1_9', 'PASS fir']);
  expect(JSON.parse(desk.read('build/fir.json')).latency).toBe(2);
  desk.write('arcsmith.config.ts', config('widht'));
  expect(desk.run('arcsmith build')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/arcsmith.config.ts:2:\d+: .*widht.*width/),
  });
});

test('a project may hold a peripheral', async () => {
  const cores = [{ function: 'tfu', channels: 1, threads: 2, name: 'math' }];
  const desk = await Desk.open({ 'arcsmith.config.json': JSON.stringify({ ...CONFIG, cores }) });
  expect(desk.ok('arcsmith build --verify')).toMatch(/PASS math on builtin: 200 calculations[^]*wrote rtl\/math.svd/);
  desk.ok('arcsmith build --check');
});

test('the JSON Schema ships, and tells a good file from a bad one', async () => {
  const desk = await Desk.open();
  const validate = new Ajv().compile(JSON.parse(readFileSync(join(desk.installed, 'arcsmith.schema.json'), 'utf8')));
  expect([CONFIG, { cores: [{ function: 'sincos', fromat: 'q1.7' }] }].map((config) => validate(config))).toEqual([
    true,
    false,
  ]);
});

test('a vector file from a spreadsheet reads as a clean one', async () => {
  const sheet = '\ufeffTest vectors;;\r\n\r\nIN_ANGLE;Out_Sin;out_cos\r\n0,5;1;0\r\n0x0000;0;\r\n-0x1p-2;;0,707107\r\n';
  const desk = await Desk.open({ 'sheet.csv': Buffer.from(sheet, 'utf16le'), 'bad.csv': 'in_angle\n0.5\n1.5\n' });
  expect(desk.ok('arcsmith verify sincos --vectors sheet.csv')).toMatch(/^PASS .* 3 inputs/);
  expect(desk.run('arcsmith verify sincos --vectors bad.csv')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('bad.csv, line 3, column 1'),
  });
});
