import { bits, type Bits } from './bits.js';
import { DesignError } from './errors.js';
import { counterWidth } from './math/integer.js';
import { select } from './signal.js';
import { register, type Register } from './state.js';

export interface Transition<State extends string> {
  /** Any state, if left out. */
  readonly from?: State;
  /** Always, if left out. */
  readonly when?: Bits;
  readonly to: State;
}

/** A binary-coded state register that resets to the first state. */
export class StateMachine<State extends string> {
  private readonly state: Register<number>;

  constructor(private readonly states: readonly State[]) {
    this.state = register(counterWidth(states.length), { reset: 0 });
  }

  named(name: string, kind?: 'role'): this {
    this.state.named(name, kind);
    return this;
  }

  is(state: State): Bits {
    return this.state.value.eq(this.code(state));
  }

  /** The first transition that applies is taken. With none, the machine stays where it is. */
  drive(transitions: readonly Transition<State>[]): void {
    const next = transitions.reduceRight((otherwise, { from, when = bits(1, 1), to }) => {
      return select(from === undefined ? when : this.is(from).and(when), this.code(to), otherwise);
    }, this.state.value);
    this.state.drive(next);
  }

  private code(state: State): Bits {
    if (!this.states.includes(state)) throw new DesignError(`${state} is not one of ${this.states.join(', ')}`);
    return bits(this.states.indexOf(state), this.state.value.width);
  }
}

export const stateMachine = <const State extends string>(states: readonly State[]): StateMachine<State> =>
  new StateMachine(states);
