import type { Cell, Netlist, Nets } from '../netlist/cell.js';
import type { Task } from './task.js';

/** Bits that one task makes and the same tasks use. Carrying them over a stage boundary costs that many flip-flops. */
export interface Bus {
  readonly source: Task;
  readonly users: readonly Task[];
  readonly toOutput: boolean;
  bits: number;
}

/** The tasks that read a bit. Bits with the same readers share one such object, so there is no list for each bit. */
interface Readers {
  readonly users: readonly Task[];
  readonly toOutput: boolean;
  /** The same with one more reader; `undefined` stands for an output port. */
  readonly extended: Map<Task | undefined, Readers>;
  bits: number;
}

export function busesOf({ cells, outputs }: Netlist, taskOf: (cell: Cell) => Task): Bus[] {
  const found: (Readers & { source: Task })[] = [];
  const unread = new Map<Task, Readers>();
  const readersByCell: Readers[][] = [];
  for (const cell of cells) {
    const source = taskOf(cell);
    if (!unread.has(source)) unread.set(source, { users: [], toOutput: false, extended: new Map(), bits: 0 });
    readersByCell[cell.id] = new Array<Readers>(cell.width).fill(unread.get(source) as Readers);
  }
  const read = (nets: Nets, user: Task | undefined): void => {
    for (const { cell, index } of nets) {
      if (!cell) continue;
      const before = readersByCell[cell.id][index];
      let after = before.extended.get(user);
      if (!after) {
        const source = taskOf(cell);
        after = before;
        if (user ? user !== source && !before.users.includes(user) : !before.toOutput) {
          const users = user ? [...before.users, user] : before.users;
          after = found[found.push({ source, users, toOutput: !user, extended: new Map(), bits: 0 }) - 1];
        }
        before.extended.set(user, after);
      }
      before.bits--;
      after.bits++;
      readersByCell[cell.id][index] = after;
    }
  };
  for (const cell of cells) for (const nets of cell.inputs) read(nets, taskOf(cell));
  for (const { nets } of outputs) read(nets, undefined);
  return found.filter(({ bits }) => bits > 0);
}
