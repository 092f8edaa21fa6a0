import { cellsOf, type Cell, type Netlist, type Operation } from '../../dsl/netlist/cell.js';
import { runsOf, sameNets } from '../../dsl/netlist/nets.js';
import { snakeCase } from './identifiers.js';

const RESULT_WORDS: Partial<Record<Operation['op'], string>> = {
  add: 'sum',
  multiply: 'product',
  register: 'q',
  alias: 'bits',
};

/**
 * The name that each cell would like: its stage, then its variable's name. A cell with no variable of its own is named
 * after the first named signal that it feeds.
 */
export function wishedNames(netlist: Netlist): Map<Cell, string> {
  const owners = new Map<Cell, string>();
  const adopt = (cells: readonly Cell[], owner: string): void => {
    const orphans = [...cells];
    for (let cell = orphans.pop(); cell; cell = orphans.pop()) {
      if (cell.annotation.name !== undefined || owners.has(cell)) continue;
      owners.set(cell, owner);
      orphans.push(...cell.sources);
    }
  };
  for (const cell of netlist.cells) if (cell.annotation.name !== undefined) adopt(cell.sources, cell.annotation.name);
  for (const { name, nets } of netlist.outputs) adopt(cellsOf([nets]), name.replace(/^out_/, ''));

  const stems = new Map<Cell, string>();
  for (const cell of netlist.cells) {
    const { operation, annotation } = cell;
    // A register that only carries a value into the next stage keeps that value's name.
    const source = operation.op === 'register' ? cell.inputs[0][0].cell : undefined;
    const word = annotation.role ?? RESULT_WORDS[operation.op] ?? operation.op;
    stems.set(cell, annotation.name ?? (source && stems.get(source)) ?? `${owners.get(cell)}_${word}`);
  }
  const prefix = ({ annotation: { stage } }: Cell): string => (stage === undefined ? '' : `s${stage}_`);
  return new Map([...stems].map(([cell, stem]) => [cell, prefix(cell) + snakeCase(stem)]));
}

const SHORT_OPS: readonly Operation['op'][] = ['not', 'and', 'or', 'xor', 'equal', 'less', 'any', 'all', 'alias'];

const MOST_INLINED_PIECES = 4;

/** Cells that read better inside the one expression that uses them than on a wire of their own. */
export function inlinedCells(netlist: Netlist, kept: ReadonlySet<Cell>): Set<Cell> {
  const readers = new Map<Cell, { reader: Cell | undefined; whole: boolean }[]>();
  const note = (nets: Cell['output'], reader: Cell | undefined): void => {
    for (const cell of cellsOf([nets])) {
      if (!readers.has(cell)) readers.set(cell, []);
      readers.get(cell)?.push({ reader, whole: sameNets(nets, cell.output) });
    }
  };
  for (const cell of netlist.cells) for (const nets of cell.inputs) note(nets, cell);
  for (const { nets } of netlist.outputs) note(nets, undefined);

  const depths = new Map<Cell, number>();
  const inlines = (cell: Cell): boolean => {
    const { operation, annotation, width } = cell;
    const [{ reader, whole }, ...others] = readers.get(cell) ?? [{ reader: undefined, whole: false }];
    const anonymous = annotation.name === undefined;
    const depth = 1 + Math.max(0, ...cell.sources.map((source) => depths.get(source) ?? 0));
    if (cell.breaksCycles || kept.has(cell) || ['input', 'multiply', 'rom'].includes(operation.op) || depth > 4)
      return false;
    const sameName = anonymous || annotation.name === reader?.annotation.name;
    const intoRegister = reader?.operation.op === 'register' && sameName;
    const pieces = cell.inputs.reduce((count, nets) => count + runsOf(nets).length, 0);
    const short =
      anonymous &&
      SHORT_OPS.includes(operation.op) &&
      pieces <= MOST_INLINED_PIECES &&
      reader?.operation.op !== 'majority';
    const inverter = anonymous && operation.op === 'not' && width === 1;
    if (!inverter && (others.length > 0 || !whole || !(intoRegister || short))) return false;
    depths.set(cell, depth);
    return true;
  };
  return new Set(netlist.cells.filter(inlines));
}
