import { addBits, bits, fixed, HIGH, instantiate, multiply, q, range, real, register } from '../../dsl/index.js';
import { select, stateMachine, unsigned } from '../../dsl/index.js';
import type { Bits, Description, Module, Ports } from '../../dsl/index.js';
import { gainOf } from '../kernels/circular.js';
import { ANGLE, COORDINATE, CORDIC_OPERATOR, CYCLE_BITS, FRACTION, LOGARITHM, PRODUCT } from './operators.js';
import { entryOf, ROW, SHIFT_ADD_OPERATOR } from './operators.js';
import { fetch, finish, kindOf, prepareCordic, prepareShiftAdd, type Kind } from './phases.js';
import { MOST_CYCLES, STEPS_PER_CYCLE } from './registers.js';
import { JOB, WORD } from './signals.js';

/** `defineModule`, for the target that is being built. */
export type Define = <In extends Ports, Out extends Ports>(description: Description<In, Out>) => Module<In, Out>;

const INPUTS = { ...JOB, start: 1, row: ROW } as const;
const OUTPUTS = { free: 1, idle: 1, cycle: CYCLE_BITS, done: 1, both_words: 1, first_word: WORD, second_word: WORD } as const;

/**
 * A channel's two operators and the state machine around them. A job of precision P takes P + 3 cycles: fetch (the
 * cycle of `start`), prepare, P of steps, and finish. The next job's fetch may share a cycle with that finish.
 */
export const engine = (define: Define): Description<typeof INPUTS, typeof OUTPUTS> => ({
  name: 'engine',
  inputs: INPUTS,
  outputs: OUTPUTS,
  body({ start, row, ...job }) {
    const phase = stateMachine(['idle', 'prepare', 'step', 'finish']);
    const preparing = phase.is('prepare');
    const stepping = phase.is('step');
    const held = (name: string, value: Bits): Bits => {
      const copy = register(value.width).named(`job_${name}`);
      copy.drive(value, { enable: start });
      return copy.value;
    };

    const nextKind = kindOf(job.func);
    const fetched = fetch(job, nextKind);
    const kind = Object.fromEntries(Object.entries(nextKind).map(([name, flag]) => [name, held(name, flag)])) as Kind;
    const scale = unsigned(held('scale', job.scale));
    const shift = unsigned(held('shift', fetched.shift.bits));
    const shiftAdd = kind.log.or(kind.exp);

    const x = register(COORDINATE);
    const y = register(COORDINATE);
    const z = register(LOGARITHM);
    const state = { x: x.value, y: y.value, z: z.value };
    // One multiplier divides the gain out: of a modulus before a rotation, and of the result after a vectoring.
    const gain = gainOf(range(0, STEPS_PER_CYCLE * MOST_CYCLES - 1));
    const shrunk = multiply(x.value, real(1).div(gain), { fraction: FRACTION }).wrap(COORDINATE);
    const reduced = prepareShiftAdd(state, { scale, shift, logOfHalf: entryOf(row, 0, -1) }, kind);
    const turned = prepareCordic(state, shrunk, kind);
    const places = register(q(7));
    const scaledBack = select(kind.polar, shift, select(kind.rotation, fixed(0), scale));
    places.drive(select(kind.exp, reduced.places, scaledBack), { enable: preparing });

    // It is 0 while a job is prepared, so the table's row then holds log 1/2.
    const cycle = register(CYCLE_BITS);
    const nextCycle = addBits(cycle.value, bits(0, CYCLE_BITS), { carry: HIGH });
    cycle.drive(select(stepping, nextCycle, bits(0, CYCLE_BITS)));
    const cordic = instantiate(define(CORDIC_OPERATOR), {
      ...state,
      z: z.value.truncate(FRACTION).wrap(ANGLE),
      cycle: cycle.value,
      rotating: kind.rotation,
    });
    const factors = instantiate(define(SHIFT_ADD_OPERATOR), {
      x: x.value.wrap(PRODUCT),
      y: z.value,
      cycle: cycle.value,
      raising: kind.exp,
      row,
    });

    const prepared = select(shiftAdd, { x: reduced.x, y: turned.y, z: reduced.z }, turned);
    const stepped = select(
      shiftAdd,
      { x: factors.next_x, y: cordic.next_y, z: factors.next_y },
      { x: cordic.next_x, y: cordic.next_y, z: cordic.next_z },
    );
    const next = select(stepping, stepped, select(preparing, prepared, { x: fetched.x, y: fetched.y, z: fetched.z }));
    const loading = start.or(preparing).or(stepping);
    x.drive(next.x, { enable: loading });
    y.drive(next.y, { enable: loading });
    z.drive(next.z, { enable: loading });

    const lastCycle = nextCycle.eq(held('precision', job.precision.bottom(CYCLE_BITS)));
    phase.drive([
      { when: start, to: 'prepare' },
      { from: 'prepare', to: 'step' },
      { from: 'step', when: lastCycle, to: 'finish' },
      { from: 'finish', to: 'idle' },
    ]);

    const { first, second } = finish(state, kind, {
      shrunk,
      places: places.value,
      undefinedResult: held('undefined_result', fetched.undefinedResult),
      packed: held('packed_results', job.packed_results),
    });
    return {
      free: preparing.or(stepping).not(),
      idle: phase.is('idle'),
      cycle: cycle.value,
      done: phase.is('finish'),
      both_words: held('two_results', job.two_results),
      first_word: first,
      second_word: second,
    };
  },
});
