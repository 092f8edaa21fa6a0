import { expect, test } from 'vitest';
import { defineDesign, evaluate, generateDesign, verify } from '../../api/index.js';
import { loop, register, uq } from '../../dsl/index.js';
import { expectAllFormsAgree, testbenchVerdict } from './datapaths.js';

const emit = ['testbench', 'c'];

/** Gives every third word, as `period` in the reference should say too. */
const decimator = (period = 3) =>
  defineDesign({
    name: 'third',
    inputs: { x: uq(8) },
    outputs: { y: uq(9) },
    body({ x }) {
      const count = register(uq(2), { reset: 0 });
      const last = count.value.eq(2);
      count.drive(count.value.add(1, { carry: last }).wrap(uq(2)));
      return { y: x.add(1), out_valid: last };
    },
    startReference() {
      let count = 0;
      return ({ x }) => (++count % period === 0 ? { y: x.add(1) } : undefined);
    },
  });

/** Whether there is a result depends on the data, and comes straight out of a loop. */
const oddTriples = defineDesign({
  name: 'odd',
  inputs: { x: uq(8) },
  outputs: { y: uq(8) },
  body({ x }) {
    const y = loop(3, x, (value) => value.mul(3).wrap(uq(8)));
    return { y, out_valid: y.field(0, 1) };
  },
  reference: ({ x }) => (x.toUnits(0) % 2n ? { y: (x.toUnits(0) * 27n) % 256n } : undefined),
});

const OPTIONS = [
  {},
  { latency: 4, skid: true },
  { interface: 'valid' },
  { interface: 'axis', latency: 2 },
  { arch: 'iterative' },
  { arch: 'iterative', skid: true },
];

test.each(OPTIONS)(
  'with %o the handshake, verify, the testbench and the C model follow a change of rate',
  async (options) => {
    const run = await expectAllFormsAgree(generateDesign(decimator(), { ...options, emit }), {
      sim: 'icarus',
      count: 600,
    });
    expect(run.count).toBe(600);
    expect([199, 200]).toContain(run.results);
    expect(await verify(generateDesign(oddTriples, options), { exhaustive: true })).toMatchObject({
      failures: [],
      results: 128,
    });
  },
);

test('a result where the reference has none fails, and so does the reverse', async () => {
  const { failures } = await verify(generateDesign(decimator(2)), { count: 10 });
  expect(failures.slice(0, 2).map(({ message }) => message)).toEqual([
    'word 2 gives no result, but the reference does',
    'word 3 gives a result, but the reference none',
  ]);
});

test('the testbench fails a core that answers every input', async () => {
  const built = generateDesign(decimator(), { emit });
  const eager = generateDesign({ ...decimator(), body: ({ x }) => ({ y: x.add(1) }) }, { latency: built.core.latency });
  const files = [...eager.rtl, ...built.files.slice(1)];
  await expect(testbenchVerdict({ ...built, files })).rejects.toThrow(/FAIL/);
});

test('the manifest and eval say which words give nothing', () => {
  const built = generateDesign(decimator());
  expect(built.manifest.dropsWords).toBe(true);
  expect(evaluate(built, [1, 2, 3]).map(({ outputs }) => outputs[0]?.value)).toEqual([undefined, undefined, '4']);
});

test('a combinational core cannot drop words', () => {
  expect(() => generateDesign(oddTriples, { arch: 'combinational' })).toThrow(/has no out_valid/);
});
