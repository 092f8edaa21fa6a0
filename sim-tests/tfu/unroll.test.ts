import { expect, test } from 'vitest';
import { generateTfu, type TfuRequest } from '../../api/modules/tfu.js';
import { FUNCTIONS } from '../../designs/tfu/registers.js';
import { range, Simulator } from '../../dsl/index.js';
import { Random } from '../random.js';
import { TABLES } from './model.js';

const [CSR, WDATA, RDATA, TABLE] = [0, 4, 8, 0x100];
const TWO_EACH_WAY = 2 ** 19 + 2 ** 20;

/** Runs the same random jobs, in every base, and gives each one's results and its latency by PRECISION. */
function runJobs(request: TfuRequest): { results: bigint[]; latencies: Set<string> } {
  const chip = new Simulator(generateTfu({ channels: 1, threads: 1, ...request }).netlist);
  let cycles = 0;
  const clock = (pins: Record<string, number> = {}): void => {
    for (const [port, value] of Object.entries({ HTRANS: 0, ...pins })) chip.set(port, BigInt(value));
    chip.set('HREADY', chip.get('HREADYOUT'));
    chip.tick();
    cycles++;
  };
  const access = (address: number, data?: number): bigint => {
    clock({ HSEL: 1, HTRANS: 2, HADDR: address, HWRITE: Number(data !== undefined), HSIZE: 2 });
    chip.set('HWDATA', BigInt((data ?? 0) >>> 0));
    while (!chip.get('HREADYOUT')) clock();
    const value = chip.get('HRDATA');
    expect(chip.get('HRESP')).toBe(0n);
    clock();
    return value;
  };

  chip.tick({ reset: true });
  const random = new Random(1);
  const latencies = new Set<string>();
  const results = TABLES.flatMap(({ words }) => {
    words.forEach((word, k) => access(TABLE + 4 * k, word));
    return range(1, 50).flatMap(() => {
      const [func, precision] = [random.pick(Object.values(FUNCTIONS)).value, 1 + random.below(6)];
      access(CSR, func + 16 * precision + 256 * random.below(8) + TWO_EACH_WAY);
      for (const spare of [random.below(12), random.below(32)]) access(WDATA, random.below(2 ** 32) >> spare);
      const written = cycles;
      const first = access(RDATA);
      latencies.add(`${precision}: ${cycles - written}`);
      return [first, access(RDATA)];
    });
  });
  return { results, latencies };
}

test.each(['asic', 'xc7'] as const)('on %s, --unroll changes the latency and no bit of any result', (target) => {
  const runs = ([4, 2, 1] as const).map((unroll) => runJobs({ unroll, target }));
  expect(new Set(runs[0].results).size).toBeGreaterThan(200);
  for (const { results } of runs.slice(1)) expect(results).toEqual(runs[0].results);
  const documented = [(p: number) => p + 4, (p: number) => 2 * p + 7, (p: number) => 4 * p + 7];
  expect(runs.map(({ latencies }) => latencies)).toEqual(
    documented.map((latency) => new Set(range(1, 6).map((p) => `${p}: ${latency(p)}`))),
  );
});
