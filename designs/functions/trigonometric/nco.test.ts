import { expect, test } from 'vitest';
import { evaluate, generate, list } from '../../../api/index.js';
import { q, range, uq } from '../../../dsl/index.js';
import { measureSfdr, TONE_SAMPLES } from '../../../sim-tests/spectrum.js';
import { expectFaithful, expectLintClean } from '../../../sim-tests/suites/support.js';

const [{ methods }] = list('nco');

test.each(methods.map(({ name, architectures }, i) => [name, architectures[i % architectures.length]]))(
  'an nco on %s, %s, is faithful through stalls and resets, and as pure as its width allows',
  async (method, arch) => {
    const core = generate({ function: 'nco', method, arch, width: 10 });
    await expectLintClean(core.rtl);
    // An error under 1 ulp makes no spur over 4/pi ulp, which is 52 dB below a carrier of 512.
    expect((await expectFaithful(core, { count: 500 })).sfdr.dBc).toBeGreaterThan(60);
  },
);

test('each word gives the phase so far plus its offset, and then advances it', () => {
  const words = evaluate({ function: 'nco', angle: 'turns', width: 8 }, [0.25, 0, 0.25, 0, 0.5, 0.25, 0, 0]);
  expect(words.map(({ outputs }) => outputs[0].bits)).toEqual(['0x00', '0x7f', '0x80', '0x00']);
});

test.each([
  { lanes: 4, phaseClear: true, method: 'table-taylor' },
  { lanes: 3, method: 'cordic', arch: 'iterative', angle: 'turns' },
  { lanes: 5, phaseClear: true, angle: 'degrees', angleFormat: 'q9.8' },
  { lanes: 2, angle: 'degrees', angleFormat: 'uq9.8' },
])('an nco with %o is faithful in every lane', async (options) => {
  const core = generate({ function: 'nco', width: 8, ...options });
  await expectLintClean(core.rtl);
  const run = await expectFaithful(core, { count: 300 });
  expect(run.outputs).toHaveLength(2 * options.lanes);
  expect(run.sfdr.dBc).toBeGreaterThan(48);
});

test('lanes are consecutive samples, and a clear starts its own word from the offset', () => {
  const request = { function: 'nco', angle: 'turns', width: 8, lanes: 3, phaseClear: true };
  const words = evaluate(request, [0.25, 0, 0, 0.25, 0, 0, 0.25, 0.25, 1, 0.25, 0, 0]);
  const sines = words.map(({ outputs }) => outputs.filter(({ name }) => name.startsWith('out_sin_')));
  expect(sines.map((lanes) => lanes.map(({ value }) => Math.round(Number(value))).join(' '))).toEqual([
    '0 1 0',
    '-1 0 1',
    '1 0 -1',
    '-1 0 1',
  ]);
});

test('a spur of known height is measured, wherever it falls', () => {
  const contract = { inputs: { in_frequency: uq(0, 32) }, outputs: { out_sin: q(1, 15) } };
  const errors = range(1, 4 * TONE_SAMPLES).map((n) => [0.32768 * Math.sin(1.2345 * n)]);
  expect(measureSfdr(contract, errors).dBc).toBeCloseTo(100, 1);
});

test.each([
  [{ arch: 'combinational' }, /needs a clock/],
  [{ angle: 'radians' }, /--angle pi or turns/],
  [{ lanes: 0 }, /--lanes is a whole number from 1 to 64/],
  [{ function: 'sincos', lanes: 2 }, /--lanes is for nco only/],
  [{ angleFormat: 'q2.20' }, /exactly one turn/],
])('an nco with %o is refused', (options, message) =>
  expect(() => generate({ function: 'nco', ...options })).toThrow(message),
);
