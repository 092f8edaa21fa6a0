import { countCells, type Figures, type Subject } from './figures.js';
import type { Liberty } from './liberty.js';
import { lastLines, ToolError } from './tools.js';
import { Workspace } from './workspace.js';

/** So long that every path meets it; the longest is then the period less the worst slack. */
const PERIOD_NS = 1000;
const ABC_SCRIPT = '+strash;dch;map,-G,250;topo;buffer,-p,-N,8;upsize;dnsize';

const yosysScript = (top: string): string[] => [
  `synth -flatten -top ${top}`,
  'dfflibmap -liberty cells.lib',
  `abc -liberty cells.lib -constr constraints -script ${ABC_SCRIPT}`,
  'splitnets; opt_clean -purge; tee -o stat stat -liberty cells.lib',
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

/** Maps a design to standard cells with Yosys and times it with OpenSTA. Gives the gate netlist too. */
export function synthesiseAsic(subject: Subject, liberty: Liberty): Promise<{ figures: Figures; gateNetlist: string }> {
  const files = [
    { name: 'cells.lib', text: liberty.text },
    { name: 'constraints', text: `${liberty.driver ? `set_driving_cell ${liberty.driver}\n` : ''}set_load 0.02\n` },
    { name: 'timing.tcl', text: staScript(subject) },
  ];
  return Workspace.with([...subject.rtl, ...files], async (work) => {
    await work.yosys(subject, yosysScript(subject.top));
    const gateNetlist = work.read('gates-netlist.v').replace(/\bsigned /g, '');
    work.write('gates-netlist.v', gateNetlist);
    const log = await work.run('sta', '-no_splash', '-exit', 'timing.tcl');
    const slack = Number(/worst slack (\S+)/.exec(log)?.[1]);
    if (/^Error/m.test(log)) throw new ToolError(`OpenSTA failed:\n${lastLines(log)}`);

    const [stat, named] = [work.read('stat'), work.read('named-netlist.v')];
    const cellArea = Number(/Chip area.*: ([\d.]+)/.exec(stat)?.[1] ?? 0);
    const timed = Math.abs(slack) <= 100 * PERIOD_NS;
    const figures = {
      gates: liberty.gateArea && Math.round(cellArea / liberty.gateArea),
      cellArea,
      flipFlops: countCells(stat, (type) => liberty.flipFlops.has(type)),
      longestPathNs: timed ? Number((PERIOD_NS - slack).toFixed(3)) : null,
      timing: timed ? 'cells only, no wires' : 'OpenSTA found no path',
      path: [/Startpoint: (\S+)/, /Endpoint: (\S+)/].flatMap((point) => signalAt(point.exec(log)?.[1], named)),
    };
    return { figures, gateNetlist };
  });
}
