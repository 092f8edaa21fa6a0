import type { Cell } from '../netlist/cell.js';
import { readsOf } from '../netlist/memory.js';

function reachable(start: Cell, neighbours: (cell: Cell) => readonly Cell[]): Set<Cell> {
  const seen = new Set(neighbours(start));
  for (const cell of seen) for (const next of neighbours(cell)) seen.add(next);
  return seen;
}

/**
 * The cells that lie on a cycle through a register, each with the first register of its cycle. The next word needs
 * such a cycle's result, so no pipeline register may cut it. A memory and its read ports count as such a cycle.
 */
export function feedbackCycles(cells: readonly Cell[]): Map<Cell, Cell> {
  const owners = new Map<Cell, Cell>();
  const registers = cells.filter(({ isState }) => isState);
  if (registers.length === 0) return owners;
  const sourcesOf = (cell: Cell): Cell[] =>
    cell.operation.op === 'memory' ? [...cell.sources, ...readsOf(cell, cells)] : cell.sources;
  const users = new Map(cells.map((cell): [Cell, Cell[]] => [cell, []]));
  for (const cell of cells) for (const source of sourcesOf(cell)) users.get(source)?.push(cell);
  for (const register of registers) {
    if (owners.has(register)) continue;
    const before = reachable(register, sourcesOf);
    if (!before.has(register)) continue;
    const onCycle = reachable(register, (cell) => users.get(cell)?.filter((user) => before.has(user)) ?? []);
    for (const cell of onCycle) owners.set(cell, register);
  }
  return owners;
}
