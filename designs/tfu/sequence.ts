import { addBits, bits, concat, HIGH, LOW, register, select, stateMachine, type Bits } from '../../dsl/index.js';
import { counterWidth } from '../../dsl/math/integer.js';
import { cycleBits } from './operators.js';
import { MOST_PRECISION } from './registers.js';
import type { Unroll } from './size.js';
import { cyclesPerPrecision, hasShortCycle } from './timing.js';

type Phase = 'idle' | 'measure' | 'reduce' | 'prepare' | 'step' | 'shrink' | 'finish';

export type Sequence = Readonly<
  Record<'idle' | 'measuring' | 'reducing' | 'preparing' | 'stepping' | 'shrinking' | 'done' | 'free' | 'cycle', Bits>
>;

/**
 * Takes a job through its phases, from the cycle after `start`. Each takes one cycle but the steps, which `cycle`
 * counts. The next job may start in the last.
 */
export function sequence(unroll: Unroll, start: Bits, precision: Bits): Sequence {
  const phases: readonly Phase[] = hasShortCycle(unroll)
    ? ['measure', 'reduce', 'prepare', 'step', 'shrink', 'finish']
    : ['prepare', 'step', 'finish'];
  const phase = stateMachine(['idle', ...phases]);
  const during = (name: Phase): Bits => (phases.includes(name) ? phase.is(name) : LOW);
  const [idle, stepping, done] = [phase.is('idle'), phase.is('step'), phase.is('finish')];

  const cycle = register(cycleBits(unroll));
  const zero = bits(0, cycleBits(unroll));
  const nextCycle = addBits(cycle.value, zero, { carry: HIGH });
  cycle.drive(select(stepping, nextCycle, zero));
  const cycles = concat(precision.bottom(counterWidth(MOST_PRECISION)), bits(0, Math.log2(cyclesPerPrecision(unroll))));
  const lastStep = nextCycle.eq(cycles);
  phase.drive([
    { when: start, to: phases[0] },
    ...phases.map((from, i) => ({ from, when: from === 'step' ? lastStep : HIGH, to: phases.at(i + 1) ?? 'idle' })),
  ]);
  return {
    idle,
    measuring: during('measure'),
    reducing: during('reduce'),
    preparing: during('prepare'),
    stepping,
    shrinking: during('shrink'),
    done,
    free: idle.or(done),
    cycle: cycle.value,
  };
}
