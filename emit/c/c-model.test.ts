import { test } from 'vitest';
import { generate, generateDesign } from '../../api/index.js';
import { previous, q, uq } from '../../dsl/index.js';
import { expectCModelEqual } from '../../sim-tests/suites/c-model.js';

test.each([
  { function: 'sincos', width: 16, method: 'table-taylor', arch: 'combinational' },
  { function: 'sincos', width: 64, method: 'cordic', interface: 'axis' },
  { function: 'polar', width: 5, method: 'cordic' },
  { function: 'polar', width: 128, method: 'cordic', arch: 'iterative', unroll: 3 },
  { function: 'nco', width: 12, method: 'cordic', arch: 'iterative' },
  { function: 'pow', format: 'f32', method: 'four-step', arch: 'iterative' },
  { function: 'sqrt', format: 'f128', target: 'xc7' },
])('the C model equals the netlist: %o', (request) => expectCModelEqual(generate({ ...request, emit: ['c'] }), 200));

test.each([7, 63, 64, 65, 128, 150])('the C model has every operation right at %i bits', (width) => {
  const [S, U] = [q(width), uq(width)];
  const design = {
    name: 'exp',
    inputs: { a: S, b: S, float: U, unread: 3 },
    outputs: { product: q(2 * width), sum: q(width + 2), below: 1, under: 1, same: 1, full: 1, old: S },
    body: ({ a, b, float }) => ({
      product: a.mul(b.wrap(q(width - 1))),
      sum: a.addSub(float, { subtract: b.isNegative() }),
      below: a.lt(b),
      under: float.lt(b.wrap(U)),
      same: a.bits.eq(b.bits),
      full: float.bits.all(),
      old: previous(a),
    }),
  };
  return expectCModelEqual(generateDesign(design, { emit: ['c'] }), 300);
});
