import type { Cell, FoldedLoop } from '../netlist/cell.js';

/** What the scheduler places: one cell, a whole folded loop, or a register with the logic that feeds it back. */
export interface Task {
  readonly index: number;
  readonly cells: Cell[];
  readonly sources: Set<Task>;
  readonly users: Set<Task>;
  /** Logic delay inside the task's stage. For a loop, that is the multiplexer that loads its state. */
  delay: number;
  readonly loop: FoldedLoop | undefined;
  /** The registers of a block RAM or a DSP slice that stand behind it: its users come that many stages later. */
  registersBehind?: number;
}
