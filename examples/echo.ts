import { defineDesign } from 'arcsmith';
import { delay, heading, q, real, round, saturate } from 'arcsmith/dsl';

const SAMPLE = q(1, 15);
const WORDS = 1024;

export default defineDesign({
  name: 'echo',
  summary: `adds half of the sample from ${WORDS} words ago`,
  inputs: { in_sample: SAMPLE },
  outputs: { out_sample: SAMPLE },

  body({ in_sample }) {
    heading('remember the samples, in block RAM on an FPGA');
    const earlier = delay(in_sample, WORDS);
    heading('mix, round and clamp');
    const mixed = in_sample.add(earlier.shr(1));
    const rounded = round(mixed, SAMPLE.fraction);
    return { out_sample: saturate(rounded, SAMPLE) };
  },

  // The sum is exact, so only its rounding is left.
  errorBoundUlps: 0.5,
  startReference() {
    const line = Array.from({ length: WORDS }, () => real(0));
    let oldest = 0;
    return ({ in_sample }) => {
      const earlier = line[oldest];
      line[oldest] = in_sample;
      oldest = (oldest + 1) % WORDS;
      return { out_sample: in_sample.add(earlier.div(2)) };
    };
  },
});
