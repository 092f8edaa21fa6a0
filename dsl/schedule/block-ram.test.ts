import { describe, expect, test } from 'vitest';
import { buildCore, loop, rom, Simulator, uq } from '../index.js';

const scrambled = (seed) => (address) => (address * seed + (address >> 3) * 7919) % 65521;

const description = {
  name: 'two_tables',
  inputs: { a: 9 },
  outputs: { y: uq(19) },
  body({ a }) {
    const step = rom(a, scrambled(4099), 0);
    return { y: loop(2, rom(a, scrambled(257), 0), (total) => total.add(step)) };
  },
};

const tablesOf = ({ netlist }) => netlist.cells.filter(({ operation }) => operation.op === 'rom');

function resultFor({ netlist, latency }, address) {
  const simulator = new Simulator(netlist);
  simulator.tick({ reset: true });
  simulator.set('a', BigInt(address));
  for (let edge = 0; edge < latency; edge++) {
    simulator.set('in_valid', edge === 0 ? 1n : 0n);
    simulator.tick();
  }
  return [simulator.get('out_valid'), simulator.get('y')];
}

describe.each(['xc7', 'ice40'])('large tables on %s', (target) => {
  test.each([{ latency: 2 }, {}, { arch: 'iterative' }])(
    'are one table that only a register reads, with %o',
    (options) => {
      const core = buildCore(description, { target, interface: 'valid', ...options });
      const [table, ...others] = tablesOf(core);
      const readers = core.netlist.cells.filter(({ sources }) => sources.includes(table));
      expect(others).toEqual([]);
      expect(readers.map(({ operation }) => operation.op)).toEqual(['register']);
      expect(resultFor(core, 301)).toEqual([1n, BigInt(scrambled(257)(301) + 2 * scrambled(4099)(301))]);
    },
  );

  test('still fit a latency of 1, as logic', () => {
    const core = buildCore(description, { target, interface: 'valid', latency: 1 });
    expect(resultFor(core, 5)).toEqual([1n, BigInt(scrambled(257)(5) + 2 * scrambled(4099)(5))]);
  });
});

test('tables stay apart in gates', () => {
  expect(tablesOf(buildCore(description))).toHaveLength(2);
});
