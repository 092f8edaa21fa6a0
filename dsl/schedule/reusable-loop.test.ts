import { expect, test } from 'vitest';
import { buildCore, reusableLoop, Simulator, uq, type Fixed } from '../index.js';

const WORD = uq(16);

/** Three steps, logic that takes a few stages, and five more steps. The first result is wanted at the end too. */
const TWICE = {
  name: 'twice',
  inputs: { a: WORD },
  outputs: { y: WORD, first: WORD },
  body({ a }: { a: Fixed }) {
    const { result, again } = reusableLoop([3, 5, 7], a, (x, i) => x.mul(i.lookup((k) => k, 0)).wrap(WORD));
    return { first: result, y: again([9, 11, 13, 15, 17], result.add(a).add(1).wrap(WORD)) };
  },
};

test.each([{}, { unroll: 2 }, { unroll: 4 }, { latency: 15 }])('two runs share one loop, with %o', (options) => {
  const core = buildCore(TWICE, { arch: 'iterative', interface: 'valid', ...options });
  expect(core.netlist.cells.filter(({ operation }) => operation.op === 'multiply')).toHaveLength(options.unroll ?? 1);

  const simulator = new Simulator(core.netlist);
  simulator.tick({ reset: true });
  simulator.set('in_valid', 1n);
  for (const a of [1n, 1234n, 65535n]) {
    simulator.set('a', a);
    for (let cycle = 0; cycle < core.latency; cycle++) simulator.tick();
    const expected = [1n, 105n * a, (106n * a + 1n) * 328185n].map((value) => BigInt.asUintN(16, value));
    expect(['out_valid', 'first', 'y'].map((port) => simulator.get(port))).toEqual(expected);
  }
});

test('the second run restarts state that only feeds its result', () => {
  const body = ({ a }: { a: Fixed }) => {
    const { result, again } = reusableLoop([0, 1], { total: a, term: a }, ({ total, term }) => ({
      total: total.add(term).wrap(WORD),
      term: term.add(1).wrap(WORD),
    }));
    return { y: again([0, 1], { total: a, term: result.total }).total };
  };
  const description = { name: 'sums', inputs: { a: WORD }, outputs: { y: WORD }, body };
  const core = buildCore(description, { arch: 'iterative', interface: 'valid' });
  const simulator = new Simulator(core.netlist);
  simulator.tick({ reset: true });
  simulator.set('in_valid', 1n);
  simulator.set('a', 10n);
  for (let cycle = 0; cycle < core.latency; cycle++) simulator.tick();
  expect(simulator.get('y')).toBe(10n + 31n + 32n);
});
