import { defineDesign } from 'arcsmith';
import { compute } from 'arcsmith/designs';
import { cos, heading, PI, previous, q, range, real, register, round, saturate, sin, uq } from 'arcsmith/dsl';
import type { Bits, Fixed, Real } from 'arcsmith/dsl';

const [RATE, ORDER] = [8, 3];
const GROWTH = ORDER * Math.log2(RATE);
const RESULT = q(1, 15);
const SUM = q(2 + GROWTH, 18);

/** Hogenauer's filter. The integrators wrap, and the combs undo that, since their result fits. */
function cic(name: string, sample: Fixed, isLast: Bits): Fixed {
  let value = sample;
  for (const stage of range(1, ORDER)) {
    const integral = register(SUM, { reset: 0 }).named(`${name}_integral${stage}`);
    value = integral.value.add(value).wrap(SUM).named(`${name}_sum${stage}`);
    integral.drive(value);
  }
  for (const stage of range(1, ORDER)) {
    const earlier = previous(value, { enable: isLast }).named(`${name}_earlier${stage}`);
    value = value.sub(earlier).wrap(SUM).named(`${name}_comb${stage}`);
  }
  return saturate(round(value.shr(GROWTH), RESULT.fraction), RESULT);
}

export default defineDesign({
  name: 'ddc',
  summary: `digital down-converter: oscillator, mixer and a CIC filter that decimates by ${RATE}`,
  inputs: { in_sample: q(1, 11), in_frequency: q(1, 31) },
  outputs: { out_i: RESULT, out_q: RESULT },

  body({ in_sample, in_frequency }) {
    const { out_cos, out_sin } = compute('nco', { in_frequency, in_phase: 0 }, { outFormat: q(2, 17) });
    heading('mix');
    const mixed_i = round(in_sample.mul(out_cos), SUM.fraction);
    const mixed_q = round(in_sample.neg().mul(out_sin), SUM.fraction);
    heading('filter, and keep the last word of each eight');
    const count = register(uq(Math.log2(RATE)), { reset: 0 });
    count.drive(count.value.add(1).wrap(count.value.format));
    const isLast = count.value.eq(RATE - 1);
    return { out_i: cic('i', mixed_i, isLast), out_q: cic('q', mixed_q, isLast), out_valid: isLast };
  },

  // The filter is exact, with a gain of 1. The oscillator gives 1/4 ulp, the mixer 1/16, and the last rounding 1/2.
  errorBoundUlps: 0.82,
  // The same filter as three moving averages, which have no feedback and do not wrap.
  startReference() {
    const averager = (): ((x: Real) => Real) => {
      const windows = range(1, ORDER).map(() => range(1, RATE).map(() => real(0)));
      return (x) =>
        windows.reduce((value, window) => {
          window.splice(0, RATE, ...window.slice(1), value);
          return window.reduce((all, each) => all.add(each)).div(RATE);
        }, x);
    };
    const [filterI, filterQ] = [averager(), averager()];
    let [phase, words] = [0n, 0];
    return ({ in_sample, in_frequency }) => {
      const angle = PI.mul(phase).div(2 ** 31);
      phase += in_frequency.toUnits(31);
      const [out_i, out_q] = [filterI(in_sample.mul(cos(angle))), filterQ(in_sample.mul(sin(angle)).neg())];
      return ++words % RATE === 0 ? { out_i, out_q } : undefined;
    };
  },
});
