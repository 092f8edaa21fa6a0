import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { generate, report } from '../../api/index.js';
import { expectFaithful, inFolder } from '../../sim-tests/suites/support.js';
import { synthesiseAsic } from './asic.js';
import { DEFAULT_LIBERTY, readLiberty } from './liberty.js';
import { Workspace } from './workspace.js';

const SMALL = { function: 'atan2', method: 'cordic', width: 6, latency: 3 };

const withFreshCache = (use) => inFolder([], (folder) => (vi.stubEnv('ARCSMITH_CACHE', folder), use(folder)));
afterEach(() => vi.unstubAllEnvs());

test('the synthesised gates give faithful results', async () => {
  const [core, liberty] = [generate(SMALL), readLiberty()];
  const { gateNetlist } = await synthesiseAsic({ top: core.manifest.module, rtl: core.rtl, clock: 'clk' }, liberty);
  expect(gateNetlist).toMatch(/NAND2X1[^]*DFFPOSX1/);
  const cells = await Workspace.with([{ name: 'cells.lib', text: liberty.text }], async (work) => {
    await work.run('yosys', '-q', '-p', 'read_liberty -ignore_miss_func cells.lib; write_verilog -noattr cells.v');
    return work.read('cells.v');
  });
  const rtl = [
    { name: 'cells.v', text: cells },
    { name: 'gates.v', text: gateNetlist },
  ];
  await expectFaithful({ ...core, rtl }, { sim: 'icarus', count: 1000 });
});

test.each(['asic', 'xc7', 'ice40'])(
  'a report for %s has the area, the timing and the signals of one stage',
  async (target) => {
    const core = generate({ ...SMALL, target, interface: 'axis' });
    const { gates, luts, flipFlops, longestPathNs, clockMHz, latencyNs, criticalPath } = await report(core, {
      cache: false,
    });
    expect(gates ?? luts).toBeGreaterThan(flipFlops);
    expect(flipFlops).toBeGreaterThan(20);
    expect(longestPathNs / core.manifest.estimatedStageDelayNs).toBeGreaterThan(0.6);
    expect(longestPathNs / core.manifest.estimatedStageDelayNs).toBeLessThan(1.4);
    expect([clockMHz * longestPathNs, latencyNs]).toEqual([
      expect.closeTo(1000, 0),
      expect.closeTo(3 * longestPathNs, 1),
    ]);
    expect(criticalPath.length).toBeGreaterThan(2);
    for (const name of criticalPath) expect(core.rtl[0].text).toMatch(new RegExp(`\\b${name}\\b`));
  },
);

test('figures are cached by the hardware and the library, and a damaged entry is made again', () =>
  withFreshCache(async (folder) => {
    const tiny = { function: 'atan', method: 'cordic', width: 4, arch: 'combinational' };
    const first = await report(tiny);
    expect([first.cached, first.clockMHz, await report(tiny)]).toEqual([false, null, { ...first, cached: true }]);
    for (const entry of readdirSync(folder)) writeFileSync(join(folder, entry), '{');
    expect(await report(tiny)).toEqual(first);

    const liberty = join(folder, 'my cells; [exit].lib');
    writeFileSync(liberty, readFileSync(DEFAULT_LIBERTY, 'utf8').replace(/area : (\d+)/g, 'area : $10'));
    expect(await report(tiny, { liberty })).toMatchObject({
      cached: false,
      gates: first.gates,
      cellArea: 10 * first.cellArea,
    });
  }));

test.each([
  [{}, { liberty: 'missing.lib' }, /cannot read missing.lib: no such file/],
  [{}, { liberty: 'package.json' }, /not a Liberty library/],
  [{ target: 'xc7' }, { liberty: DEFAULT_LIBERTY }, /--liberty is for --target asic/],
])('a report of %o with %o is refused', (request, options, message) =>
  expect(report({ ...SMALL, ...request }, options)).rejects.toThrow(message),
);
