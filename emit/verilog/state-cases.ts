import { ONE, ZERO, type Cell, type Net, type Nets, type Value } from '../../dsl/netlist/cell.js';
import { bitIn } from '../../dsl/netlist/value.js';
import { snakeCase } from '../naming/labels.js';
import type { Namespace } from './identifiers.js';
import { indented } from './layout.js';
import { nextOf, type Bank } from './registers.js';
import { declaredRange, literal } from './vectors.js';

/** A register that a state machine's transitions drive, with a `localparam` for each state. */
export class StateCases {
  readonly names: readonly string[];

  private constructor(
    private readonly bank: Bank,
    private readonly transition: Cell,
    states: readonly string[],
    namespace: Namespace,
  ) {
    this.names = states.map((state) => namespace.claim(`${bank.label.stem}_${snakeCase(state)}`.toUpperCase()));
  }

  static of(bank: Bank, namespace: Namespace): StateCases | undefined {
    const { cell } = nextOf(bank.nets[0]);
    return cell?.operation.op === 'transition'
      ? new StateCases(bank, cell, cell.operation.states, namespace)
      : undefined;
  }

  /** Whether `nets` are the state, in this stage or a later one. */
  holds(nets: Nets): boolean {
    const { value } = this.bank.label;
    return nets.length === this.bank.nets.length && nets.every((net, bit) => bitIn(net, value as Value) === bit);
  }

  declarations(): string[] {
    const width = this.bank.nets.length;
    return this.names.map(
      (name, code) => `localparam ${declaredRange(width)}${name} = ${literal(BigInt(code), width)};`,
    );
  }

  /** A `case` that gives `register` its next state. */
  lines(register: string, conditionOf: (net: Net) => string): string[] {
    const { operation, inputs } = this.transition;
    const rules = (operation.op === 'transition' ? operation.rules : [])
      .map((rule, i) => ({ ...rule, when: inputs[i + 1][0] }))
      .filter(({ when }) => when !== ZERO);
    const arm = (label: string, state: number | undefined): string[] => {
      const applying = rules.filter(({ from }) => from === undefined || from === state);
      const certain = applying.findIndex(({ when }) => when === ONE);
      const moves = (certain < 0 ? applying : applying.slice(0, certain + 1)).map(
        ({ when, to }, i) =>
          `${i > 0 ? 'else ' : ''}${when === ONE ? '' : `if (${conditionOf(when)}) `}${register} <= ${this.names[to]};`,
      );
      if (moves.length === 0) return [`${label}: ${register} <= ${register};`];
      return moves.length === 1 ? [`${label}: ${moves[0]}`] : [`${label}:`, ...indented(moves)];
    };
    const hasSpareCodes = this.names.length < 2 ** this.bank.nets.length;
    const arms = [...this.names.flatMap(arm), ...(hasSpareCodes ? arm('default', undefined) : [])];
    return [`case (${register})`, ...indented(arms), 'endcase'];
  }
}
