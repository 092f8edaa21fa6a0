import type { OutputFile } from '../verilog/index.js';

/** What a flow is given. `top` and `clock` are checked identifiers, so they are safe in a script. */
export interface Subject {
  readonly top: string;
  readonly rtl: readonly OutputFile[];
  readonly clock: string | undefined;
}

/** What a flow measures. Each target has its own units of area. */
export interface Figures {
  /** NAND2 equivalents, if the library has a NAND2. */
  readonly gates?: number;
  /** In the library's unit. */
  readonly cellArea?: number;
  readonly luts?: number;
  readonly dsps?: number;
  readonly blockRams?: number;
  readonly flipFlops: number;
  /** Null where the tool timed no path; `timing` then says why. */
  readonly longestPathNs: number | null;
  /** Where that leaves out the paths from the inputs: the longest of them, as if a register drove it. */
  readonly firstStageNs?: number;
  /** What that delay includes. */
  readonly timing: string;
  /** Net names as the tool gives them, from start to end. */
  readonly path: readonly string[];
}

/** The number of cells in the output of Yosys's `stat` whose type `matches`. */
export function countCells(stat: string, matches: RegExp | ((type: string) => boolean)): number {
  const wanted = matches instanceof RegExp ? (type: string) => matches.test(type) : matches;
  return [...stat.matchAll(/^ +(\S+) +(\d+)$/gm)].reduce(
    (count, [, type, number]) => count + (wanted(type) ? Number(number) : 0),
    0,
  );
}
