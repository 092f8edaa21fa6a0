import { defineDesign } from 'arcsmith';
import { compute } from 'arcsmith/designs';
import { constant, cos, PI, q, real, sin, sqrt } from 'arcsmith/dsl';

const CURRENT = q(1, 15);
const RESULT = q(3, 15);
const ONE_OVER_ROOT_3 = real(1).div(sqrt(3));

/** Field-oriented control: two phase currents of a motor, as the rotor at the angle theta sees them. */
export default defineDesign({
  name: 'park',
  summary: 'Clarke and Park transforms, with theta in multiples of pi',
  inputs: { in_a: CURRENT, in_b: CURRENT, in_theta: q(1, 15) },
  outputs: { out_d: RESULT, out_q: RESULT },

  body({ in_a, in_b, in_theta }) {
    const beta = in_a.add(in_b.shl(1)).mul(constant(ONE_OVER_ROOT_3, 20)).truncate(18);
    const backwards = in_theta.neg().wrap(q(1, 15));
    const { out_x, out_y } = compute('rotate', { in_x: in_a, in_y: beta, in_angle: backwards }, { outFormat: RESULT });
    return { out_d: out_x, out_q: out_y };
  },

  // The rotation is within 1 ulp. Beta is off by 3 * 2^-21 from its constant and 2^-18 from its truncation: 0.18 ulp.
  errorBoundUlps: 1.18,
  reference({ in_a, in_b, in_theta }) {
    const beta = in_a.add(in_b.mul(2)).mul(ONE_OVER_ROOT_3);
    const [cosine, sine] = [cos(in_theta.mul(PI)), sin(in_theta.mul(PI))];
    return { out_d: in_a.mul(cosine).add(beta.mul(sine)), out_q: beta.mul(cosine).sub(in_a.mul(sine)) };
  },
});
