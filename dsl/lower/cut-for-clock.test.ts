import { describe, expect, test } from 'vitest';
import { emitVerilog } from '../../emit/verilog/index.js';
import { Random } from '../../sim-tests/random.js';
import { expectLintClean } from '../../sim-tests/suites/support.js';
import { buildCore, concat, loop, q, range, rom, uq } from '../index.js';
import { wordSimulator } from '../sim/word-simulator.js';

const description = {
  name: 'm',
  inputs: { a: q(70), b: q(70), s: 1 },
  outputs: { sum: q(71), less: 1, same: 1, any: 1, product: q(60), entry: uq(3) },
  body: ({ a, b, s }) => ({
    sum: a.addSub(b, { subtract: s }),
    less: a.lt(b),
    same: a.eq(b),
    any: a.bits.any(),
    product: a.wrap(q(40)).mul(b.wrap(uq(20))),
    entry: rom(a.bits.bottom(9), (address) => (address * address) % 7, 0),
  }),
};

describe.each([
  ['asic', 750],
  ['ice40', 220],
  ['xc7', 335],
])('on %s at %i MHz', (target, frequency) => {
  const cut = buildCore(description, { target, frequency });

  test('operations in pieces give the same bits as whole ones', () => {
    const [whole, inPieces] = [buildCore(description, { target, latency: 2 }), cut].map(wordSimulator);
    const random = new Random(1);
    const ones = 2n ** 70n - 1n;
    const drawn = Array.from({ length: 60 }, () => [random.bits(70), random.bits(70)]);
    for (const [a, b] of [[0n, 0n], [ones, 1n], [ones, ones], [1n << 69n, 1n], [1n, 1n << 69n], ...drawn]) {
      for (const s of [0n, 1n]) expect(inPieces([a, b, s])).toEqual(whole([a, b, s]));
    }
  });

  test('every stage fits the clock, and the Verilog is clean', async () => {
    expect(cut.stageDelay).toBeLessThanOrEqual(1000 / frequency + 1e-6);
    await expectLintClean(emitVerilog(cut.netlist));
  });
});

test('a chain of cut adders pays for the cut once', () => {
  const chain = (count) => ({
    name: 'm',
    inputs: { a: uq(60), b: uq(60) },
    outputs: { y: uq(60) },
    body: ({ a, b }) => ({ y: loop(count, a, (total) => total.add(b).wrap(uq(60))) }),
  });
  const [one, eight] = [1, 8].map((count) => buildCore(chain(count), { frequency: 750 }).latency);
  expect(one).toBeGreaterThan(4);
  expect(eight).toBe(one + 7);
});

test('tables that share an address get smaller pages than one alone', () => {
  const pageBits = (count) => {
    const table = (a, k) => rom(a, (address) => (address ** 3 * (7919 + 2 * k)) % 65521, 0).bits;
    const body = ({ a }) => ({ y: concat(...range(1, count).map((k) => table(a, k))) });
    const { netlist } = buildCore(
      { name: 'm', inputs: { a: 7 }, outputs: { y: 16 * count }, body },
      { frequency: 690, interface: 'valid' },
    );
    return Math.max(...netlist.cells.map(({ operation, inputs }) => (operation.op === 'rom' ? inputs[0].length : 0)));
  };
  expect([1, 6].map(pageBits)).toEqual([4, 3]);
});

test('a short table behind a wide address gets pages for its entries only', () => {
  const entries = [3, 200, 77, 19, 140];
  const body = ({ a }) => ({ y: rom(a, entries, 0) });
  const build = (frequency) => buildCore({ name: 'm', inputs: { a: 64 }, outputs: { y: uq(8) }, body }, { frequency });
  expect(build(100).latency).toBe(1);
  const read = wordSimulator(build(750));
  const addresses = [0n, 1n, 2n, 3n, 4n, 7n, 8n, 1n << 63n];
  expect(addresses.map((address) => Number(read([address])[0]))).toEqual([...entries, 140, 140, 140]);
});
