import { RequestError } from '../../dsl/errors.js';
import { instanceOutputs, ONE, type Cell, type Netlist } from '../../dsl/netlist/cell.js';
import type { Clocking } from '../../dsl/netlist/clocking.js';
import { keyOf } from '../../dsl/netlist/nets.js';
import { withNamedAdderRows } from './adder-rows.js';
import { carryChains } from './carry-chains.js';
import { declaredRange, Expressions, literal, type Vector } from './expressions.js';
import { checkIdentifier, Namespace } from './identifiers.js';
import { commaSeparated, indented, paragraphs, wrapLine } from './layout.js';
import { inlinedCells, wishedNames } from './naming.js';

/** Which of the clock and the reset a module needs. */
export function clockPorts({ cells }: Netlist): ('clock' | 'reset')[] {
  const needs = cells.flatMap(({ operation }) => {
    if (operation.op === 'instance') return clockPorts(operation.module);
    return operation.op !== 'register' ? [] : operation.reset === undefined ? ['clock'] : ['clock', 'reset'];
  });
  return (['clock', 'reset'] as const).filter((port) => needs.includes(port));
}

function groupBy<T, Key>(items: readonly T[], key: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const item of items) {
    if (!groups.has(key(item))) groups.set(key(item), []);
    groups.get(key(item))?.push(item);
  }
  return groups;
}

const resetOf = ({ operation }: Cell): bigint | undefined =>
  operation.op === 'register' ? operation.reset : undefined;

/** Writes one module: its ports, its tables, its control logic, and then its stages in order. */
export class ModuleWriter {
  readonly netlist: Netlist;
  private readonly moduleName: string;
  private readonly namespace: Namespace;
  private readonly vectors = new Map<Cell, Vector[]>();
  readonly names = new Map<Cell, string>();
  private readonly inlined: ReadonlySet<Cell>;
  private readonly chains: ReadonlySet<Cell>;
  private readonly expressions: Expressions;
  private readonly tables = new Map<string, { name: string; lines: string[] }>();
  private readonly address: string;

  constructor(
    module: Netlist,
    private readonly moduleNames: ReadonlyMap<Netlist, string>,
    private readonly clocking: Clocking,
  ) {
    const netlist = (this.netlist = withNamedAdderRows(module));
    const ports = [...this.clockPins(netlist), ...[...netlist.inputs, ...netlist.outputs].map(({ name }) => name)];
    this.moduleName = moduleNames.get(module) ?? module.name;
    ports.forEach((port, i) => {
      checkIdentifier(port, 'the name of a port');
      if (port === this.moduleName)
        throw new RequestError(`"${port}" cannot be the module's name: it is one of its ports`);
      if (ports.indexOf(port) < i)
        throw new RequestError(`"${port}" cannot be a port: the clock or reset has that name`);
    });
    this.namespace = new Namespace([...ports, ...moduleNames.values()]);
    this.address = this.namespace.claim('address');
    this.chains = carryChains(netlist);
    this.inlined = inlinedCells(netlist, this.chains);
    for (const [cell, wish] of wishedNames(netlist)) if (!this.inlined.has(cell)) this.declare(cell, wish);
    this.expressions = new Expressions(
      (cell) => this.vectors.get(cell) ?? [],
      this.inlined,
      (cell) => this.tableFor(cell),
    );
  }

  private clockPins(module: Netlist): string[] {
    return clockPorts(module).map((role) => this.clocking[role]);
  }

  private declare(cell: Cell, wish: string): void {
    const { operation, annotation, output } = cell;
    const name = operation.op === 'input' ? (annotation.name ?? wish) : this.namespace.claim(wish);
    this.names.set(cell, name);
    const ports = operation.op === 'instance' ? instanceOutputs(cell, operation.module) : undefined;
    const portWires = ports?.map((port) => ({ name: this.namespace.claim(`${name}_${port.name}`), nets: port.nets }));
    this.vectors.set(cell, portWires ?? [{ name, nets: output }]);
  }

  lines(): string[] {
    const { netlist, expressions } = this;
    const written = netlist.cells.filter((cell) => cell.operation.op !== 'input' && !this.inlined.has(cell));
    const stages = [...groupBy(written, ({ annotation }) => annotation.stage ?? -1)].sort(([a], [b]) => a - b);
    const sections = stages.map(([stage, cells]) => [
      ...(stage >= 0 ? [`// Stage ${stage}`] : stages.length > 1 ? ['// Control'] : []),
      ...this.section(cells),
    ]);
    const outputs = netlist.outputs.map(({ name, nets }) => `assign ${name} = ${expressions.operand(nets, true)};`);
    const body = paragraphs([
      ...[...this.tables.values()].map(({ lines }) => lines),
      ...sections,
      outputs,
      this.unusedSink(),
    ]);
    return [...this.portList(), '', ...indented(body).flatMap(wrapLine), '', 'endmodule'];
  }

  private portList(): string[] {
    const { inputs, outputs } = this.netlist;
    const ports = [
      ...this.clockPins(this.netlist).map((name) => ({ direction: 'input ', name, range: '' })),
      ...inputs.map(({ name, nets }) => ({ direction: 'input ', name, range: declaredRange(nets.length) })),
      ...outputs.map(({ name, nets }) => ({ direction: 'output', name, range: declaredRange(nets.length) })),
    ];
    const column = Math.max(...ports.map(({ range }) => range.length));
    const lines = ports.map(({ direction, name, range }) => `${direction} wire ${range.padEnd(column)}${name}`);
    return [`module ${this.moduleName} (`, ...indented(commaSeparated(lines)), ');'];
  }

  private section(cells: readonly Cell[]): string[] {
    const declaration = (kind: string, { name, nets }: Vector): string =>
      `${kind} ${declaredRange(nets.length)}${name}`;
    const declare = (kind: string, cell: Cell): string[] =>
      (this.vectors.get(cell) ?? []).map((v) => declaration(kind, v));
    const registers = cells.filter(({ operation }) => operation.op === 'register');
    const instances = cells.filter(({ operation }) => operation.op === 'instance');
    const logic = cells.filter(({ breaksCycles }) => !breaksCycles);
    const blocks = groupBy(registers, (cell) => `${resetOf(cell) !== undefined} ${keyOf(cell.inputs[1])}`);
    return [
      ...registers.map((cell) => `${declare('reg ', cell)[0]};`),
      ...instances.flatMap((cell) => declare('wire', cell).map((line) => `${line};`)),
      ...logic.flatMap((cell) => this.assignment(cell, declare('wire', cell)[0])),
      ...instances.flatMap((cell) => this.instance(cell)),
      ...[...blocks.values()].flatMap((block) => this.alwaysBlock(block)),
    ];
  }

  private assignment(cell: Cell, declaration: string): string[] {
    if (!this.chains.has(cell)) return [`${declaration} = ${this.expressions.of(cell)};`];
    const name = this.names.get(cell);
    const carryColumn = this.namespace.claim(`${name}_unused`);
    return [
      `${declaration};`,
      `wire ${carryColumn};`,
      `assign {${name}, ${carryColumn}} = ${this.expressions.asCarryChain(cell)};`,
    ];
  }

  /** For registers that share an enable, and are all reset or all not. */
  private alwaysBlock(registers: readonly Cell[]): string[] {
    const [first] = registers;
    const { clock, reset, asynchronous, activeLow } = this.clocking;
    const assignments = (value: (cell: Cell) => string): string[] =>
      indented(registers.map((cell) => `${this.names.get(cell)} <= ${value(cell)};`));
    const updates = assignments(({ inputs }) => this.expressions.operand(inputs[0], true));
    const condition = first.inputs[1][0] === ONE ? '' : `if (${this.expressions.operand(first.inputs[1], true)}) `;
    if (resetOf(first) === undefined) return [`always @(posedge ${clock}) ${condition}begin`, ...updates, 'end'];
    const resets = assignments((cell) => literal(resetOf(cell) ?? 0n, cell.width));
    return [
      `always @(posedge ${clock}${asynchronous ? ` or ${activeLow ? 'negedge' : 'posedge'} ${reset}` : ''})`,
      ...indented([
        `if (${activeLow ? '!' : ''}${reset}) begin`,
        ...resets,
        `end else ${condition}begin`,
        ...updates,
        'end',
      ]),
    ];
  }

  private instance(cell: Cell): string[] {
    if (cell.operation.op !== 'instance') return [];
    const { module } = cell.operation;
    const connections = [
      ...this.clockPins(module).map((port) => `.${port}(${port})`),
      ...module.inputs.map(({ name }, i) => `.${name}(${this.expressions.operand(cell.inputs[i], true)})`),
      ...module.outputs.map(({ name }, i) => `.${name}(${this.vectors.get(cell)?.[i].name})`),
    ];
    return [
      `${this.moduleNames.get(module)} ${this.names.get(cell)} (`,
      ...indented(commaSeparated(connections)),
      ');',
    ];
  }

  /** A function rather than `always @*`, which would not run before its address first changes. Equal tables share one. */
  private tableFor(cell: Cell): string {
    const table = cell.operation.op === 'rom' ? cell.operation.table : [];
    const addressWidth = cell.inputs[0].length;
    const key = `${addressWidth} ${cell.width} ${table.join()}`;
    const known = this.tables.get(key);
    if (known) return known.name;
    const name = this.namespace.claim(`${this.names.get(cell)?.replace(/_rom$/, '')}_table`);
    const label = (index: number): string => (index === table.length - 1 ? 'default' : `${addressWidth}'d${index}`);
    const cases = table.map((entry, index) => `${label(index)}: ${name} = ${literal(entry, cell.width)};`);
    const lines = [
      `function ${declaredRange(cell.width)}${name}(input ${declaredRange(addressWidth)}${this.address});`,
      ...indented([`case (${this.address})`, ...indented(cases), 'endcase']),
      'endfunction',
    ];
    this.tables.set(key, { name, lines });
    return name;
  }

  /** Lint tools take a signal called `unused` as the statement that these bits are dropped on purpose. */
  private unusedSink(): string[] {
    const { cells, outputs } = this.netlist;
    const read = cells.map(({ width }) => new Uint8Array(width));
    for (const nets of [...cells.flatMap(({ inputs }) => inputs), ...outputs.map((port) => port.nets)]) {
      for (const { cell, index } of nets) if (cell) read[cell.id][index] = 1;
    }
    const dropped = cells.flatMap(({ id, output }) =>
      read[id].includes(0) ? output.filter(({ index }) => !read[id][index]) : [],
    );
    if (dropped.length === 0) return [];
    const terms = this.expressions.operand(dropped).replace(/^\{(.*)\}$/, '$1');
    return ['// Bits that no result depends on.', `wire ${this.namespace.claim('unused')} = &{1'b0, ${terms}};`];
  }
}
