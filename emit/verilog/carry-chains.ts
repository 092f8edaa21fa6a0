import { ONE, ZERO, type Cell, type Netlist } from '../../dsl/netlist/cell.js';
import { constantValue } from '../../dsl/netlist/nets.js';

/** Whether an adder inverts a variable operand on demand. */
const isAddSub = ({ inputs: [, b, [invert]] }: Cell): boolean =>
  invert !== ZERO && invert !== ONE && constantValue(b) === undefined;

const isAdder = ({ operation }: Cell): boolean => operation.op === 'add';

/**
 * Verilator 5.006 forgets to mask a wide sum whose top bit is alone in its 32-bit word, if it is an expression and a gate
 * reads just that bit. It gets the same sum right as a function's result.
 */
function misreadByVerilator({ cells, outputs }: Netlist): Cell[] {
  const adders = cells.filter((cell) => isAdder(cell) && cell.width > 64 && cell.width % 32 === 1);
  if (adders.length === 0) return [];
  const read = new Set([...cells.flatMap(({ inputs }) => inputs), ...outputs.map(({ nets }) => nets)].flat());
  return adders.filter(({ output }) => !output.slice(0, -1).some((net) => read.has(net)));
}

/**
 * The adders that an FPGA should get as one two-operand operation, a bit wider, with the carry in as its lowest column.
 * Left as a plain sum, synthesis may take the inverted operand of an add/subtract for the carry chain's direct input,
 * and merges adders that feed adders into rows of full adders. Either costs up to twice the LUTs.
 */
export function carryChains(netlist: Netlist): Set<Cell> {
  const { cells, target, arithmetic } = netlist;
  const misread = misreadByVerilator(netlist);
  if (target === 'asic' || arithmetic === 'operators') return new Set(misread);
  const adders = cells.filter(isAdder);
  const feeders = cells
    .filter((cell) => isAdder(cell) || cell.operation.op === 'less')
    .flatMap(({ sources }) => sources.filter(isAdder));
  return new Set([...adders.filter(isAddSub), ...feeders, ...misread]);
}
