import { runTool, ToolError } from './tools.js';
import type { Workspace } from './workspace.js';

const SEEDS = [1, 2, 3, 4];
/** The router prints a line for each thousand tries. So many with as many arcs left mean that it goes in a circle. */
const STUCK_LINES = 100;

function isStuck(log: string): boolean {
  const arcsLeft = [...log.matchAll(/^Info: +\d+ \|.*\|.*\| +(\d+)\|/gm)].slice(-STUCK_LINES).map((line) => line[1]);
  return arcsLeft.length === STUCK_LINES && new Set(arcsLeft).size === 1;
}

/**
 * Takes `net.json` to `report.json` on an HX8K. For some placements nextpnr's router never ends, ripping up two arcs of
 * one look-up table in turn; the next seed is tried then.
 */
export async function placeAndRoute(work: Workspace): Promise<void> {
  for (const seed of SEEDS) {
    const stuck = new AbortController();
    let log = '';
    const watch = (text: string): void => {
      log = (log + text).slice(-200 * STUCK_LINES);
      if (isStuck(log)) stuck.abort();
    };
    const args = `--hx8k --package ct256 --seed ${seed} --timing-allow-fail --json net.json --report report.json`;
    try {
      await runTool('nextpnr-ice40', args.split(' '), work.folder, AbortSignal.any([work.signal, stuck.signal]), watch);
      return;
    } catch (error) {
      if (!stuck.signal.aborted) throw error;
    }
  }
  throw new ToolError(`nextpnr could not route the design with any of ${SEEDS.length} seeds`);
}
