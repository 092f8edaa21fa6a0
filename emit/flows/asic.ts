import { total } from '../../dsl/math/integer.js';
import {
  countCells,
  readCells,
  STAT_COMMAND,
  unreadable,
  type CellCounts,
  type Figures,
  type Subject,
} from './figures.js';
import type { Liberty } from './liberty.js';
import { lastLines, ToolError } from './tools.js';
import { Workspace } from './workspace.js';

/** So long that every path meets it; the longest is then the period less the worst slack. */
const PERIOD_NS = 1000;
const ABC_SCRIPT = '+strash;dch;map,-G,250;topo;buffer,-p,-N,8;upsize;dnsize';

const yosysScript = (top: string): string[] => [
  // The quick pass that `synth` once ended with. Later versions run one for area there, which lengthens the paths.
  `synth -noabc -flatten -top ${top}; abc -script +strash;dretime;map ; opt -fast`,
  'dfflibmap -liberty cells.lib',
  `abc -liberty cells.lib -constr constraints -script ${ABC_SCRIPT}`,
  `splitnets; opt_clean -purge; ${STAT_COMMAND}`,
  // OpenSTA reads plain names only, so a first copy keeps the signals' own, under the same names of cells.
  'rename -hide c:*; rename -enumerate -pattern cell% c:*; write_verilog -noattr -noexpr named-netlist.v',
  'rename -hide w:*; write_verilog -noattr -noexpr -nohex -nodec -simple-lhs gates-netlist.v',
];

const staScript = ({ top, clock }: Subject): string => `read_liberty cells.lib
set_cmd_units -time ns
read_verilog gates-netlist.v
link_design ${top}
create_clock -name c -period ${PERIOD_NS}${clock === undefined ? '' : ` [get_ports ${clock}]`}
set_input_delay 0 -clock c [all_inputs]
set_output_delay 0 -clock c [all_outputs]
report_checks -format full
report_worst_slack -digits 3
`;

/** The signal that a flip-flop holds. A port is its own name. */
function signalAt(point: string | undefined, named: string): string[] {
  if (point === undefined) return [];
  const start = /^cell\d+$/.test(point) ? named.indexOf(` ${point} (`) : -1;
  return start < 0
    ? [point]
    : (/\.Q\w*\(\\?([^\s)]+)/.exec(named.slice(start, named.indexOf(';', start)))?.slice(1) ?? []);
}

/** In ns, or null if there is no path. OpenSTA prints `worst slack N`, and since 2025 `worst slack max N`. */
export function longestPathIn(log: string): number | null {
  if (/^Error/m.test(log)) throw new ToolError(`OpenSTA failed:\n${lastLines(log)}`);
  const printed = /^worst slack(?: max)? +(\S+)/m.exec(log)?.[1];
  const slack = printed === 'INF' ? Infinity : Number(printed);
  const hasPath = /^Startpoint/m.test(log);
  if (Number.isNaN(slack) || hasPath !== Math.abs(slack) <= 100 * PERIOD_NS)
    throw unreadable('OpenSTA', 'the path and its slack');
  return hasPath ? Number((PERIOD_NS - slack).toFixed(3)) : null;
}

function areaOf(cells: CellCounts, { areas }: Liberty): number {
  const unmapped = cells.find(([type]) => !areas.has(type));
  if (unmapped) throw new ToolError(`Yosys found no cell in the library for ${unmapped[0]}`);
  const area = total(cells.map(([type, count]) => count * (areas.get(type) ?? 0)));
  if (area === 0 && cells.length > 0) throw new ToolError('the library gives no area for its cells');
  return Number(area.toPrecision(12));
}

/** Maps a design to standard cells with Yosys and times it with OpenSTA. Gives the gate netlist too. */
export function synthesiseAsic(subject: Subject, liberty: Liberty): Promise<{ figures: Figures; gateNetlist: string }> {
  const files = [
    { name: 'cells.lib', text: liberty.text },
    { name: 'constraints', text: `${liberty.driver ? `set_driving_cell ${liberty.driver}\n` : ''}set_load 0.02\n` },
    { name: 'timing.tcl', text: staScript(subject) },
  ];
  return Workspace.with([...subject.rtl, ...files], async (work) => {
    await work.yosys(subject, yosysScript(subject.top));
    const cells = readCells(work.read('stat.json'));
    const cellArea = areaOf(cells, liberty);
    const gateNetlist = work.read('gates-netlist.v').replace(/\bsigned /g, '');
    work.write('gates-netlist.v', gateNetlist);
    const log = await work.run('sta', '-no_splash', '-exit', 'timing.tcl');
    const [longestPathNs, named] = [longestPathIn(log), work.read('named-netlist.v')];
    const figures = {
      gates: liberty.gateArea && Math.round(cellArea / liberty.gateArea),
      cellArea,
      flipFlops: countCells(cells, liberty.flipFlops),
      longestPathNs,
      timing: longestPathNs === null ? 'OpenSTA found no path' : 'cells only, no wires',
      path: [/Startpoint: (\S+)/, /Endpoint: (\S+)/].flatMap((point) => signalAt(point.exec(log)?.[1], named)),
    };
    return { figures, gateNetlist };
  });
}
