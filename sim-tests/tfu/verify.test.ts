import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { generateTfu, verifyTfu, type GeneratedTfu } from '../../api/modules/tfu.js';
import { ROOT } from '../suites/command-line.js';
import { expectLintClean } from '../suites/support.js';
import { AhbMonitor } from './ahb.js';

const tfu = generateTfu();

test('random traffic reaches every function, precision and arbitration mode, and passes', async () => {
  const run = await verifyTfu(tfu, { count: 4000 });
  expect(run.failures).toEqual([]);
  expect(run.errors.filter(({ count }) => count === 0)).toEqual([]);
  expect(Math.min(run.contests.fixed, run.contests.roundRobin, run.errorResponses, run.waitStates)).toBeGreaterThan(
    100,
  );
});

test.each([
  { sim: 'icarus', request: {} },
  { sim: 'icarus', request: { channels: 1, threads: 1, unroll: 1, target: 'ice40', reset: 'sync' } },
  { sim: 'verilator', request: { channels: 3, threads: 5, unroll: 2, target: 'xc7', name: 'motor' } },
] as const)('$request is lint-clean and passes on $sim', async ({ sim, request }) => {
  const built = generateTfu(request);
  await expectLintClean(built.rtl);
  expect((await verifyTfu(built, { sim, count: sim === 'icarus' ? 200 : 600 })).failures).toEqual([]);
});

test('the bounds are within 2 LSB for q1.15 at 5 cycles, and 2^-20 for q1.31 at 6', () => {
  const { 'q1.15': short, 'q1.31': long } = tfu.manifest.errorBoundsLsb;
  expect(Math.max(...Object.values(short).map((bounds) => bounds[4]))).toBeLessThanOrEqual(2);
  expect(Math.max(...Object.values(long).map((bounds) => bounds[5]))).toBeLessThanOrEqual(2 ** 11);
});

test('docs/tfu-registers.md is current; "arcsmith generate tfu" writes it', () => {
  const page = tfu.files.find(({ name }) => name === tfu.manifest.registerPage);
  expect(readFileSync(`${ROOT}docs/tfu-registers.md`, 'utf8')).toBe(page?.text);
});

describe('the checks catch', () => {
  const small = (): GeneratedTfu => generateTfu({ channels: 1, threads: 2 });

  test.each([
    [/assign HRESP = .*;/, "assign HRESP = 1'b0;", /HRESP is 0x0 and should be 0x1/],
    [/assign irq = .*;/, "assign irq = 1'b0;", /irq is 0x0/],
    [/(3'd1: \w+ = \d+'h)\w/, '$10', /HRDATA is 0x\w+, but the netlist gives/],
  ])('Verilog with %s changed', async (pattern, replacement, message) => {
    const built = small();
    const rtl = built.rtl.map(({ name, text }) => ({ name, text: text.replace(pattern, replacement) }));
    expect((await verifyTfu({ ...built, rtl }, { sim: 'icarus', count: 100 })).failures[0].message).toMatch(message);
  });

  test('a wrong step angle', async () => {
    const built = small();
    const tablesIn = ({ cells }): bigint[][] =>
      cells.flatMap(({ operation, width }) =>
        operation.op === 'instance'
          ? tablesIn(operation.module)
          : operation.op === 'rom' && width > 20
            ? [operation.table]
            : [],
      );
    for (const table of tablesIn(built.netlist)) table[2] ^= 1024n;
    expect((await verifyTfu(built, { count: 2000 })).failures[0].message).toMatch(/LSB, and the bound is/);
  });

  test('responses that break AHB-Lite', () => {
    const [ok, wait, error] = [{ ready: true }, { ready: false }, { ready: true, error: true }];
    const afterAddress = (...responses): unknown => {
      const monitor = new AhbMonitor(1);
      const pins = (ready: boolean, i: number) => ({ HSEL: 1, HTRANS: i === 0 ? 2 : 0, HREADY: Number(ready) });
      return [ok, ...responses]
        .map((each, i) => monitor.observe(pins(each.ready, i), { error: false, ...each }))
        .find(Boolean);
    };
    expect(afterAddress(wait, { ready: false, error: true }, error, ok)).toBeUndefined();
    expect(afterAddress(error)).toMatch('two cycles');
    expect(afterAddress(ok, wait)).toMatch('OKAY at once');
    expect(afterAddress(wait, wait)).toMatch('waited more than 1');
  });
});
