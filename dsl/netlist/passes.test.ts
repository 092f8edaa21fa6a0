import { expect, test } from 'vitest';
import { bits, buildCore, constant, defineModule, PI, q, rom, select, uq } from '../index.js';

function cellsOf(output, body) {
  const { netlist } = defineModule({
    name: 'm',
    inputs: { a: q(8, 8), b: q(8, 8), s: 1 },
    outputs: { y: output },
    body: (inputs) => ({ y: body(inputs) }),
  });
  return netlist.cells
    .filter(({ operation }) => operation.op !== 'input')
    .map(({ operation, width }) => `${operation.op}${width}`);
}

test('constants fold away', () => {
  expect(cellsOf(q(10, 8), () => constant(PI, 4).mul(constant(0.5, 4)).add(1))).toEqual([]);
  expect(cellsOf(q(10, 8), ({ a, b }) => select(bits(1, 1), a.add(0), b.mul(b).truncate(8)))).toEqual([]);
  expect(cellsOf(uq(8), () => rom(bits(2, 2), [5, 6, 7], 0))).toEqual([]);
});

test('equal expressions share one cell', () => {
  expect(cellsOf(q(10, 8), ({ a, b }) => a.add(b).sub(a.add(b).shr(1).truncate(8)))).toEqual(['add17', 'add18']);
});

test('dead bits are removed, through every cell on the way', () => {
  expect(cellsOf(uq(0, 8), ({ a, b, s }) => select(s, a.mul(3), b).add(b).wrap(uq(0, 8)))).toEqual([
    'multiply8',
    'mux8',
    'add8',
  ]);
});

test('add/subtract is one adder', () => {
  expect(cellsOf(q(9, 8), ({ a, b, s }) => a.addSub(b, { subtract: s }))).toEqual(['add17']);
});

test('only control state is reset', () => {
  const description = { name: 'm', inputs: { a: q(8) }, outputs: { y: q(16) }, body: ({ a }) => ({ y: a.mul(a) }) };
  const registers = buildCore(description, { latency: 3 }).netlist.cells.filter(
    ({ operation }) => operation.op === 'register',
  );
  expect(
    registers.filter(({ operation }) => operation.reset !== undefined).map(({ annotation }) => annotation.name),
  ).toEqual([...['s1_valid', 's2_valid', 's3_valid']]);
});
