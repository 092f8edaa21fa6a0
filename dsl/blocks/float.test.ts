import { describe, expect, test } from 'vitest';
import {
  convert,
  defineModule,
  fixed,
  LOW,
  normalised,
  pack,
  parseFloatFormat,
  Simulator,
  unpack,
  uq,
} from '../index.js';

const F32 = parseFloatFormat('f32');
const F64 = parseFloatFormat('f64');

function patternOf(value, Type = Float32Array) {
  const bytes = Buffer.from(new Type([value]).buffer).reverse();
  return BigInt(`0x${bytes.toString('hex')}`);
}

function simulate(input, output, body) {
  const module = defineModule({
    name: 'm',
    inputs: { a: input },
    outputs: { b: output },
    body: ({ a }) => ({ b: body(a) }),
  });
  const simulator = new Simulator(module.netlist);
  return (pattern) => {
    simulator.set('a', pattern);
    return simulator.get('b');
  };
}

describe('a floating-point format', () => {
  test.each([
    1,
    -0.1,
    3.4028235e38,
    3.4028236e38,
    1e39,
    1e-45,
    7e-46,
    7.1e-46,
    1 + 2 ** -24,
    1 + 3 * 2 ** -24,
    -0,
    Infinity,
  ])("rounds %d as JavaScript's own does", (value) =>
    expect(F32.encode(F64.decode(patternOf(value, Float64Array)))).toBe(patternOf(value)),
  );

  test('has one name', () => {
    expect(['E8M23', 'bf16', 'e4m3'].map((name) => String(parseFloatFormat(name)))).toEqual(['f32', 'bf16', 'e4m3']);
    expect(() => parseFloatFormat('e16m3')).toThrow(/3 to 15 exponent bits/);
  });
});

test.each([
  ['e4m6', 'e3m2'],
  ['e3m5', 'e5m2'],
  ['e4m3', 'f16'],
  ['e5m5', 'e5m4'],
  ['e5m3', 'e3m6'],
])('convert takes every %s to the nearest %s', (...names) => {
  const [from, to] = names.map(parseFloatFormat);
  const run = simulate(from, to, (a) => convert(a, from, to));
  for (let pattern = 0n; pattern < 1n << BigInt(from.width); pattern++)
    expect(run(pattern)).toBe(to.encode(from.decode(pattern)));
});

test('a normalised subnormal packs to itself', () => {
  const format = parseFloatFormat('e4m5');
  const run = simulate(format, format, (a) => {
    const value = unpack(a, format);
    return pack({ sign: value.sign, ...normalised(value) }, format, value);
  });
  for (let pattern = 0n; pattern < 1024n; pattern++) expect(run(pattern)).toBe(format.encode(format.decode(pattern)));
});

test('a fixed-point value is normalised and rounded to nearest', () => {
  const format = parseFloatFormat('e3m3');
  const run = simulate(uq(5, 7), format, (a) =>
    pack({ sign: LOW, ...normalised({ significand: a, exponent: fixed(0) }) }, format, {}, { ties: 'even' }),
  );
  for (let units = 0n; units < 4096n; units++)
    expect(run(units)).toBe(format.encode({ mantissa: units, exponent: -7 }));
});
