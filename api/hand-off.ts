import { oneOf } from '../designs/choice.js';
import { emitCModel } from '../emit/c/index.js';
import { emitDatasheet } from '../emit/hand-off/datasheet.js';
import { emitFileList, emitFuseSoc, emitSdc } from '../emit/hand-off/flow-files.js';
import { emitTestbench } from '../emit/hand-off/testbench.js';
import type { OutputFile } from '../emit/verilog/index.js';
import { sampled } from '../sim-tests/stimulus.js';
import type { BuiltCore } from './generate.js';

export const EMIT_KINDS = [
  'rtl',
  'manifest',
  'testbench',
  'c',
  'sdc',
  'filelist',
  'fusesoc',
  'datasheet',
  'all',
] as const;

export type EmitKind = (typeof EMIT_KINDS)[number];

const TESTBENCH_VECTORS = 500;

export const checkEmitKinds = (kinds: readonly string[]): EmitKind[] =>
  kinds.map((kind) => oneOf('kind of file', kind, EMIT_KINDS));

/** The core with the files of `--emit` added to its RTL and manifest. */
export function withHandOff<Built extends BuiltCore>(built: Built, kinds: readonly EmitKind[] = []): Built {
  const { core, manifest, contract, summary, header } = built;
  const makers: Partial<Record<EmitKind, () => OutputFile[]>> = {
    testbench: () => [emitTestbench(core, sampled(contract, TESTBENCH_VECTORS, 1).inputs)],
    c: () => emitCModel(core, header),
    sdc: () => [emitSdc(core, manifest)],
    filelist: () => [emitFileList(manifest)],
    datasheet: () => [emitDatasheet(core, manifest, summary)],
    fusesoc: () => [emitFuseSoc(manifest, summary, files)],
  };
  const wanted: readonly string[] = checkEmitKinds(kinds);
  const files = [...built.files];
  for (const [kind, make] of Object.entries(makers))
    if (wanted.includes(kind) || wanted.includes('all')) files.push(...make());
  return { ...built, files };
}
