import { type Formula, type Nets, type Value, type Word } from '../../dsl/netlist/cell.js';
import { constantValue, sameNets } from '../../dsl/netlist/nets.js';
import { bitIn, valuesIn } from '../../dsl/netlist/value.js';
import type { Labels } from './labels.js';
import { constantText, LARGEST_SPELT_SHIFT, overlapOf, topOf, valuesHolding, variableNets } from './values.js';

function scaled(text: string, shift: number): string {
  if (shift === 0) return text;
  if (Math.abs(shift) > LARGEST_SPELT_SHIFT) return `${text} * 2^${shift}`;
  return `${text} ${shift > 0 ? '*' : '/'} ${2 ** Math.abs(shift)}`;
}

/** Whether a value's formula says how these bits of it are computed. It does not if they only pass through. */
function defines(told: Value, nets: Nets): boolean {
  if (!told.formula) return false;
  const operands = new Set(valuesIn(told.formula).flatMap((operand) => operand.nets));
  return nets.some((net) => !operands.has(told.nets[bitIn(net, told) ?? 0]));
}

/** Writes the design's formulas with the names that their values have in the Verilog. */
export class Formulas {
  constructor(private readonly labels: Labels) {}

  /** What a word operation computes, on the scale of its name. Its operands all get a wire. */
  ofWord(word: Word): string {
    const { result } = word;
    const text = this.text(result.formula ?? [], true) ?? '';
    const known = this.labels.resultOf(word);
    const overlap = known.format && result.format && (overlapOf(known, result) ?? this.inverse(result, known));
    return overlap?.shift ? scaled(`(${text})`, overlap.shift) : text;
  }

  /** What the bits of `value` on these nets are, if the design has said. Its own words go before an operation's. */
  explain(nets: Nets, value: Value | undefined, inventing = false): string | undefined {
    for (const told of valuesHolding(nets)
      .filter((each) => defines(each, nets))
      .reverse()) {
      const overlap = value ? (overlapOf(value, told) ?? this.inverse(told, value)) : { shift: 0 };
      const text = overlap && this.text(told.formula ?? [], inventing);
      if (!overlap || !text) continue;
      if (overlap.shift === 0 || !told.format) return text;
      if (valuesIn(told.formula ?? []).length > 0) return scaled(`(${text})`, overlap.shift);
    }
    return undefined;
  }

  /** The formula of a value that took no logic. */
  ofWiring({ nets }: Value): string | undefined {
    const told = valuesHolding(variableNets(nets)).find((each) => each.formula && sameNets(each.nets, nets));
    const isComputed = told?.formula?.some((part) => typeof part === 'string' && part !== '');
    return isComputed ? this.text(told?.formula ?? [], false) : undefined;
  }

  private inverse(part: Value, whole: Value): { shift: number } | undefined {
    const overlap = overlapOf(part, whole);
    return overlap && { shift: -overlap.shift };
  }

  private text(formula: Formula, inventing: boolean): string | undefined {
    const parts = formula.map((part) => (typeof part === 'string' ? part : this.operand(part, inventing)));
    return parts.includes(undefined)
      ? undefined
      : parts
          .join('')
          .replace(/ \+ -(?=\w)/g, ' - ')
          .replace(/ \+ 0(?= \+ )/, '');
  }

  private operand(operand: Value, inventing: boolean): string | undefined {
    const { labels } = this;
    const pattern = constantValue(operand.nets);
    if (pattern !== undefined) return constantText(operand, pattern);
    const top = operand.nets[topOf(operand)];
    const named = labels.named(operand);
    if (!named && operand.nets.length === 1 && top.cell?.operation.op === 'not') {
      const inverse = labels.named({ nets: [top.cell.inputs[0][top.index]] });
      if (inverse && !inventing) return `!${labels.nameOf(inverse.value)}`;
    }
    const hasWire = ['word', 'rom', 'multiply'].includes(top.cell?.operation.op ?? '');
    const reference = named ?? (inventing || hasWire ? labels.reference(operand) : undefined);
    if (!reference) return undefined;
    const name = labels.nameOf(reference.value);
    const isReadAsSigned = operand.format?.signed && !reference.value.format;
    return scaled(isReadAsSigned ? `signed(${name})` : name, reference.shift);
  }
}
