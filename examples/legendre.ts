import { defineDesign } from 'arcsmith';
import { compute } from 'arcsmith/designs';
import { constant, cos, fixed, PI, q, range, real, round, saturate, type Fixed } from 'arcsmith/dsl';

const RESULT = q(1, 15);
const GUARDED = 22;

/** Bonnet's recurrence: l P(l) = (2l - 1) x P(l - 1) - (l - 1) P(l - 2). */
function legendre(x: Fixed, degree: number): Fixed[] {
  const p = [fixed(1), x];
  for (const l of range(2, degree)) {
    const ratio = (numerator: number): Fixed => constant(real(numerator).div(l), GUARDED);
    const raised = x.mul(p[l - 1]).truncate(GUARDED);
    const next = raised.mul(ratio(2 * l - 1)).sub(p[l - 2].mul(ratio(l - 1)));
    p.push(next.truncate(GUARDED).within(1.001));
  }
  return p;
}

/** The first step of a model of the Earth's magnetic field, on CORDIC, after Vladimirova and Tiggeler (section 6). */
export default defineDesign({
  name: 'legendre',
  summary: 'Legendre polynomials P1 to P4 of cos(theta), with theta in multiples of pi',
  inputs: { in_theta: q(1, 15) },
  outputs: { out_p1: RESULT, out_p2: RESULT, out_p3: RESULT, out_p4: RESULT },

  body({ in_theta }) {
    const { out_cos } = compute('sincos', { in_angle: in_theta }, { method: 'cordic', outFormat: q(2, GUARDED) });
    const [, out_p1, out_p2, out_p3, out_p4] = legendre(out_cos.within(1), 4).map((p) =>
      saturate(round(p, 15), RESULT),
    );
    return { out_p1, out_p2, out_p3, out_p4 };
  },

  // In units of 2^-22: the cosine's error grows at most 10 times, the slope of P4. Each step adds under 4, and the
  // recurrence makes 27 of those by P4. So 37 * 2^-7 ulp, and half an ulp of rounding.
  errorBoundUlps: 0.79,
  // The closed forms, which share nothing with the recurrence.
  reference({ in_theta }) {
    const [c1, c2, c3, c4] = range(1, 4).map((k) => cos(in_theta.mul(PI).mul(k)));
    return {
      out_p1: c1,
      out_p2: c2.mul(3).add(1).div(4),
      out_p3: c3.mul(5).add(c1.mul(3)).div(8),
      out_p4: c4.mul(35).add(c2.mul(20)).add(9).div(64),
    };
  },
});
