import { bitOf, mask } from '../math/integer.js';
import { ONE, ZERO, type BitwiseOp, type Logic, type Net, type Nets, type Word } from './cell.js';
import { constantNets, constantValue, repeatNet, sameNets } from './nets.js';

/** Where an operation is being built. */
export interface Site {
  /** Makes the cell for what folding could not remove. */
  make(this: void, operation: Logic, inputs: readonly Nets[], width: number): Nets;
  /** Folding does not look through an inverter on the other side of a word operation's border. */
  readonly word: Word | undefined;
}

/** Constant folding: the result of an operation, with the bits that need no logic left out of its cell. */
export function fold(operation: Logic, inputs: readonly Nets[], width: number, site: Site): Nets {
  switch (operation.op) {
    case 'not':
    case 'and':
    case 'or':
    case 'xor':
    case 'majority':
      return foldBitwise(operation.op, inputs, site);
    case 'mux':
      return foldMux(inputs[0][0], inputs[1], inputs[2], site);
    case 'add':
      return foldAdd(inputs[0], inputs[1], inputs[2][0], inputs[3][0], site);
    case 'multiply': {
      const [a, b] = inputs.map(constantValue);
      if (a === 0n || b === 0n) return repeatNet(ZERO, width);
      return a !== undefined && b !== undefined ? constantNets(a * b, width) : site.make(operation, inputs, width);
    }
    case 'less':
      return foldLess(operation.signed, inputs[0], inputs[1], site);
    case 'equal':
      return foldEqual(inputs[0], inputs[1], site);
    case 'any':
    case 'all':
      return foldReduction(operation.op, inputs[0], site);
    case 'rom':
      return foldRom(operation.table, inputs[0], width, site);
    case 'transition':
      return site.make(operation, inputs, width);
    case 'alias':
      return constantValue(inputs[0]) === undefined ? site.make(operation, inputs, width) : inputs[0];
  }
}

/** The inverse of a net, where that takes no new logic. */
function knownInverse(net: Net, { word }: Site): Net | undefined {
  if (!net.cell) return net === ZERO ? ONE : ZERO;
  const { operation, annotation, inputs } = net.cell;
  return operation.op === 'not' && annotation.word === word ? inputs[0][net.index] : undefined;
}

function trivialBit(op: BitwiseOp, nets: Nets, site: Site): Net | undefined {
  const [a, b, c] = nets;
  switch (op) {
    case 'not':
      return knownInverse(a, site);
    case 'and':
      return a === ZERO || b === ONE || a === b ? a : b === ZERO || a === ONE ? b : undefined;
    case 'or':
      return a === ONE || b === ZERO || a === b ? a : b === ONE || a === ZERO ? b : undefined;
    case 'xor': {
      if (a.cell && b?.cell && a !== b && c !== a && c !== b) return undefined;
      const odd = nets.filter((net, i) => nets.indexOf(net) === i && nets.filter((other) => other === net).length % 2);
      const unknown = odd.filter(({ cell }) => cell);
      if (unknown.length > 1) return undefined;
      const rest = unknown.at(0) ?? ZERO;
      return odd.includes(ONE) ? knownInverse(rest, site) : rest;
    }
    case 'majority':
      if (a === b || a === c) return a;
      if (b === c) return b;
      return nets.includes(ZERO) && nets.includes(ONE) ? nets.find(({ cell }) => cell) : undefined;
  }
}

/**
 * Builds only the span between the trivial bits at either end, and a sign extension only once. Trivial bits inside
 * the span stay, because cutting them out would shred one readable vector into many.
 */
function trimEnds(
  operands: readonly Nets[],
  trivial: (index: number) => Net | undefined,
  build: (operands: Nets[]) => Nets,
): Nets {
  const last = operands[0].length - 1;
  const extendsSign = last > 0 && operands.every((nets) => nets[last] === nets[last - 1]);
  if (last >= 0 && !extendsSign && !trivial(0) && !trivial(last)) return build([...operands]);
  const known = operands[0].map((_, index) => trivial(index));
  const low = known.indexOf(undefined);
  if (low < 0) return known as Net[];
  const high = known.lastIndexOf(undefined);
  let top = high;
  while (top > low && operands.every((nets) => nets[top] === nets[top - 1])) top--;
  const built = build(operands.map((nets) => nets.slice(low, top + 1)));
  return known.map((net, index) => (net && (index < low || index > high) ? net : built[Math.min(index, top) - low]));
}

function foldBitwise(op: BitwiseOp, inputs: readonly Nets[], site: Site): Nets {
  const trivial = (index: number): Net | undefined =>
    trivialBit(
      op,
      inputs.map((nets) => nets[index]),
      site,
    );
  return trimEnds(inputs, trivial, (operands) => {
    const width = operands[0].length;
    const used = operands.filter((nets) => constantValue(nets) !== 0n);
    const variable = used.filter((nets) => constantValue(nets) !== mask(width));
    if (op === 'xor' && variable.length === 1) return foldBitwise('not', variable, site);
    if (op === 'majority' && variable.length === 2)
      return site.make({ op: used.length === 2 ? 'and' : 'or' }, variable, width);
    return site.make({ op }, op === 'xor' ? used : operands, width);
  });
}

function foldMux(select: Net, whenOne: Nets, whenZero: Nets, site: Site): Nets {
  if (!select.cell) return select === ONE ? whenOne : whenZero;
  const inverse = knownInverse(select, site);
  if (inverse) return foldMux(inverse, whenZero, whenOne, site);
  const trivial = (index: number): Net | undefined => {
    if (whenOne[index] === whenZero[index]) return whenOne[index];
    return whenOne[index] === ONE && whenZero[index] === ZERO ? select : undefined;
  };
  return trimEnds([whenOne, whenZero], trivial, (operands) =>
    site.make({ op: 'mux' }, [[select], ...operands], operands[0].length),
  );
}

function foldAdd(a: Nets, b: Nets, invert: Net, carry: Net, site: Site): Nets {
  const addend = b.map((net) => trivialBit('xor', [net, invert], site));
  const low: Net[] = [];
  // A column needs no logic when two of its three bits are equal: they are its carry, and the third is its sum.
  for (let index = 0; index < a.length; index++) {
    if (addend[index] === carry) low.push(a[index]);
    else if (a[index] === carry && addend[index]) low.push(addend[index] as Net);
    else if (a[index] === addend[index]) {
      low.push(carry);
      carry = a[index];
    } else break;
  }
  let end = a.length;
  const idle = (index: number): boolean => a[index] === ZERO && addend[index] === ZERO;
  while (end - 2 >= low.length && idle(end - 1) && idle(end - 2)) end--;
  if (end === low.length) return low;

  const operands = [a.slice(low.length, end), b.slice(low.length, end), [invert], [carry]];
  const width = end - low.length;
  const sum =
    width === 1
      ? operands.reduceRight((parity: Nets, nets) => foldBitwise('xor', [nets, parity], site), [ZERO])
      : site.make({ op: 'add' }, operands, width);
  return [...low, ...sum, ...repeatNet(ZERO, a.length - end)];
}

function foldLess(signed: boolean, a: Nets, b: Nets, site: Site): Nets {
  const width = a.length;
  const offset = signed ? 1n << BigInt(width - 1) : 0n;
  const [left, right] = [a, b].map(constantValue).map((value) => (value === undefined ? value : value ^ offset));
  if (sameNets(a, b) || right === 0n || left === mask(width)) return [ZERO];
  if (left !== undefined && right !== undefined) return [left < right ? ONE : ZERO];
  return site.make({ op: 'less', signed }, [a, b], 1);
}

function foldEqual(a: Nets, b: Nets, site: Site): Nets {
  const open = [...a.keys()].filter((index) => a[index] !== b[index]);
  if (open.some((index) => !a[index].cell && !b[index].cell)) return [ZERO];
  if (open.length === 0) return [ONE];
  return site.make({ op: 'equal' }, [open.map((index) => a[index]), open.map((index) => b[index])], 1);
}

function foldReduction(op: 'any' | 'all', nets: Nets, site: Site): Nets {
  const [decisive, neutral] = op === 'any' ? [ONE, ZERO] : [ZERO, ONE];
  if (nets.includes(decisive)) return [decisive];
  const open = [...new Set(nets)].filter((net) => net !== neutral);
  return open.length > 1 ? site.make({ op }, [open], 1) : [open.at(0) ?? neutral];
}

function foldRom(table: readonly bigint[], address: Nets, width: number, site: Site): Nets {
  const entryAt = (index: number): bigint => table[Math.min(index, table.length - 1)];
  const free = [...new Set(address)].filter(({ cell }) => cell);
  if (free.length === 0) return constantNets(entryAt(Number(constantValue(address))), width);

  let entries = table.slice(0, 2 ** address.length);
  if (free.length < address.length) {
    const weights = address.map((net) => free.indexOf(net));
    const fullAddress = (short: number): number =>
      weights.reduce((sum, weight, i) => sum + (weight < 0 ? address[i].index : (short >> weight) & 1) * 2 ** i, 0);
    entries = Array.from({ length: 2 ** free.length }, (_, short) => entryAt(fullAddress(short)));
  }

  const varying = entries.reduce((bits, entry) => bits | (entry ^ entries[0]), 0n);
  const result = constantNets(entries[0], width);
  const columns = [...result.keys()].filter((index) => bitOf(varying, index));
  if (columns.length === 0) return result;
  const span = columns[columns.length - 1] - columns[0] + 1;
  const kept = entries.map((entry) => (entry >> BigInt(columns[0])) & mask(span));
  return result.toSpliced(columns[0], span, ...site.make({ op: 'rom', table: kept }, [free], span));
}
