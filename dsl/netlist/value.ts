import type { Formula, Net, Nets, Value } from './cell.js';

/** Tags the nets of a value. A net that stands in several places counts at the highest, but for a sign's extension. */
export function tagged(value: Value): Value {
  const { nets } = value;
  for (let bit = nets.length - 1; bit >= 0; bit--) {
    const net = nets[bit];
    if (!net.cell || (bit > 0 && net === nets[bit - 1])) continue;
    const { tags } = net;
    if (!tags) net.tags = [{ value, bit }];
    else if (tags[tags.length - 1].value !== value) net.tags = tags.concat([{ value, bit }]);
  }
  return value;
}

/** Hands each net's tags to what stands for it after a pass. */
export function inheritTags(from: Nets, to: readonly (Net | undefined)[]): void {
  for (let index = 0; index < from.length; index++) {
    const { tags } = from[index];
    const heir = to[index];
    if (tags && heir?.cell && heir.tags !== tags) heir.tags = heir.tags ? heir.tags.concat(tags) : tags;
  }
}

export function bitIn({ tags }: Net, value: Value): number | undefined {
  if (tags) for (let i = 0; i < tags.length; i++) if (tags[i].value === value) return tags[i].bit;
  return undefined;
}

export const valuesIn = (formula: Formula): Value[] => formula.filter((part) => typeof part !== 'string');
