import { ONE, ZERO, type Cell, type Net, type Nets } from './cell.js';

export const repeatNet = (net: Net, count: number): Net[] => new Array<Net>(count).fill(net);

export function constantNets(value: bigint, width: number): Net[] {
  const digits = BigInt.asUintN(width, value).toString(2);
  return Array.from({ length: width }, (_, index) => (digits[digits.length - 1 - index] === '1' ? ONE : ZERO));
}

/** The value of the nets, if all are constant. */
export function constantValue(nets: Nets): bigint | undefined {
  for (const { cell } of nets) if (cell) return undefined;
  return BigInt(`0b0${nets.reduce((digits, { index }) => `${index}${digits}`, '')}`);
}

export const sameNets = (a: Nets, b: Nets): boolean => a.length === b.length && a.every((net, i) => net === b[i]);

/** A stretch of an operand that one Verilog term, or one shift and mask, can express. */
export type Run = { readonly offset: number; readonly width: number } & (
  | { readonly kind: 'constant'; readonly value: bigint }
  | { readonly kind: 'slice' | 'repeat'; readonly cell: Cell; readonly index: number }
);

/** How many nets from `offset` on make one run. */
function runWidth(nets: Nets, offset: number): number {
  const first = nets[offset];
  const { cell, index } = first;
  let end = offset + 1;
  if (!cell) while (end < nets.length && !nets[end].cell) end++;
  else if (nets[end] === first) while (nets[end] === first) end++;
  else while (end < nets.length && nets[end] === cell.output[index + end - offset]) end++;
  return end - offset;
}

/** Splits nets into runs, lowest first. */
export function runsOf(nets: Nets): Run[] {
  const runs: Run[] = [];
  for (let offset = 0, width; offset < nets.length; offset += width) {
    const { cell, index } = nets[offset];
    width = runWidth(nets, offset);
    if (cell) runs.push({ kind: nets[offset + 1] === nets[offset] ? 'repeat' : 'slice', offset, width, cell, index });
    else runs.push({ kind: 'constant', offset, width, value: constantValue(nets.slice(offset, offset + width)) ?? 0n });
  }
  return runs;
}

/** Equal exactly for equal nets. Every cell of every pass asks for one, so it builds nothing but the string. */
export function keyOf(nets: Nets): string {
  let key = '';
  for (let offset = 0, width; offset < nets.length; offset += width) {
    const { cell, index } = nets[offset];
    width = runWidth(nets, offset);
    if (cell) key += `${width}${nets[offset + 1] === nets[offset] ? 'r' : 's'}${cell.id}.${index},`;
    else for (let bit = offset; bit < offset + width; bit++) key += nets[bit].index ? 'H' : 'L';
  }
  return key;
}

/** The operand without the bits that only extend it. */
export function naturalWidth(nets: Nets, signed: boolean): Nets {
  let width = nets.length;
  while (width > 1 && nets[width - 1] === (signed ? nets[width - 2] : ZERO)) width--;
  return nets.slice(0, width);
}
