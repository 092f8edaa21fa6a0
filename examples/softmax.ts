import { defineDesign } from 'arcsmith';
import { compute } from 'arcsmith/designs';
import { exp, f16, float, floatType, real } from 'arcsmith/dsl';

/** One more exponent bit, so that no difference overflows, and six guard bits. */
const WIDE = floatType('e6m16');

export default defineDesign({
  name: 'softmax',
  summary: 'softmax of four values; one that is -infinity is masked out',
  inputs: { in_0: f16, in_1: f16, in_2: f16, in_3: f16 },
  outputs: { out_0: f16, out_1: f16, out_2: f16, out_3: f16 },

  body({ in_0, in_1, in_2, in_3 }) {
    // With the largest taken off, no power is above 1, and their total is from 1 to 4.
    const largest = in_0.max(in_1).max(in_2.max(in_3));
    const powers = [in_0, in_1, in_2, in_3].map((x, i) => {
      const below = x.sub(largest, { to: WIDE }).named(`below_${i}`);
      return compute('exp', { in_x: below }).out_result.named(`power_${i}`);
    });
    const total = powers[0].add(powers[1]).add(powers[2].add(powers[3]));
    const share = float(1, WIDE).div(total);
    const [out_0, out_1, out_2, out_3] = powers.map((power) => power.mul(share, { to: f16 }));
    return { out_0, out_1, out_2, out_3 };
  },

  // Relative errors, in units of 2^-17. A normal result has a difference under 16, whose rounding makes 8. Its power
  // adds 2, the total 5 with its own terms', and the reciprocal 1. So 16 * 2^-6 ulp, and half an ulp of rounding.
  errorBoundUlps: 0.75,
  reference({ in_0, in_1, in_2, in_3 }) {
    const inputs = [in_0, in_1, in_2, in_3];
    const numbers = inputs.map((x) => (typeof x === 'number' ? x : x.toNumber()));
    const largest = Math.max(...numbers);
    if (!Number.isFinite(largest)) return { out_0: NaN, out_1: NaN, out_2: NaN, out_3: NaN };
    const powers = inputs.map((x) => (x === -Infinity ? real(0) : exp(real(x).sub(largest))));
    const total = powers.reduce((all, power) => all.add(power));
    const [out_0, out_1, out_2, out_3] = powers.map((power) => power.div(total));
    return { out_0, out_1, out_2, out_3 };
  },
});
