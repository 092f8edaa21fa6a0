import { expect, test } from 'vitest';
import { estimateArea } from '../dsl/schedule/area-model.js';
import { ErrorPage, explorationPage, explore, generate, list, verify } from './index.js';

const plotsOf = (html) => JSON.parse(/id="plots">(.*?)<\/script>/.exec(html)[1]);

test('explore covers every method and architecture, and its front is beaten by nothing', async () => {
  const exploration = await explore({ function: 'polar', width: 10 });
  const { points } = exploration;
  expect(new Set(points.map(({ method, arch }) => `${method} ${arch}`))).toEqual(
    new Set(
      list('polar')[0].methods.flatMap(({ name, architectures }) => architectures.map((arch) => `${name} ${arch}`)),
    ),
  );
  for (const cost of ['area', 'latencyNs', 'intervalNs']) {
    const least = (some) => Math.min(...some.map((point) => point[cost]));
    expect(least(points.filter(({ pareto }) => pareto))).toBe(least(points));
  }
  expect(points.some(({ pareto }) => !pareto)).toBe(true);

  const html = explorationPage(exploration);
  expect(plotsOf(html)[0].data.datasets.flatMap(({ data }) => data)).toHaveLength(points.length);
  expect(html).not.toMatch(/<(script|link|img)[^>]* (src|href)=/);
});

test('explore --synth measures each point and tells of its progress', async () => {
  const seen = [];
  const { points } = await explore(
    { function: 'atan', width: 5, method: 'cordic', arch: 'iterative' },
    { synth: true, onProgress: (done) => seen.push(done) },
  );
  expect(points.map(({ measured }) => measured)).toEqual(seen.map(() => true));
  expect(points[0].command).toMatch(/^arcsmith generate atan .*--arch iterative/);
});

test('on an FPGA the page has the clock rate, and DSPs and block RAMs apart, as synthesis counts them', async () => {
  const request = {
    function: 'sincos',
    width: 18,
    method: 'table-taylor',
    target: 'xc7',
    latency: 4,
    arch: 'pipelined',
  };
  const [estimated, measured] = [await explore(request), await explore(request, { synth: true })];
  const [[guess], [point]] = [estimated.points, measured.points];
  expect(point.dsps).toBeGreaterThan(0);
  expect([guess.dsps, guess.blockRams]).toEqual([point.dsps, point.blockRams]);
  expect(point.clockMHz * point.stageNs).toBeCloseTo(1000, -1);
  expect(explorationPage(measured)).toMatch(new RegExp(`LUTs<.*DSPs<.*block RAMs<.*MHz<[^]*>${point.luts}<`));
});

test('explore says why when no point can be built', () =>
  expect(explore({ function: 'polar', width: 8, frequency: 9000 })).rejects.toThrow(/out of reach/));

test.each([
  { function: 'sincos', width: 16, arch: 'combinational' },
  { function: 'atan2', width: 16, arch: 'iterative', target: 'xc7' },
])(
  'auto is within a tenth of the best estimate for each goal, for %o; "make rank" renews its table',
  async (request) => {
    const costs = ({ core }) => {
      const [area, latency] = [estimateArea(core.netlist), core.stageDelay * Math.max(1, core.latency)];
      return { area, latency, balanced: area * latency };
    };
    const methods = new Set((await explore(request)).points.map(({ method }) => method));
    const rivals = [...methods]
      .map((method) => generate({ ...request, method }))
      .filter(({ core }) => core.arch !== 'iterative' || core.logic.cells.some(({ operation }) => 'loop' in operation));
    for (const optimize of ['area', 'latency', 'balanced']) {
      const best = Math.min(...rivals.map((rival) => costs(rival)[optimize]));
      expect(costs(generate({ ...request, optimize }))[optimize], optimize).toBeLessThanOrEqual(1.1 * best);
    }
  },
);

test('auto turns to a quicker method for a latency that its first choice cannot meet', () => {
  const request = { function: 'atan2', width: 16, arch: 'iterative', optimize: 'area' };
  expect(generate(request).manifest.latency).toBeGreaterThan(10);
  expect(generate({ ...request, latency: 10 }).manifest.latency).toBe(10);
});

test('--max-error gives a smaller core', () => {
  const area = (maxError) => estimateArea(generate({ function: 'sincos', width: 20, maxError }).core.netlist);
  expect(area(8)).toBeLessThan(0.9 * area(undefined));
});

test('the error page holds the worst error and counts every result, and keeps text as text', async () => {
  const core = generate({ function: 'atan2', width: 6 });
  const errors = new ErrorPage(core);
  const run = await verify(core, { exhaustive: true, onResult: errors.add });
  const html = errors.html({ ...run, command: '</code><script>x</script>' });
  const [byY, , histogram] = plotsOf(html).map(({ data }) => data.datasets[0].data);
  expect(Math.max(...byY.map(({ y }) => Math.abs(y)))).toBe(run.maxErrorUlps);
  expect(histogram.reduce((a, b) => a + b)).toBe(4096);
  expect(html).not.toContain('<script>x');
});
