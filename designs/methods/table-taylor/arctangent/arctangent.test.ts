import { describe, expect, test } from 'vitest';
import { evaluate, generate } from '../../../../api/index.js';
import { range, total } from '../../../../dsl/index.js';
import { Random } from '../../../../sim-tests/random.js';
import { expectClaimsHold, expectFaithful } from '../../../../sim-tests/suites/support.js';

const atan2 = (request) => generate({ function: 'atan2', method: 'table-taylor', arch: 'combinational', ...request });
const errorsOf = (core, values) => evaluate(core, values).map(({ outputs }) => outputs[0].errorUlps);
const worstOf = (errors) => Math.max(...errors.map(Math.abs));

test.each(['pi', 'turns', 'radians', 'degrees'])('short vectors, axes and (0, 0) are faithful in %s', (angle) => {
  const core = atan2({ format: 'q1.23', angle });
  const coordinates = [...range(-4, 4), -(2 ** 23), 2 ** 23 - 1].map((units) => BigInt.asUintN(24, BigInt(units)));
  const vectors = coordinates.flatMap((y) => coordinates.flatMap((x) => [y, x]));
  expect(worstOf(errorsOf(core, vectors))).toBeLessThan(core.errorBoundUlps);
  expect(BigInt(evaluate(core, [0n, 0n])[0].outputs[0].bits)).toBe(0n);
});

test.each([
  ['f16', 10, 15n],
  ['f32', 23, 127n],
])('%s is faithful and has no mean error at each scale of its tables', (format, fractionBits, bias) => {
  const random = new Random(1);
  const number = (exponent) => ((bias + BigInt(exponent)) << BigInt(fractionBits)) | random.bits(fractionBits);
  const vectors = range(0, 1999).flatMap((i) => [number(-(i % 14)), number(0)]);
  const errors = errorsOf(atan2({ format }), vectors);
  expect(worstOf(errors)).toBeLessThan(1);
  expect(Math.abs(total(errors) / errors.length)).toBeLessThan(0.03);
});

describe('the options', () => {
  test.each([
    ['q1.15', { tableBits: 3, order: 7 }],
    ['q1.15', { order: 3 }],
    ['f16', { tableBits: 3 }],
    ['f16', { tableBits: 6, order: 5 }],
  ])('%s obeys %o', async (format, options) => {
    const core = atan2({ format, ...options });
    expect(core.design.parameters).toMatchObject(options);
    await expectFaithful(core, { count: 500 });
    expectClaimsHold(core, 200);
  });

  test.each([
    [{ tableBits: 2 }, /takes --table-bits from 3/],
    [{ tableBits: 4, order: 1 }, /raise --table-bits or --order/],
  ])('%o is refused', (options, message) => expect(() => atan2(options)).toThrow(message));
});

test.each([
  ['atan', 'table-taylor', 'uq0.16'],
  ['atan2', 'table-taylor', 'q1.15'],
  ['hypot', 'newton', 'q1.15'],
  ['hypot', 'newton', 'uq4.20'],
])('%s by %s in %s has no mean error', (name, method, format) => {
  const core = generate({ function: name, method, format, arch: 'combinational' });
  const [random, { inputs }] = [new Random(1), core.manifest];
  const { width } = core.request.ports.inputs.in_x;
  const errors = errorsOf(
    core,
    range(1, 2000 * inputs.length).map(() => random.bits(width)),
  );
  expect(Math.abs(total(errors) / errors.length)).toBeLessThan(0.03);
});
