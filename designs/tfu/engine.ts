import {
  addBits,
  bits,
  defineModule,
  HIGH,
  instantiate,
  multiply,
  q,
  range,
  real,
  register,
  select,
  stateMachine,
  type Description,
  type Module,
  type Ports,
} from '../../dsl/index.js';
import { gainOf } from '../shared/circular.js';
import { finish } from './finish.js';
import {
  ANGLE,
  COORDINATE,
  CORDIC_OPERATOR,
  CYCLE_BITS,
  entryOf,
  FRACTION,
  GAIN_PRECISION,
  LOGARITHM,
  PRODUCT,
  ROW,
  SHIFT_ADD_OPERATOR,
} from './operators.js';
import { argumentsOf, kindOf, prepare } from './prepare.js';
import { MOST_CYCLES, STEPS_PER_CYCLE } from './registers.js';
import { JOB, sampled, WORD } from './signals.js';

/** `defineModule`, for the target that is being built. */
export type Define = <In extends Ports, Out extends Ports>(description: Description<In, Out>) => Module<In, Out>;

/**
 * The operators are adders in a row, whatever the target. Written for carry chains they are the same gates on a chip,
 * and fewer LUTs in the FPGA that prototypes it.
 */
const defineOperator: Define = (description) => defineModule(description, { target: 'xc7' });

const INPUTS = { ...JOB, start: 1, row: ROW } as const;
const OUTPUTS = {
  free: 1,
  idle: 1,
  cycle: CYCLE_BITS,
  done: 1,
  both_words: 1,
  first_word: WORD,
  second_word: WORD,
} as const;

/**
 * A channel's two operators and the state machine around them. A job of precision P takes P + 3 cycles: that of
 * `start`, prepare, P of steps, and finish. The next job may start in that finish.
 */
export const ENGINE: Description<typeof INPUTS, typeof OUTPUTS> = {
  name: 'engine',
  inputs: INPUTS,
  outputs: OUTPUTS,
  body({ start, row, ...offered }) {
    const { func, precision, packed_results: packed, two_results: twoResults } = offered;
    const taken = {
      ...argumentsOf(offered),
      kind: kindOf(func),
      cycles: precision.bottom(CYCLE_BITS),
      packed,
      twoResults,
    };
    const job = sampled('job', taken, start);
    const { kind } = job;

    const phase = stateMachine(['idle', 'prepare', 'step', 'finish']);
    const preparing = phase.is('prepare');
    const stepping = phase.is('step');
    // It is 0 while a job is prepared, so the table's row then holds log 1/2.
    const cycle = register(CYCLE_BITS);
    const nextCycle = addBits(cycle.value, bits(0, CYCLE_BITS), { carry: HIGH });
    cycle.drive(select(stepping, nextCycle, bits(0, CYCLE_BITS)));
    phase.drive([
      { when: start, to: 'prepare' },
      { from: 'prepare', to: 'step' },
      { from: 'step', when: nextCycle.eq(job.cycles), to: 'finish' },
      { from: 'finish', to: 'idle' },
    ]);

    const x = register(COORDINATE);
    const y = register(COORDINATE);
    const z = register(LOGARITHM);
    // One multiplier divides the gain out: of a modulus before a rotation, and of the result after a vectoring.
    const grown = select(kind.rotation, job.arg2.truncate(FRACTION), x.value);
    const gain = gainOf(range(0, STEPS_PER_CYCLE * MOST_CYCLES - 1));
    const shrunk = multiply(grown, real(1).div(gain), GAIN_PRECISION).wrap(q(2, FRACTION));
    const { places, singular, ...prepared } = prepare(job, kind, shrunk, entryOf(row, 0, -1));

    const cordic = instantiate(defineOperator(CORDIC_OPERATOR), {
      cycle: cycle.value,
      rotating: kind.rotation,
      x: x.value,
      y: y.value,
      z: z.value.truncate(FRACTION).wrap(ANGLE),
    });
    const factors = instantiate(defineOperator(SHIFT_ADD_OPERATOR), {
      cycle: cycle.value,
      raising: kind.exp,
      x: x.value.wrap(PRODUCT),
      y: z.value,
      row,
    });
    const stepped = select(
      kind.log.or(kind.exp),
      { x: factors.next_x, y: cordic.next_y, z: factors.next_y },
      { x: cordic.next_x, y: cordic.next_y, z: cordic.next_z },
    );
    const next = select(stepping, stepped, prepared);
    const working = preparing.or(stepping);
    x.drive(next.x, { enable: working });
    y.drive(next.y, { enable: working });
    z.drive(next.z, { enable: working });

    const state = { x: x.value, y: y.value, z: z.value, ...sampled('result', { places, singular }, preparing) };
    const { first, second } = finish(state, kind, shrunk, job.packed);
    return {
      free: working.not(),
      idle: phase.is('idle'),
      cycle: cycle.value,
      done: phase.is('finish'),
      both_words: job.twoResults,
      first_word: first,
      second_word: second,
    };
  },
};
