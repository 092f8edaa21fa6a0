import { expect, test } from 'vitest';
import { defineDesign, generateDesign, generateModule, verify, verifyModule } from '../../api/index.js';
import { defineModule, delay, memory, q, real, saturate, Simulator, uq, wire } from '../../dsl/index.js';
import { countCells, readCells, STAT_COMMAND } from '../../emit/flows/figures.js';
import { Workspace } from '../../emit/flows/workspace.js';
import { expectCModelEqual } from './c-model.js';
import { expectAllFormsAgree } from './datapaths.js';
import { expectLintClean } from './support.js';

const emit = ['testbench', 'c'];
const whole = (value) => Number(value.toUnits(0));

/** The delayed word feeds back, and only the words that say so step the line. */
const comb = (words) =>
  defineDesign({
    name: 'comb',
    inputs: { x: q(8), steps: 1 },
    outputs: { y: q(8) },
    body({ x, steps }) {
      const y = wire(q(8));
      y.drive(saturate(x.add(delay(y.value, words, { enable: steps }).shr(1).truncate(0)), q(8)));
      return { y: y.value };
    },
    errorBoundUlps: 0,
    startReference() {
      const line = Array(words).fill(0);
      return ({ x, steps }) => {
        const y = Math.max(-128, Math.min(127, whole(x) + (line[0] >> 1)));
        if (whole(steps)) line.splice(0, words, ...line.slice(1), y);
        return { y };
      };
    },
  });

const histogram = (depth, shape = uq(12)) =>
  defineDesign({
    name: 'histogram',
    inputs: { bin: 2, other: 2 },
    outputs: { seen: shape, other_seen: shape },
    body({ bin, other }) {
      const counts = memory(shape, depth, { initial: [5, 7] });
      const address = (bits) => bits.zeroExtend(Math.log2(depth));
      const seen = counts.read(address(bin));
      counts.write(address(bin), seen.add(1).wrap(shape));
      return { seen, other_seen: counts.read(address(other)) };
    },
    errorBoundUlps: 0,
    startReference() {
      const counts = [5, 7, 0, 0];
      return ({ bin, other }) => ({ other_seen: counts[whole(other)], seen: counts[whole(bin)]++ });
    },
  });

test.each([
  [3, {}],
  [5, { arch: 'iterative' }],
  [16, { skid: true, latency: 3 }],
  [37, { target: 'ice40', interface: 'axis', frequency: 50 }],
])('a delay of %i words with %o holds under stalls, and is zero after each reset', async (words, options) => {
  const run = await expectAllFormsAgree(generateDesign(comb(words), { ...options, emit }), {
    sim: 'icarus',
    count: 600,
  });
  expect(run).toMatchObject({ resets: 2, stalls: expect.toSatisfy((stalls) => stalls > 0) });
});

test.each([
  [uq(12), { target: 'xc7', frequency: 150 }, 'icarus'],
  [uq(70), { target: 'ice40', reset: 'async', skid: true, latency: 4 }, 'verilator'],
  [uq(12), { target: 'xc7', arch: 'iterative', interface: 'valid' }, 'icarus'],
])('a read of %s with %o sees what the word just before it wrote', async (shape, options, sim) => {
  await expectAllFormsAgree(generateDesign(histogram(4, shape), { ...options, emit }), { sim, count: 600 });
});

test.each([
  ['ice40', 'synth_ice40', /^SB_RAM/, /^SB_DFF/],
  ['xc7', 'synth_xilinx -family xc7 -run :fine', /^RAMB/, /^never/],
])('on %s a long delay and a memory are block RAM', async (target, synthesis, ram, flipFlop) => {
  const both = defineDesign({
    ...{ name: 'both', inputs: { x: 8, at: 10 }, outputs: { y: 8 } },
    body({ x, at }) {
      const store = memory(8, 1024);
      store.write(at, delay(x, 1024));
      return { y: store.read(at.not()) };
    },
  });
  const { rtl } = generateDesign(both, { target });
  const cells = await Workspace.with(rtl, async (work) => {
    await work.yosys({ rtl }, [`${synthesis} -top both`, STAT_COMMAND]);
    return readCells(work.read('stat.json'));
  });
  expect(countCells(cells, ram)).toBe(target === 'ice40' ? 4 : 2);
  expect(countCells(cells, flipFlop)).toBeLessThan(100);
  expect(countCells(cells, /\$mem/)).toBe(0);
});

const ram = (readDuringWrite) =>
  defineModule({
    name: 'ram',
    inputs: { from: 2, to: 2, data: 8, reads: 1, writes: 1 },
    outputs: { word: 8 },
    body({ from, to, data, reads, writes }) {
      const store = memory(8, 4, { readDuringWrite });
      const word = store.read(from, { enable: reads });
      store.write(to, data, { enable: writes });
      return { word };
    },
    startReference() {
      const words = [];
      let shown;
      return ({ from, to, data, reads, writes }) => {
        const [word, old] = [shown, words[from]];
        if (writes) words[to] = data;
        if (reads) shown = readDuringWrite === 'new' ? words[from] : old;
        return { word };
      };
    },
  });

test.each(['old', 'new'])("a module's read that meets a write gives the %s word", async (which) => {
  await expectLintClean(generateModule(ram(which)).rtl);
  expect((await verifyModule(ram(which), { sim: 'icarus', count: 500 })).failures).toEqual([]);
});

test('a word that was never written is all ones, and a reset leaves the others', () => {
  const simulator = new Simulator(ram('old').netlist);
  const cycle = (pins, reset = false) => {
    for (const [port, value] of Object.entries(pins)) simulator.set(port, BigInt(value));
    simulator.tick({ reset });
    return simulator.get('word');
  };
  expect(cycle({ from: 1, to: 2, data: 9, reads: 1, writes: 1 })).toBe(255n);
  cycle({ writes: 0 }, true);
  expect(cycle({ from: 2 })).toBe(9n);
});

test('verify finds a design that reads what it never wrote', async () => {
  const design = defineDesign({
    ...{ name: 'early', inputs: { at: 4 }, outputs: { y: 4 }, reference: () => ({ y: real(0) }) },
    body({ at }) {
      const store = memory(4, 16);
      store.write(at, at.xor(at));
      return { y: store.read(at) };
    },
  });
  expect((await verify(generateDesign(design), { count: 50, sim: 'icarus' })).failures[0].message).toMatch(/y is X/);
});

test('past the end of a memory the C model gives the bits of the netlist', async () => {
  const design = defineDesign({
    ...{ name: 'short', inputs: { at: 3, data: 8 }, outputs: { y: 8 } },
    body({ at, data }) {
      const store = memory(8, 5, { initial: [1, 2] });
      store.write(at, data);
      return { y: store.read(at) };
    },
  });
  await expectCModelEqual(generateDesign(design, { target: 'xc7', emit: ['c'] }), 100);
});

test('the registers that take a word round a memory say what they are', () => {
  const [{ text }] = generateDesign(histogram(4), { target: 'xc7' }).rtl;
  for (const role of ['stored', 'just_written', 'collided']) expect(text).toContain(`memory_${role}`);
});

const written = (store, x) => (store.write(x, x), store);

test.each([
  [(x) => memory(4, 16).read(x), {}, /nothing writes this memory/],
  [(x) => written(written(memory(4, 16), x), x).read(x), {}, /one write port/],
  [(x) => memory(4, 32).read(x), {}, /width mismatch at the address: 4 bits given for 5 bits/],
  [(x) => memory(4, 2 ** 40).read(x), {}, /2 to 1048576 words/],
  [(x) => memory(4, 16, { initial: [16] }).read(x), {}, /16 does not fit in 4 bits/],
  [(x) => delay(x, 1.5), {}, /whole number of words/],
  [(x) => delay(x, 9), { arch: 'combinational' }, /no clock for this memory/],
  [(x) => written(memory(4, 16), x).read(x), { latency: 1 }, /each read of a memory takes a cycle/],
  [(x, store = written(memory(4, 16), x)) => store.read(store.read(x)), {}, /depends on a read of the same memory/],
])('%s with %o is refused', (body, options, message) => {
  const design = { name: 'wrong', inputs: { x: 4 }, outputs: { y: 4 }, body: ({ x }) => ({ y: body(x) }) };
  expect(() => generateDesign(design, options)).toThrow(message);
});

test('initial contents on an ASIC get a warning', () => {
  expect(generateDesign(histogram(4)).warnings).toEqual([expect.stringMatching(/test.ts:\d+: warning: only an FPGA/)]);
});
