import { defineDesign } from 'arcsmith';
import { fixed, heading, previous, product, q, real, round, saturate, sum } from 'arcsmith/dsl';

/** A half-band low-pass filter. Each tap is a binary fraction, so a number holds it exactly. */
const TAPS = [-1, 0, 9, 16, 9, 0, -1].map((tap) => tap / 32);
const SAMPLE = q(1, 15);

export default defineDesign({
  name: 'fir',
  summary: 'half-band low-pass filter of 7 taps',
  inputs: { in_sample: SAMPLE },
  outputs: { out_sample: SAMPLE },

  body({ in_sample }) {
    const history = [in_sample];
    for (let age = 1; age < TAPS.length; age++) history.push(previous(history[age - 1]).named(`delayed_${age}`));
    heading('weigh the last samples, and add them up');
    const filtered = sum(history.map((sample, age) => product(sample, fixed(TAPS[age]))));
    heading('round and clamp');
    const rounded = round(filtered, SAMPLE.fraction);
    return { out_sample: saturate(rounded, SAMPLE) };
  },

  // The sum is exact, so only its rounding is left.
  errorBoundUlps: 0.5,
  startReference() {
    let history = TAPS.map(() => real(0));
    return ({ in_sample }) => {
      history = [in_sample, ...history.slice(0, -1)];
      return { out_sample: history.reduce((all, sample, age) => all.add(sample.mul(TAPS[age])), real(0)) };
    };
  },
});
