import { bitOf, mask, range } from '../math/integer.js';
import type { Net, Netlist, Nets, Operation } from './cell.js';
import { Rewriter } from './rewrite.js';

/**
 * Which input bits an output bit depends on: the one in the same column, those up to it, or all. Operands listed in
 * `shared` (a select, an enable) feed every column.
 */
interface Reach {
  readonly columns: 'same' | 'lower' | 'all';
  readonly shared: readonly number[];
}

const BITWISE: Reach = { columns: 'same', shared: [] };
const WHOLE: Reach = { columns: 'all', shared: [] };
const REACHES: Partial<Record<Operation['op'], Reach>> = {
  ...{ not: BITWISE, and: BITWISE, or: BITWISE, xor: BITWISE, majority: BITWISE },
  ...{ alias: BITWISE, wire: BITWISE, loopState: BITWISE, loopResult: BITWISE },
  mux: { columns: 'same', shared: [0] },
  rom: { columns: 'same', shared: [0] },
  register: { columns: 'same', shared: [1] },
  add: { columns: 'lower', shared: [2, 3] },
  multiply: { columns: 'lower', shared: [] },
};

const reachOf = (operation: Operation): Reach =>
  operation.op === 'register' && operation.holdsProduct
    ? { columns: 'lower', shared: [1] }
    : (REACHES[operation.op] ?? WHOLE);

/** For each cell by its id, the output bits that some output of the module depends on. */
function liveBits({ cells, outputs }: Netlist): (Uint8Array | undefined)[] {
  const live = new Array<Uint8Array | undefined>(cells.length);
  const hasGrown = new Uint8Array(cells.length);
  const mark = ({ cell, index }: Net): void => {
    const bits = cell && (live[cell.id] ??= new Uint8Array(cell.width));
    if (bits && !bits[index]) bits[index] = hasGrown[cell.id] = 1;
  };
  for (const { nets } of outputs) nets.forEach(mark);
  // One sweep from the outputs back does it, and one more for each time that a cycle leads forward again.
  for (let last = hasGrown.lastIndexOf(1); last >= 0; last = hasGrown.lastIndexOf(1)) {
    for (let id = last; id >= 0; id--) {
      const bits = live[id];
      if (!bits || !hasGrown[id]) continue;
      hasGrown[id] = 0;
      const { operation, inputs } = cells[id];
      const { columns, shared } = reachOf(operation);
      if (columns !== 'same') bits.fill(1, 0, columns === 'all' ? bits.length : bits.lastIndexOf(1));
      for (let i = 0; i < inputs.length; i++) {
        const [nets, isWhole] = [inputs[i], columns === 'all' || shared.includes(i)];
        for (let index = 0; index < nets.length; index++) if (isWhole || bits[index]) mark(nets[index]);
      }
    }
  }
  return live;
}

function pickBits(value: bigint, columns: readonly number[]): bigint {
  if (columns[columns.length - 1] - columns[0] === columns.length - 1) {
    return (value >> BigInt(columns[0])) & mask(columns.length);
  }
  return columns.reduceRight((picked, column) => 2n * picked + BigInt(bitOf(value, column)), 0n);
}

function narrowed(operation: Operation, columns: readonly number[]): Operation {
  if (operation.op === 'rom') return { op: 'rom', table: operation.table.map((entry) => pickBits(entry, columns)) };
  if (operation.op !== 'register' || operation.reset === undefined) return operation;
  return { op: 'register', reset: pickBits(operation.reset, columns) };
}

function pruneOnce(netlist: Netlist, live: readonly (Uint8Array | undefined)[]): Netlist {
  const rewriter = new Rewriter();
  for (const cell of netlist.cells) {
    const bits = live[cell.id];
    if (cell.operation.op === 'input' || bits?.includes(0) === false) rewriter.copy(cell);
    else if (bits) {
      const columns = range(0, cell.width - 1).filter((index) => bits[index]);
      const { shared } = reachOf(cell.operation);
      const operand = (nets: Nets, i: number): Nets =>
        rewriter.map(shared.includes(i) ? nets : columns.map((column) => nets[column]));
      const kept = { operation: narrowed(cell.operation, columns), width: columns.length, annotation: cell.annotation };
      const built = rewriter.build(kept, () => cell.inputs.map(operand));
      const spread = new Array<Net | undefined>(cell.width);
      columns.forEach((column, i) => (spread[column] = built[i]));
      rewriter.replace(cell, spread);
    }
  }
  return rewriter.finishLike(netlist);
}

/** Dead-bit removal: narrows every cell to the bits that reach an output. */
export function prune(netlist: Netlist): Netlist {
  const size = ({ cells }: Netlist): number => cells.reduce((bits, { width }) => bits + width, 0);
  // Narrowing lets more fold, and folding leaves more dead.
  for (;;) {
    const live = liveBits(netlist);
    if (netlist.cells.every((cell) => cell.operation.op === 'input' || live[cell.id]?.includes(0) === false))
      return netlist;
    const pruned = pruneOnce(netlist, live);
    if (size(pruned) >= size(netlist)) return pruned;
    netlist = pruned;
  }
}
