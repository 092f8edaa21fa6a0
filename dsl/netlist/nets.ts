import { ONE, ZERO, type Cell, type Net, type Nets } from './cell.js';

export const repeatNet = (net: Net, count: number): Net[] => new Array<Net>(count).fill(net);

export function constantNets(value: bigint, width: number): Net[] {
  const digits = BigInt.asUintN(width, value).toString(2);
  return Array.from({ length: width }, (_, index) => (digits[digits.length - 1 - index] === '1' ? ONE : ZERO));
}

/** The value of the nets, if all are constant. */
export function constantValue(nets: Nets): bigint | undefined {
  if (nets.some(({ cell }) => cell)) return undefined;
  return BigInt(`0b0${nets.reduce((digits, { index }) => `${index}${digits}`, '')}`);
}

export const sameNets = (a: Nets, b: Nets): boolean => a.length === b.length && a.every((net, i) => net === b[i]);

/** A stretch of an operand that one Verilog term, or one shift and mask, can express. */
export type Run = { readonly offset: number; readonly width: number } & (
  | { readonly kind: 'constant'; readonly value: bigint }
  | { readonly kind: 'slice' | 'repeat'; readonly cell: Cell; readonly index: number }
);

/** Splits nets into runs, lowest first. */
export function runsOf(nets: Nets): Run[] {
  const runs: Run[] = [];
  for (let offset = 0; offset < nets.length;) {
    const { cell, index } = nets[offset];
    let width = 1;
    const extendWhile = (matches: (net: Net) => boolean): void => {
      while (offset + width < nets.length && matches(nets[offset + width])) width++;
    };
    if (!cell) {
      extendWhile((net) => !net.cell);
      runs.push({ kind: 'constant', offset, width, value: constantValue(nets.slice(offset, offset + width)) ?? 0n });
    } else if (nets[offset + 1] === nets[offset]) {
      extendWhile((net) => net === nets[offset]);
      runs.push({ kind: 'repeat', offset, width, cell, index });
    } else {
      extendWhile((net) => net === cell.output[index + width]);
      runs.push({ kind: 'slice', offset, width, cell, index });
    }
    offset += width;
  }
  return runs;
}

/** Equal exactly for equal nets. */
export const keyOf = (nets: Nets): string =>
  runsOf(nets)
    .map((run) =>
      run.kind === 'constant' ? `${run.width}'${run.value}` : `${run.width}${run.kind[0]}${run.cell.id}.${run.index}`,
    )
    .join();
