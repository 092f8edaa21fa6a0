import type { Net, Nets } from './cell.js';

/** Text, and the values that stand in it. */
export type Formula = readonly (string | Value)[];

/**
 * A signal as the design saw it. Passes fold, narrow and register its bits one by one, so each net keeps tags that say
 * which bit of which values it is. Names and formats in the Verilog follow from those, and so stay true.
 */
export interface Value {
  /** Of the described netlist. */
  readonly nets: Nets;
  /** Plain bits have none. */
  readonly format?: { readonly signed: boolean; readonly fraction: number };
  readonly name?: string;
  /** The name is a variable's inside a DSL block, and yields to one from the design. */
  readonly isRole?: boolean;
  readonly formula?: Formula;
}

export interface Tag {
  readonly value: Value;
  readonly bit: number;
}

/** Tags the nets of a value. A net that stands in several places counts at the highest, but for a sign's extension. */
export function tagged(value: Value): Value {
  const { nets } = value;
  for (let bit = nets.length - 1; bit >= 0; bit--) {
    const net = nets[bit];
    if (!net.cell || net === nets[bit - 1] || net.tags?.at(-1)?.value === value) continue;
    net.tags = [...(net.tags ?? []), { value, bit }];
  }
  return value;
}

/** Hands each net's tags to what stands for it after a pass. */
export function inheritTags(from: Nets, to: readonly (Net | undefined)[]): void {
  for (let index = 0; index < from.length; index++) {
    const [{ tags }, heir] = [from[index], to[index]];
    if (tags && heir?.cell && heir.tags !== tags) heir.tags = heir.tags ? [...heir.tags, ...tags] : tags;
  }
}

export const bitIn = ({ tags }: Net, value: Value): number | undefined => tags?.find((tag) => tag.value === value)?.bit;

export const valuesIn = (formula: Formula): Value[] => formula.filter((part) => typeof part !== 'string');
