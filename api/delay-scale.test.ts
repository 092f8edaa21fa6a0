import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { DEFAULT_LIBERTY } from '../emit/flows/liberty.js';
import { arcsmith } from '../sim-tests/suites/command-line.js';
import { inFolder } from '../sim-tests/suites/support.js';
import { build, delayScaleOf, explore, generate } from './index.js';

// The same numbers in a tenth of the unit.
const quick = { name: 'quick.lib', text: readFileSync(DEFAULT_LIBERTY, 'utf8').replace('"1ns"', '"100ps"') };

test("the model's own library has a scale of 1", async () => expect(await delayScaleOf({})).toBe(1));

test('a scale moves the clock, the estimates and the refusals alike', () => {
  const at = (frequency, delayScale) => generate({ function: 'sincos', width: 10, frequency, delayScale }).manifest;
  const [usual, halved] = [at(600), at(1200, 0.5)];
  expect([halved.latency, halved.delayScale, usual.delayScale]).toEqual([usual.latency, 0.5, undefined]);
  expect(halved.estimatedStageDelayNs).toBeCloseTo(usual.estimatedStageDelayNs / 2, 1);
  expect(() => at(600, 2)).toThrow(/register to register allows 375 MHz/);
  expect(() => at(1, 1000)).toThrow(/allows 0.75 MHz/);
  expect(() => at(600, 0)).toThrow(/--delay-scale is a number from/);
});

test("a core meets its clock in the user's library, and the header's command needs no file", () =>
  inFolder([quick], async (folder) => {
    const request = 'atan --width 6 --frequency 6GHz --name fast --liberty quick.lib';
    const { command, delayScale } = JSON.parse(arcsmith(`generate ${request} -o first --json`, folder).stdout);
    expect(delayScale).toBeCloseTo(0.1, 1);
    expect(JSON.parse(arcsmith(`report ${request} --json`, folder).stdout).clockMHz).toBeGreaterThan(5400);
    expect(arcsmith(`generate ${request} --target xc7`, folder).stderr).toMatch(/--liberty is for --target asic/);

    rmSync(join(folder, quick.name));
    expect(arcsmith(`${command.replace('arcsmith ', '')} -o second`, folder).status).toBe(0);
    const [first, second] = ['first', 'second'].map((name) => readFileSync(join(folder, name, 'fast.v'), 'utf8'));
    expect(second).toBe(first);
  }));

test("a project's library is found beside its file, and scales the asic cores only", () => {
  const cores = [{ name: 'a' }, { name: 'b', target: 'ice40' }, { name: 'c', delayScale: 0.5 }];
  const project = {
    defaults: { liberty: quick.name, width: 6 },
    cores: cores.map((core) => ({ function: 'atan', ...core })),
  };
  return inFolder([quick, { name: 'project.json', text: JSON.stringify(project) }], async (folder) => {
    const built = await build(join(folder, 'project.json'));
    expect(built.cores.map(({ delayScale }) => delayScale)).toEqual([expect.closeTo(0.1, 1), undefined, 0.5]);
  });
});

test("a library given to build leaves an FPGA core's own scale alone", () => {
  const project = { cores: [{ function: 'atan', width: 6, target: 'xc7', delayScale: 0.8 }] };
  return inFolder([{ name: 'project.json', text: JSON.stringify(project) }], async (folder) => {
    const built = await build(join(folder, 'project.json'), { overrides: { liberty: DEFAULT_LIBERTY } });
    expect(built.cores[0].delayScale).toBe(0.8);
  });
});

test("explore's estimates follow a library", () =>
  inFolder([quick], async (folder) => {
    const request = { function: 'atan', width: 6, method: 'cordic', arch: 'pipelined', frequency: 3000 };
    const { points } = await explore(request, { liberty: join(folder, quick.name) });
    expect(points[0].command).toContain('--delay-scale 0.');
    await expect(explore({ ...request, target: 'xc7' }, { liberty: quick.name })).rejects.toThrow(/for --target asic/);
  }));
