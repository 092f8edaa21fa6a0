import { mask } from '../math/integer.js';
import { ONE, type Cell, type Netlist, type Nets } from '../netlist/cell.js';
import { runsOf, type Run } from '../netlist/nets.js';

/** Values of up to 32 bits live in a Uint32Array and wider ones in an array of bigints, both by cell id. */
export const isNarrow = (width: number): boolean => width <= 32;

export interface Memory {
  readonly narrow: Uint32Array;
  readonly wide: bigint[];
}

/** V8 optimises only functions of moderate size. */
const STATEMENTS_PER_FUNCTION = 60;

const slot = ({ id, width }: Cell): string => `${isNarrow(width) ? 'n' : 'w'}[${id}]`;
const literal = (value: bigint | number, narrow: boolean): string => (narrow ? `${value}` : `${value}n`);

/** One run at its place in an operand, as a 32-bit integer or a bigint. */
function runCode(run: Run, narrow: boolean): string {
  if (run.kind === 'constant') return literal(run.value << BigInt(run.offset), narrow);
  const fromNarrow = isNarrow(run.cell.width);
  const taken = run.kind === 'slice' ? run.width : 1;
  let code = slot(run.cell);
  if (run.index > 0) code = fromNarrow ? `(${code}>>>${run.index})` : `(${code}>>${run.index}n)`;
  if (run.index + taken < run.cell.width) code = `(${code}&${literal(mask(taken), fromNarrow)})`;
  if (run.kind === 'repeat') {
    return `(${code}?${literal(mask(run.width) << BigInt(run.offset), narrow)}:${literal(0, narrow)})`;
  }
  if (narrow !== fromNarrow) code = `${narrow ? 'Number' : 'BigInt'}(${code})`;
  return run.offset > 0 ? `(${code}<<${literal(run.offset, narrow)})` : code;
}

/** An operand's unsigned value: a number if it is narrow, else a bigint. */
function operand(nets: Nets): string {
  const narrow = isNarrow(nets.length);
  const code = runsOf(nets).map((run) => runCode(run, narrow));
  return narrow ? `((${code.join('|')})>>>0)` : `(${code.join('|')})`;
}

function cellCode({ operation, inputs, width, id }: Cell): string {
  const narrow = isNarrow(width);
  const ones = literal(mask(width), narrow);
  const operands = inputs.map(operand);
  const [a, b, c, d] = operands;
  const like = (value: bigint): string => literal(value, isNarrow(inputs[0].length));
  switch (operation.op) {
    case 'alias':
      return a;
    case 'not':
      return `${a}^${ones}`;
    case 'and':
      return operands.join('&');
    case 'or':
      return operands.join('|');
    case 'xor':
      return operands.join('^');
    case 'majority':
      return `(t=${a},u=${b},t&u|(t|u)&${c})`;
    case 'mux':
      return `${a}?${b}:${c}`;
    case 'add':
      return `(${a}+(${c}?${b}^${ones}:${b})+${narrow ? d : `(${d}?1n:0n)`})&${ones}`;
    case 'multiply':
      return narrow ? `Math.imul(${a},${b})&${ones}` : `${a}*${b}&${ones}`;
    case 'less': {
      if (!operation.signed) return `${a}<${b}?1:0`;
      const sign = like(1n << BigInt(inputs[0].length - 1));
      return `((t=${a})>=${sign}?t-${sign}-${sign}:t)<((u=${b})>=${sign}?u-${sign}-${sign}:u)?1:0`;
    }
    case 'equal':
      return `${a}===${b}?1:0`;
    case 'any':
      return `${a}?1:0`;
    case 'all':
      return `${a}===${like(mask(inputs[0].length))}?1:0`;
    case 'rom':
      return `tables[${id}][Math.min(${a},${operation.table.length - 1})]`;
    default:
      throw new Error(`a ${operation.op} cell cannot be simulated`);
  }
}

/** Turns a flat netlist into JavaScript that works on `memory`. The code holds numbers only, never a design's text. */
export class Compiler {
  private readonly tables: (readonly (number | bigint)[])[] = [];

  constructor(
    private readonly netlist: Netlist,
    private readonly memory: Memory,
  ) {
    for (const { operation, id, width } of netlist.cells) {
      if (operation.op === 'rom') this.tables[id] = isNarrow(width) ? operation.table.map(Number) : operation.table;
    }
  }

  /** Computes all logic from the inputs and registers. */
  settle(): () => void {
    const logic = this.netlist.cells.filter(({ operation }) => operation.op !== 'input' && operation.op !== 'register');
    return this.sequence(logic.map((cell) => `${slot(cell)}=${cellCode(cell)}`));
  }

  /** A rising edge. All registers sample, into slots behind the cells' own, before any changes. */
  tick(): (reset: boolean) => void {
    const { cells } = this.netlist;
    const sample: string[] = [];
    const update: string[] = [];
    for (const cell of cells) {
      if (cell.operation.op !== 'register') continue;
      const { reset } = cell.operation;
      const [next, enable] = cell.inputs;
      const sampled = `${isNarrow(cell.width) ? 'n' : 'w'}[${cells.length + cell.id}]`;
      const value = enable[0] === ONE ? operand(next) : `${operand(enable)}?${operand(next)}:${slot(cell)}`;
      sample.push(`${sampled}=${reset === undefined ? '' : `reset?${literal(reset, isNarrow(cell.width))}:`}${value}`);
      update.push(`${slot(cell)}=${sampled}`);
    }
    return this.sequence([...sample, ...update]);
  }

  reader(nets: Nets): () => bigint {
    return this.compile(`return BigInt(${operand(nets)})`) as () => bigint;
  }

  private sequence(statements: readonly string[]): (reset?: boolean) => void {
    const parts: ((reset?: boolean) => unknown)[] = [];
    for (let start = 0; start < statements.length; start += STATEMENTS_PER_FUNCTION) {
      parts.push(this.compile(`let t,u;${statements.slice(start, start + STATEMENTS_PER_FUNCTION).join(';\n')}`));
    }
    return (reset) => {
      for (const part of parts) part(reset);
    };
  }

  private compile(body: string): (reset?: boolean) => unknown {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- compiling the netlist is this file's job
    const bind = new Function('n', 'w', 'tables', `return (reset) => {${body}}`) as (
      ...state: unknown[]
    ) => () => unknown;
    return bind(this.memory.narrow, this.memory.wide, this.tables);
  }
}
