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
