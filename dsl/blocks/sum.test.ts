import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  defineModule,
  Format,
  minus,
  multiply,
  product,
  q,
  real,
  Simulator,
  sum,
  TARGETS,
  total,
  uq,
} from '../index.js';
import { romTerm } from './rom.js';
import { carrySaveSum } from './sum.js';

const shapes = (widest) =>
  fc
    .record({
      signed: fc.boolean(),
      width: fc.integer({ min: 1, max: widest }),
      integer: fc.integer({ min: 1, max: 3 }),
    })
    .map(({ signed, width, integer }) => new Format(signed, Math.min(integer, width), Math.max(0, width - integer)));

/** Every value is compared exactly, as a whole number of these. */
const FINEST = 100;
const exactly = (units, fraction) => units << BigInt(FINEST - fraction);

const ENTRIES = [0.3125, -1.40625, 0.96875, 2.03125];

function build(target, inputs, output, compute) {
  return defineModule(
    { name: 'm', inputs, outputs: { y: output }, body: (ports) => ({ y: compute(ports) }) },
    { target },
  ).netlist;
}

describe.each(TARGETS)('on %s', (target) => {
  test('a sum of a negated product, a square and a table is exact, or within its precision', () => {
    const precision = fc.record({
      fraction: fc.integer({ min: 0, max: 24 }),
      maxError: fc.constantFrom(0.52, 0.7, 1, 3),
    });
    const pattern = fc.oneof(
      fc.bigInt(0n, 2n ** 48n),
      fc.constantFrom(0n, -1n),
      fc.nat(44).map((k) => 1n << BigInt(k)),
    );
    const samples = fc.array(fc.tuple(pattern, pattern, pattern, pattern), { minLength: 40, maxLength: 40 });
    fc.assert(
      fc.property(shapes(44), shapes(24), shapes(12), fc.option(precision), samples, (a, b, c, precision, samples) => {
        const output = q(12, precision?.fraction ?? 70);
        const simulator = new Simulator(
          build(target, { a, b, c, flags: 3 }, output, ({ a, b, c, flags }) => {
            const terms = [
              product(a, b, { negate: flags.bit(2) }),
              minus(product(c, c)),
              romTerm(flags.bottom(2), ENTRIES, 5),
              b,
            ];
            return sum(terms, precision ?? undefined);
          }),
        );
        for (const sample of samples) {
          const [x, y, z, flags] = Object.entries({ a, b, c, flags: uq(3) }).map(([name, format], i) => {
            simulator.set(name, BigInt.asUintN(format.width, sample[i]));
            return format.decode(BigInt.asUintN(format.width, sample[i]));
          });
          const exact =
            exactly(flags >> 2n ? -x * y : x * y, a.fraction + b.fraction) -
            exactly(z * z, 2 * c.fraction) +
            exactly(BigInt(32 * ENTRIES[flags & 3n]), 5) +
            exactly(y, b.fraction);
          const error = Number(exactly(output.decode(simulator.get('y')), output.fraction) - exact);
          expect(Math.abs(error) * 2 ** (output.fraction - FINEST)).toBeLessThanOrEqual(precision?.maxError ?? 0);
        }
      }),
      { seed: 1, numRuns: 60 },
    );
  });
});

const cellsOf = (netlist, op) => netlist.cells.filter(({ operation }) => operation.op === op);

test('a squarer has under two thirds of the full adders of a multiplier', () => {
  const fullAdders = (other) => {
    const netlist = build('asic', { a: uq(0, 10), b: uq(0, 10) }, uq(0, 20), (ports) =>
      sum([product(ports.a, ports[other])]),
    );
    return total(cellsOf(netlist, 'majority').map(({ width }) => width));
  };
  expect(fullAdders('a')).toBeLessThan((2 / 3) * fullAdders('b'));
});

test.each([
  [25, 18, 30, 1],
  [40, 40, 13, 1],
  [48, 34, 80, 4],
  [48, 48, 44, 5],
])('a product of %i by %i bits, cut to %i, takes at most %i DSP slices', (left, right, fraction, slices) => {
  const inputs = { a: q(1, left - 1), b: q(1, right - 1) };
  const netlist = build('xc7', inputs, q(3, fraction), ({ a, b }) => multiply(a, b, { fraction }));
  expect(cellsOf(netlist, 'multiply').length).toBeLessThanOrEqual(slices);
});

test('a carry-save sum refuses to drop fraction bits', () => {
  expect(() => build('asic', { a: q(1, 7) }, 4, ({ a }) => carrySaveSum([a, a, a], 3, 4)[0])).toThrow(
    /drops no fraction/,
  );
});

test('a product whose constant is zero, or rounds to zero, adds nothing', () => {
  const body = ({ a, b }) => ({ y: sum([product(a, 0), product(a, real(1e-9)), b], { fraction: 7 }) });
  const { netlist } = defineModule({ name: 'm', inputs: { a: q(1, 7), b: q(1, 7) }, outputs: { y: q(2, 7) }, body });
  const simulator = new Simulator(netlist);
  simulator.set('a', 99n);
  simulator.set('b', 37n);
  expect(simulator.get('y')).toBe(37n);
});
