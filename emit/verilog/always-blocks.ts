import { cellsOf, ONE, type Cell, type Nets } from '../../dsl/netlist/cell.js';
import type { Clocking } from '../../dsl/netlist/clocking.js';
import { romArray } from './block-rams.js';
import type { Body, Statement } from './body.js';
import { annotated, groupBy, indented } from './layout.js';
import { nextOf, type Bank } from './registers.js';
import { StateCases } from './state-cases.js';
import { literal, Vector } from './vectors.js';

interface Register {
  readonly bank: Bank;
  readonly vector: Vector;
  readonly states: StateCases | undefined;
  /** The table that it reads, if that is a block RAM. */
  readonly table: Cell | undefined;
}

/** A register is written at the end of the stage that computes what it takes. Control comes before stage 0. */
function stageWritten({ nets, enable, stage, isDelayLine }: Bank): number | undefined {
  const sources = cellsOf([(isDelayLine ? nets.slice(0, 1) : nets).map(nextOf), [enable]]);
  const stages = sources.flatMap(({ annotation }) => annotation.stage ?? []);
  return stage === undefined && stages.length === 0 ? undefined : Math.max(0, (stage ?? 0) - 1, ...stages);
}

/** The registers of a module, in one `always` for all of a stage that share an enable and are all reset or all not. */
export class AlwaysBlocks {
  readonly registers: readonly Register[];

  constructor(
    private readonly body: Body,
    banks: readonly Bank[],
    ramReads: ReadonlyMap<Cell, Cell>,
    private readonly clocking: Clocking,
  ) {
    this.registers = banks.map((bank) => {
      const { wish, nets, label, isDelayLine, stage } = bank;
      const vector = new Vector(body.namespace.claim(wish), nets, label.value, isDelayLine ? stage : 0);
      const table = ramReads.get(nets[0].cell as Cell);
      return { bank, vector: body.vectors.add(vector), states: StateCases.of(bank, body.namespace), table };
    });
  }

  statements(): Statement[] {
    const blocks = groupBy(this.registers, (register) => {
      const { bank, states, table } = register;
      const { enable, reset } = bank;
      return states || table
        ? register
        : `${stageWritten(bank)} ${reset === undefined} ${enable.cell?.id} ${enable.index}`;
    });
    return [...blocks.values()].map((registers) => {
      const declare = this.body.once(() => this.declarations(registers));
      for (const { vector } of registers) vector.declare = declare;
      const { bank, table } = registers[0];
      return {
        stage: stageWritten(bank),
        annotation: table?.annotation,
        vectors: [],
        write: () => this.block(registers, declare),
      };
    });
  }

  private declarations(registers: readonly Register[]): string[] {
    return registers.flatMap(({ vector, bank, states }) => [
      ...(states?.declarations() ?? []),
      ...annotated(`reg  ${vector.range}${vector.name};`, states ? 'state' : bank.label.format),
    ]);
  }

  private update({ bank, vector, states }: Register): string[] {
    const { expressions, drivers } = this.body;
    if (states) return states.lines(vector.slice(), (net) => expressions.condition(net));
    const next = bank.nets.map(nextOf);
    const named = (nets: Nets): string => this.body.wireFor(nets, bank.label)?.slice() ?? expressions.bare(nets);
    const text = bank.isDelayLine
      ? `{${expressions.bare(next.slice(1))}, ${named(next.slice(0, 1))}}`
      : (drivers.get(bank)?.slice() ?? named(next));
    return [`${vector.name} <= ${text};`];
  }

  private block(registers: readonly Register[], declare: () => void): string[] {
    const [{ bank, table, vector }] = registers;
    const { clock, reset, asynchronous, activeLow } = this.clocking;
    const condition = bank.enable === ONE ? '' : `if (${this.body.expressions.condition(bank.enable)}) `;
    if (table) {
      const { lines, read } = romArray(table, this.body);
      this.body.write(lines);
      declare();
      return [`always @(posedge ${clock}) ${condition}${vector.name} <= ${read};`];
    }
    const updates = indented(registers.flatMap((register) => this.update(register)));
    declare();
    if (bank.reset === undefined) return [`always @(posedge ${clock}) ${condition}begin`, ...updates, 'end'];
    const resets = registers.map(
      ({ vector: { name, nets }, bank: { reset: value = 0n }, states }) =>
        `${name} <= ${states?.names[Number(value)] ?? literal(value, nets.length)};`,
    );
    return [
      `always @(posedge ${clock}${asynchronous ? ` or ${activeLow ? 'negedge' : 'posedge'} ${reset}` : ''})`,
      ...indented([
        `if (${activeLow ? '!' : ''}${reset}) begin`,
        ...indented(resets),
        `end else ${condition}begin`,
        ...updates,
        'end',
      ]),
    ];
  }
}
