import type { Formula, Net, Nets, Value } from './cell.js';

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
