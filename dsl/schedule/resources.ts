import { total } from '../math/integer.js';
import type { Cell, Netlist, Nets } from '../netlist/cell.js';
import { flatten } from '../netlist/flatten.js';
import { areaOfCells } from './area-model.js';
import { fillsBlockRam } from './block-ram.js';
import { DELAY_MODELS } from './delay-model.js';

/** What an FPGA spends on a module. */
export interface Resources {
  readonly luts: number;
  readonly dsps: number;
  readonly blockRams: number;
}

/** The signed factors of a 7-series DSP, and the least product that synthesis gives one. */
const DSP = { wide: 25, narrow: 18, fewestProductBits: 9 };
const BLOCK_BITS = { xc7: 36 * 1024, ice40: 4 * 1024 };

/** Without the copies of its sign, or the zeros above it. */
function significantBits(nets: Nets): number {
  const top = nets[nets.length - 1];
  return nets.findLastIndex((net) => net !== top) + 2;
}

function dspsOf({ operation, inputs, width }: Cell): number {
  if (operation.op !== 'multiply' || width < DSP.fewestProductBits) return 0;
  const [narrow, wide] = inputs.map(significantBits).sort((a, b) => a - b);
  // Every piece but the highest spends a bit on its sign.
  const pieces = (bits: number, port: number): number => 1 + Math.max(0, Math.ceil((bits - port) / (DSP.narrow - 1)));
  return pieces(wide, DSP.wide) * pieces(narrow, DSP.narrow);
}

/** The resources that synthesis is likely to find, without running it. */
export function estimateResources(netlist: Netlist): Resources {
  const { target } = netlist;
  const { cells } = flatten(netlist);
  const registered = new Set(
    cells.filter(({ operation }) => operation.op === 'register').flatMap(({ sources }) => sources),
  );
  const blocksOf = (cell: Cell): number =>
    registered.has(cell) && fillsBlockRam([cell], DELAY_MODELS[target])
      ? Math.max(
          Math.ceil((cell.width * 2 ** cell.inputs[0].length) / BLOCK_BITS[target === 'ice40' ? 'ice40' : 'xc7']),
          Math.ceil(cell.width / (target === 'ice40' ? 16 : 72)),
        )
      : 0;
  const ownDsps = (cell: Cell): number => (target === 'ice40' ? 0 : dspsOf(cell));
  return {
    luts: areaOfCells(
      cells.filter((cell) => ownDsps(cell) + blocksOf(cell) === 0),
      target,
    ),
    dsps: total(cells.map(ownDsps)),
    blockRams: total(cells.map(blocksOf)),
  };
}
