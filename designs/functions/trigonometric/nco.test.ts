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

test('a spur of known height is measured, wherever it falls', () => {
  const contract = { inputs: { in_frequency: uq(0, 32) }, outputs: { out_sin: q(1, 15) } };
  const errors = range(1, 4 * TONE_SAMPLES).map((n) => [0.32768 * Math.sin(1.2345 * n)]);
  expect(measureSfdr(contract, errors).dBc).toBeCloseTo(100, 1);
});

test.each([
  [{ arch: 'combinational' }, /needs a clock/],
  [{ angle: 'radians' }, /--angle pi or turns/],
  [{ angleFormat: 'q2.20' }, /exactly one turn/],
])('an nco with %o is refused', (options, message) =>
  expect(() => generate({ function: 'nco', ...options })).toThrow(message),
);
