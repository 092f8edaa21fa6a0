import { describe, expect, test } from 'vitest';
import { buildCore, loop, range, TARGETS, total, uq } from '../index.js';

const WORD = uq(24);

/** Twelve adders in a row. */
const CHAIN = {
  name: 'chain',
  inputs: { a: WORD },
  outputs: { y: WORD },
  body: ({ a }) => ({ y: loop(12, a, (x) => x.add(x.shr(1).truncate(0)).wrap(WORD)) }),
};

const dataBits = ({ netlist }) =>
  total(
    netlist.cells
      .filter(({ operation }) => operation.op === 'register' && operation.reset === undefined)
      .map(({ width }) => width),
  );

function addersByStage({ netlist, latency }) {
  const adders = netlist.cells.filter(({ operation }) => operation.op === 'add');
  return range(0, latency - 1).map((stage) => adders.filter(({ annotation }) => annotation.stage === stage).length);
}

test.each([1, 2, 3, 4, 6, 12])('a latency of %i is met with equal stages', (latency) => {
  expect(addersByStage(buildCore(CHAIN, { latency }))).toEqual(new Array(latency).fill(12 / latency));
});

test('the default is one wide adder a stage', () => {
  expect(addersByStage(buildCore(CHAIN))).toEqual(new Array(12).fill(1));
});

test('spare stages go where the fewest bits cross', () => {
  const body = ({ a, b }) => ({ y: a.add(b).bits.msb.repeat(24).xor(a.lt(b).repeat(24)).bottom(1) });
  const core = buildCore({ name: 'narrow', inputs: { a: WORD, b: WORD }, outputs: { y: 1 }, body }, { latency: 9 });
  expect(dataBits(core)).toBeLessThanOrEqual(10);
});

test('logic that widens a value waits until the value is needed', () => {
  const body = ({ a, b }) => ({ y: CHAIN.body({ a }).y.add(b.shl(3).add(b)).wrap(WORD) });
  const core = buildCore({ name: 'late', inputs: { a: WORD, b: uq(6) }, outputs: { y: WORD }, body }, { latency: 4 });
  expect(dataBits(core)).toBe(4 * 24 + 3 * 6);
});

describe.each(TARGETS)('on %s', (target) => {
  test('a frequency is met with the fewest stages', () => {
    const frequency = 0.4 * (1000 / buildCore(CHAIN, { target }).stageDelay);
    const core = buildCore(CHAIN, { target, frequency });
    expect(core.stageDelay).toBeLessThanOrEqual(1000 / frequency);
    expect(buildCore(CHAIN, { target, latency: core.latency - 1 }).stageDelay).toBeGreaterThan(1000 / frequency);
  });

  test.each(['pipelined', 'iterative'])(
    'a frequency out of reach is refused with the best that a %s core can do',
    (arch) => {
      let best;
      try {
        buildCore(CHAIN, { target, arch, frequency: 5000 });
      } catch ({ message }) {
        best = Number(/allows (\d+) MHz/.exec(message)[1]);
      }
      expect(buildCore(CHAIN, { target, arch, frequency: best }).latency).toBeGreaterThan(11);
      expect(() => buildCore(CHAIN, { target, arch, frequency: best + 1 })).toThrow(/out of reach/);
    },
  );
});

describe('an iterative core', () => {
  test.each([
    [1, 13],
    [2, 7],
    [5, 4],
    [12, 2],
    [99, 2],
  ])('takes %i steps a cycle, in %i cycles', (unroll, latency) => {
    expect(buildCore(CHAIN, { arch: 'iterative', unroll })).toMatchObject({ latency, interval: latency });
  });

  test('keeps one word of state, however long its latency', () => {
    expect(dataBits(buildCore(CHAIN, { arch: 'iterative' }))).toBe(24 + 4);
    expect(dataBits(buildCore(CHAIN, { arch: 'iterative', latency: 40 }))).toBeLessThanOrEqual(2 * 24 + 4);
  });

  test('refuses a latency that its loop does not fit', () => {
    expect(() => buildCore(CHAIN, { arch: 'iterative', latency: 12 })).toThrow(/needs at least 13 cycles/);
  });
});
