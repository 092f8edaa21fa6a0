import { fixed, Format, register, RequestError, select, uq, type Fixed } from '../../../dsl/index.js';
import { SIGNATURES, type Signature } from '../../catalog/signatures.js';
import { turnBits } from '../../shared/angle.js';
import type { Designer } from '../../shared/design.js';

/** The usual accumulator. It is longer where the samples are so precise that it would limit them. */
const ACCUMULATOR_BITS = 32;

/** The integer bits that hold a turn in degrees. */
const DEGREE_BITS = 9;

export const NCO_SIGNATURE: Signature = {
  summary: 'sine and cosine of a phase that each word advances',
  ports(formats) {
    const { angle, format } = formats;
    if (angle === 'radians')
      throw new RequestError(
        "an nco's phase must wrap exactly, which radians cannot: use --angle pi or turns, or degrees",
      );
    const integer = turnBits(angle) ?? DEGREE_BITS;
    const bits = Math.max(ACCUMULATOR_BITS, format.width);
    const phase = formats.angleFormat ?? new Format(integer > 0, integer, bits - integer);
    if (phase.integer !== integer) {
      const example = new Format(integer > 0, integer, ACCUMULATOR_BITS - integer).toString();
      throw new RequestError(
        `an nco's phase needs the integer bits for exactly one turn, unlike ${phase.toString()}; try ${example}`,
      );
    }
    return { inputs: { in_frequency: phase, in_phase: phase }, outputs: SIGNATURES.sincos.ports(formats).outputs };
  },
};

/** The sum of the earlier words' steps and this word's offset, where a turn is a power of two. */
function binaryPhase(step: Fixed, offset: Fixed, format: Format): Fixed {
  const accumulator = register(format, { reset: 0 });
  accumulator.drive(accumulator.value.add(step).wrap(format));
  const phase = accumulator.value.add(offset).wrap(format);
  return phase;
}

/** The same modulo 360. The step is first made a step backward, so that the loop has one correction to make. */
function phaseInDegrees(step: Fixed, offset: Fixed, { fraction }: Format): Fixed {
  const turnsBack = select(step.isNegative(), fixed(0), select(step.lt(360), fixed(360), fixed(720)));
  const backward = step.sub(turnsBack).within([-360, 0]);
  const accumulator = register(uq(DEGREE_BITS, fraction), { reset: 0 });
  const moved = accumulator.value.add(backward);
  accumulator.drive(select(moved.isNegative(), moved.add(360), moved).wrap(uq(DEGREE_BITS, fraction)));
  const phase = accumulator.value.add(offset);
  return phase;
}

/** A direct digital synthesiser on any sine and cosine. The phase arithmetic is exact, so their bound is its bound. */
export const ncoOn =
  (sincos: Designer): Designer =>
  (spec) => {
    const format = spec.inputs.in_phase;
    const [phaseOf, phaseFormat] =
      spec.angle === 'degrees'
        ? [phaseInDegrees, new Format(format.signed, DEGREE_BITS + 2, format.fraction)]
        : [binaryPhase, format];
    const wave = sincos({ ...spec, inputs: { in_angle: phaseFormat } });
    return {
      budgets: wave.budgets,
      parameters: wave.parameters,
      body: ({ in_frequency, in_phase }) => wave.body({ in_angle: phaseOf(in_frequency, in_phase, format) }),
    };
  };
