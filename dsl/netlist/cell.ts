import type { SourceLocation } from '../source-location.js';
import type { Target } from '../target.js';
import type { Clocking } from './clocking.js';

/** One bit: a constant, or one output bit of a cell. Slices, shifts and concatenations only rearrange nets. */
export interface Net {
  readonly cell: Cell | undefined;
  readonly index: number;
}

/** Least significant bit first. */
export type Nets = readonly Net[];

export const ZERO: Net = { cell: undefined, index: 0 };
export const ONE: Net = { cell: undefined, index: 1 };

/** A loop whose step is built once and run for `cycles` cycles. */
export interface FoldedLoop {
  readonly cycles: number;
  /** A later run on the same hardware, through which the counter counts on. */
  readonly rerun?: FoldedLoop;
}

export type BitwiseOp = 'not' | 'and' | 'or' | 'xor' | 'majority';

/** Operations whose output follows from their inputs at once. Operands are as wide as each other. */
export type Logic =
  | { readonly op: BitwiseOp }
  /** [select, whenOne, whenZero] */
  | { readonly op: 'mux' }
  /** [a, b, invert, carry]: a + (b ^ invert) + carry, modulo the width. */
  | { readonly op: 'add' }
  /** Modulo the width, where signedness changes nothing but helps synthesis find the short operands. */
  | { readonly op: 'multiply'; readonly signed: boolean }
  | { readonly op: 'less'; readonly signed: boolean }
  | { readonly op: 'equal' | 'any' | 'all' }
  /** Addresses past the end of the table read as its last entry. */
  | { readonly op: 'rom'; readonly table: readonly bigint[] }
  /** Wiring that carries a name of its own. */
  | { readonly op: 'alias' };

export type Operation =
  | Logic
  | { readonly op: 'input' }
  /** [driver]: a signal used before it is driven. Gone from a finished netlist. */
  | { readonly op: 'wire' }
  /** [next, enable]. Only a register with a `reset` value is reset. */
  | { readonly op: 'register'; readonly reset: bigint | undefined }
  /** One input for each of the module's; the output is all of its outputs, first port lowest. */
  | { readonly op: 'instance'; readonly module: Netlist }
  /** [start, next]. The scheduler turns the loop operations into registers. */
  | { readonly op: 'loopState'; readonly loop: FoldedLoop }
  | { readonly op: 'loopCounter'; readonly loop: FoldedLoop }
  /** [states, starts]: the whole state of an earlier loop, loaded afresh for its `rerun`. */
  | { readonly op: 'loopRestart'; readonly loop: FoldedLoop }
  /** [state], as seen once the loop has ended. */
  | { readonly op: 'loopResult'; readonly loop: FoldedLoop };

/** What a cell is called and where it belongs. Passes carry this along untouched. */
export interface Annotation {
  /** A variable name from the design. */
  name?: string;
  /** A variable name from inside a DSL block; it only qualifies the name of what the cell feeds. */
  role?: string;
  /** The pipeline stage, in a scheduled core. Control logic has none. */
  stage?: number;
  location?: SourceLocation;
}

export class Cell {
  readonly output: Nets;

  constructor(
    readonly id: number,
    readonly operation: Operation,
    /** Cells that close a cycle get their inputs after they are made. */
    public inputs: readonly Nets[],
    readonly width: number,
    readonly annotation: Annotation,
  ) {
    const output = new Array<Net>(width);
    for (let index = 0; index < width; index++) output[index] = { cell: this, index };
    this.output = output;
  }

  /** Whether the output can be named before the inputs exist, so that the cell may stand in a cycle. */
  get breaksCycles(): boolean {
    const { op } = this.operation;
    return op === 'register' || op === 'instance' || op === 'loopState';
  }

  /** The cells that drive this one, each once. */
  get sources(): Cell[] {
    return cellsOf(this.inputs);
  }
}

export interface Connection {
  readonly name: string;
  readonly nets: Nets;
}

/** A module. Every cell comes after its sources, except where it `breaksCycles`. Clock and reset are implicit. */
export interface Netlist {
  readonly name: string;
  readonly target: Target;
  readonly inputs: readonly Connection[];
  readonly outputs: readonly Connection[];
  readonly cells: readonly Cell[];
  /** Counts only in the top module, whose instances all follow it. */
  readonly clocking?: Clocking;
}

export function cellsOf(operands: readonly Nets[]): Cell[] {
  const cells = new Set<Cell>();
  let last: Cell | undefined;
  for (const nets of operands) for (const { cell } of nets) if (cell && cell !== last) cells.add((last = cell));
  return [...cells];
}

/** The nets of each output port of an instance. */
export function instanceOutputs(cell: Cell, module: Netlist): Connection[] {
  let end = 0;
  return module.outputs.map(({ name, nets }) => ({ name, nets: cell.output.slice(end, (end += nets.length)) }));
}
