import type { Core } from '../dsl/core.js';
import { describeReset } from '../dsl/netlist/clocking.js';
import { manifestOf, type CoreFacts, type Manifest, type ManifestPort } from './manifest.js';
import { emitVerilog, type OutputFile } from './verilog/index.js';

export interface CoreFiles {
  readonly rtl: readonly OutputFile[];
  readonly manifest: Manifest;
  /** The RTL and the manifest, ready to be written. */
  readonly files: readonly OutputFile[];
}

const FIXED_NOTE = "qI.F is two's complement, I counting the sign; uqI.F is unsigned";
const FLOAT_NOTE = 'IEEE 754, with subnormals, infinities and NaN';

const cycles = (count: number): string => `${count} cycle${count === 1 ? '' : 's'}`;

export function describeTiming({ arch, latency, interval }: Pick<Core, 'arch' | 'latency' | 'interval'>): string {
  if (arch === 'combinational') return 'combinational, latency 0';
  return `${arch}, latency ${cycles(latency)}, one input every ${interval === 1 ? 'cycle' : cycles(interval)}`;
}

function header(manifest: Manifest, summary: string): string[] {
  const ports = (list: readonly ManifestPort[]): string =>
    list
      .map(({ name, format, lsb }) => `${name} ${format}${lsb === undefined ? '' : ` from tdata[${lsb}] up`}`)
      .join(', ');
  const hasAngle = [...manifest.inputs, ...manifest.outputs].some(({ name }) => name.endsWith('_angle'));
  const unit = manifest.angle === 'pi' ? 'multiples of pi' : manifest.angle;
  return [
    `Function:  ${manifest.function} (${summary}), method ${manifest.method}`,
    `Inputs:    ${ports(manifest.inputs)}`,
    `Outputs:   ${ports(manifest.outputs)}`,
    `Formats:   ${manifest.outputs[0].format.includes('q') ? FIXED_NOTE : FLOAT_NOTE}${hasAngle ? `; angles in ${unit}` : ''}`,
    `Timing:    ${describeTiming(manifest)}`,
    ...(manifest.clocking ? [`Interface: ${manifest.interface}; ${describeReset(manifest.clocking)}`] : []),
    `Error:     at most ${manifest.errorBoundUlps} ulp on every input`,
    `Remake:    ${manifest.command}`,
  ];
}

export function emitCore(core: Core, facts: CoreFacts): CoreFiles {
  const rtl = emitVerilog(core.netlist, header(manifestOf(core, facts, []), facts.summary));
  const manifest = manifestOf(
    core,
    facts,
    rtl.map(({ name }) => name),
  );
  return {
    rtl,
    manifest,
    files: [...rtl, { name: `${manifest.module}.json`, text: `${JSON.stringify(manifest, null, 2)}\n` }],
  };
}
