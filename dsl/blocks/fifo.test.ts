import { expect, test } from 'vitest';
import { Random } from '../../sim-tests/random.js';
import { defineModule, range, Simulator } from '../index.js';
import { fifo } from './fifo.js';

function queueOf(depth: number): Simulator {
  const { netlist } = defineModule({
    name: 'queue',
    inputs: { push: 1, data: 8, pop: 1, clear: 1, fill: 1 },
    outputs: { head: 8, count: Math.log2(depth) + 1, empty: 1, full: 1 },
    body({ fill, ...controls }) {
      const queue = fifo(8, depth);
      queue.drive({ ...controls, fill: { when: fill, rest: range(1, depth - 1).map(() => controls.data.not()) } });
      return { head: queue.head, count: queue.count.bits, empty: queue.empty, full: queue.full };
    },
  });
  return new Simulator(netlist);
}

test.each([2, 8])('a FIFO of %i words behaves like an array', (depth) => {
  const simulator = queueOf(depth);
  const random = new Random(depth);
  let words: bigint[] = [];
  simulator.tick({ reset: true });
  for (let cycle = 0; cycle < 3000; cycle++) {
    const status = ['count', 'empty', 'full'].map((port) => Number(simulator.get(port)));
    expect(status).toEqual([words.length, Number(words.length === 0), Number(words.length === depth)]);
    if (words.length > 0) expect(simulator.get('head')).toBe(words[0]);

    const [push, pop, clear, fill] = [0.5, 0.5, 0.02, 0.2].map((odds) => random.chance(odds));
    const data = random.bits(8);
    for (const [port, value] of Object.entries({ push, pop, clear, fill, data })) simulator.set(port, BigInt(value));
    simulator.tick();
    const offered = fill ? [data, ...range(1, depth - 1).map(() => data ^ 0xffn)] : [data];
    const taken = push && words.length + offered.length <= depth ? offered : [];
    words = clear ? [] : [...words.slice(Number(pop)), ...taken];
  }
});

test('a FIFO refuses a depth that is no power of two', () => {
  expect(() => queueOf(1)).toThrow('a power of two from 2 up, not 1');
});
