import { hex } from '../../dsl/math/integer.js';
import { ONE, ZERO, type Cell, type Net, type Nets } from '../../dsl/netlist/cell.js';
import { constantValue, repeatNet, runsOf, type Run } from '../../dsl/netlist/nets.js';
import { isAddSub } from './carry-chains.js';

/** A declared vector, and the nets that it holds. */
export interface Vector {
  readonly name: string;
  readonly nets: Nets;
}

export const literal = (value: bigint, width: number): string =>
  width === 1 ? `1'b${value}` : value < 10n ? `${width}'d${value}` : `${width}'h${hex(value, width)}`;

/** The range of a declaration, with a space behind it. */
export const declaredRange = (width: number): string => (width === 1 ? '' : `[${width - 1}:0] `);

/**
 * Writes operands and operations. Every vector is unsigned and every operand is extended by hand to the width of its
 * operation, so Verilog's rules for widths and signedness have nothing to decide.
 */
export class Expressions {
  constructor(
    private readonly vectorsOf: (cell: Cell) => readonly Vector[],
    private readonly inlined: ReadonlySet<Cell>,
    private readonly tableName: (cell: Cell) => string,
  ) {}

  /** Safe beside any operator, unless `bare`. */
  operand(nets: Nets, bare = false): string {
    const terms: string[] = [];
    for (const run of runsOf(nets)) terms.push(...this.terms(run));
    if (terms.length > 1) return `{${terms.reverse().join(', ')}}`;
    const [{ cell }] = nets;
    return bare && cell && this.inlined.has(cell) && nets.length === cell.width ? this.of(cell) : terms[0];
  }

  private terms(run: Run): string[] {
    if (run.kind === 'constant') return [literal(run.value, run.width)];
    if (run.kind === 'repeat') return [`{${run.width}{${this.operand([run.cell.output[run.index]], true)}}}`];
    if (this.inlined.has(run.cell)) {
      const text = this.of(run.cell);
      return [/^~?\w+(\[[\d:]+\])?$/.test(text) ? text : `(${text})`];
    }
    const terms: string[] = [];
    for (const { name, nets } of this.vectorsOf(run.cell)) {
      const low = Math.max(0, run.index - nets[0].index);
      const high = Math.min(nets.length, run.index + run.width - nets[0].index) - 1;
      if (high < low) continue;
      terms.push(high - low + 1 === nets.length ? name : `${name}[${high === low ? low : `${high}:${low}`}]`);
    }
    return terms;
  }

  /** The expression that computes a cell. */
  of(cell: Cell): string {
    const { operation, inputs } = cell;
    // These write their operands themselves.
    const operands = ['add', 'alias', 'not', 'rom'].includes(operation.op)
      ? []
      : inputs.map((nets) => this.operand(nets));
    const [a, b, c] = operands;
    switch (operation.op) {
      case 'alias':
        return this.operand(inputs[0], true);
      case 'not':
        return `~${this.afterUnary(inputs[0])}`;
      case 'and':
        return operands.join(' & ');
      case 'or':
        return operands.join(' | ');
      case 'xor':
        return operands.join(' ^ ');
      case 'majority':
        // As a multiplexer on the sum's own a ^ b, it maps to smaller cells than as (a & b) | ((a ^ b) & c).
        return `((${a} ^ ${b}) & ${c}) | (~(${a} ^ ${b}) & ${a})`;
      case 'mux':
        return `${a} ? ${b} : ${c}`;
      case 'add':
        return `${this.operand(inputs[0])} ${this.addend(inputs[1], inputs[2][0], inputs[3][0])}`;
      case 'multiply':
        return operation.signed ? `$signed(${a}) * $signed(${b})` : `${a} * ${b}`;
      case 'less':
        return operation.signed ? `$signed(${a}) < $signed(${b})` : `${a} < ${b}`;
      case 'equal':
        return `${a} == ${b}`;
      case 'any':
        return `|${this.afterUnary(inputs[0])}`;
      case 'all':
        return `&${this.afterUnary(inputs[0])}`;
      case 'rom':
        return `${this.tableName(cell)}(${this.operand(inputs[0], true)})`;
      default:
        throw new Error(`a ${operation.op} cell is not an expression`);
    }
  }

  /** An adder with its carry in as one more column at the bottom: see `carryChains`. */
  asCarryChain(cell: Cell): string {
    const [a, b, [invert], [carry]] = cell.inputs;
    const inverse = (net: Net): string => {
      if (!net.cell) return literal(net === ONE ? 0n : 1n, 1);
      return net.cell.operation.op === 'not' && this.inlined.has(net.cell)
        ? this.operand(net.cell.inputs[0])
        : `~${this.afterUnary([net])}`;
    };
    const minus = (subtrahend: string): string => `${this.operand([ZERO, ...a])} - {${subtrahend}, ${inverse(carry)}}`;
    if (isAddSub(cell)) return minus(`${this.operand(b)} ^ {${b.length}{${inverse(invert)}}}`);
    if (invert === ONE) return minus(this.operand(b));
    const addend =
      invert === ZERO ? this.operand(b) : `${this.operand(b)} ^ ${this.operand(repeatNet(invert, b.length))}`;
    return `${this.operand([carry === ZERO ? ZERO : ONE, ...a])} + {${addend}, ${this.operand([carry])}}`;
  }

  /** Two unary operators in a row would read as one. */
  private afterUnary(nets: Nets): string {
    return this.operand(nets).replace(/^~.*/, '($&)');
  }

  /** `+ (b ^ invert) + carry`, in the plainest form that is still one adder. */
  private addend(b: Nets, invert: Net, carry: Net): string {
    const width = b.length;
    const value = constantValue(b);
    const carryIn = carry === ZERO ? '' : ` + ${this.operand([carry, ...repeatNet(ZERO, width - 1)])}`;
    if (invert === ZERO) return value === 0n && carryIn ? carryIn.trimStart() : `+ ${this.operand(b)}${carryIn}`;
    if (invert === ONE) return carry === ONE ? `- ${this.operand(b)}` : `+ ~(${this.operand(b, true)})${carryIn}`;
    if (value !== undefined && carry === invert) {
      return `+ (${this.operand([invert])} ? -${literal(value, width)} : ${literal(value, width)})`;
    }
    return `+ (${this.operand(b)} ^ ${this.operand(repeatNet(invert, width))})${carryIn}`;
  }
}
