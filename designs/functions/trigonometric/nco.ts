import { Format, register, RequestError, type Fixed } from '../../../dsl/index.js';
import { SIGNATURES, type Signature } from '../../catalog/signatures.js';
import type { Designer } from '../../shared/design.js';

/** The usual accumulator. It is longer where the samples are so precise that it would limit them. */
const ACCUMULATOR_BITS = 32;

export const NCO_SIGNATURE: Signature = {
  summary: 'sine and cosine of a phase that each word advances',
  ports(formats) {
    const { angle, format } = formats;
    if (angle === 'radians')
      throw new RequestError("an nco's phase must wrap at a power of two: use --angle pi or turns");
    const integer = angle === 'pi' ? 1 : 0;
    const bits = Math.max(ACCUMULATOR_BITS, format.width);
    const phase = formats.angleFormat ?? new Format(integer > 0, integer, bits - integer);
    if (phase.integer !== integer) {
      const example = angle === 'pi' ? 'q1.31' : 'uq0.32';
      throw new RequestError(
        `an nco's phase spans exactly one turn, which ${phase.toString()} does not; try ${example}`,
      );
    }
    return { inputs: { in_frequency: phase, in_phase: phase }, outputs: SIGNATURES.sincos.ports(formats).outputs };
  },
};

/** A direct digital synthesiser on any sine and cosine. The phase arithmetic is exact, so their bound is its bound. */
export const ncoOn =
  (sincos: Designer): Designer =>
  (spec) => {
    const format = spec.inputs.in_phase;
    const wave = sincos({ ...spec, inputs: { in_angle: format } });
    const body = ({ in_frequency, in_phase }: Readonly<Record<string, Fixed>>): Readonly<Record<string, Fixed>> => {
      const accumulator = register(format, { reset: 0 });
      accumulator.drive(accumulator.value.add(in_frequency).wrap(format));
      const phase = accumulator.value.add(in_phase).wrap(format);
      return wave.body({ in_angle: phase });
    };
    return { budgets: wave.budgets, parameters: wave.parameters, body };
  };
