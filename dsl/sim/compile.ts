import { mask, range } from '../math/integer.js';
import { ONE, type Cell, type Netlist, type Nets, type Rule } from '../netlist/cell.js';
import { arrayOf, memoriesIn, memoryOf } from '../netlist/memory.js';
import { constantNets, runsOf } from '../netlist/nets.js';

/** Values are kept in limbs of this many bits, because a compressor tree picks single bits and bigints make that slow. */
const LIMB = 32;
/** V8 optimises only functions of moderate size. */
const CHARACTERS_PER_FUNCTION = 6000;

const OPERATORS: Readonly<Record<string, string>> = { and: '&', or: '|', xor: '^' };

const limbCount = (width: number): number => Math.ceil(width / LIMB);
const ones = (width: number): number => (width >= LIMB ? -1 : 2 ** width - 1);
const asBigInt = (limbs: readonly string[]): string =>
  `(${limbs.map((limb, i) => `BigInt(${limb}>>>0)<<${i * LIMB}n`).join('|')})`;

/** Turns a flat netlist into JavaScript that works on one array. The code holds numbers only, never a design's text. */
export class Compiler {
  /** Each cell's limbs, the lowest first. A register has as many again, for the value that it samples. */
  private readonly memory: Int32Array;
  private readonly starts: number[] = [];
  /** The words of each table and each memory. */
  private readonly tables: Int32Array[] = [];

  constructor(private readonly netlist: Netlist) {
    let end = 0;
    for (const { operation, id, width, isState } of netlist.cells) {
      const count = limbCount(width);
      this.starts[id] = end;
      end += isState ? 2 * count : count;
      if (operation.op !== 'rom') continue;
      this.tables[id] = new Int32Array(operation.table.length * count);
      operation.table.forEach((entry, address) => storeLimbs(this.tables[id], address * count, count, entry));
    }
    this.memory = new Int32Array(end);
    this.powerUp();
  }

  /** State wakes up all ones, so that control state which lacks its reset shows, and so does a word never written. */
  private powerUp(): void {
    for (const cell of this.netlist.cells) if (cell.isState) this.store(cell, mask(cell.width));
    for (const memory of memoriesIn(this.netlist)) {
      const { depth, width, initial = [mask(width)] } = arrayOf(memory);
      const [count, places] = [limbCount(width), 2 ** memory.inputs[0].length];
      const words = (this.tables[memory.id] = new Int32Array(places * count));
      for (let address = 0; address < places; address++) {
        storeLimbs(
          words,
          address * count,
          count,
          address < depth ? initial[Math.min(address, initial.length - 1)] : mask(width),
        );
      }
    }
  }

  store({ id, width }: Cell, pattern: bigint): void {
    storeLimbs(this.memory, this.starts[id], limbCount(width), pattern);
  }

  /** Computes all logic from the inputs and registers. */
  settle(): () => void {
    const logic = this.netlist.cells.filter(({ operation, isState }) => operation.op !== 'input' && !isState);
    return this.sequence(logic.map((cell) => this.statement(cell)));
  }

  /** A rising edge. All registers sample before any changes. */
  tick(): (reset: boolean) => void {
    const sample: string[] = [];
    const update: string[] = [];
    for (const cell of this.netlist.cells) {
      const { operation, inputs } = cell;
      if (operation.op !== 'register' && operation.op !== 'clockedRead') continue;
      const reset = operation.op === 'register' ? operation.reset : undefined;
      const next = operation.op === 'register' ? this.limbs(inputs[0]) : this.wordAt(memoryOf(cell), inputs[1]);
      const condition = inputs[inputs.length - 1];
      const [enable] = this.limbs(condition);
      const initial = reset === undefined ? undefined : this.limbs(constantNets(reset, cell.width));
      next.forEach((limb, i) => {
        const [held, sampled] = [this.slot(cell, i), this.slot(cell, next.length + i)];
        const value = condition[0] === ONE ? limb : `${enable}?${limb}:${held}`;
        sample.push(`${sampled}=${initial ? `reset?${initial[i]}:` : ''}${value}`);
        update.push(`${held}=${sampled}`);
      });
    }
    const writes = memoriesIn(this.netlist).map((memory) => {
      const [, data, [enable]] = memory.inputs.map((nets) => this.limbs(nets));
      const { depth, outlastsReset } = arrayOf(memory);
      const stores = this.wordAt(memory, memory.inputs[0]).map((limb, i) => `${limb}=${data[i]}`);
      return `if(${enable}&&${this.limbs(memory.inputs[0])[0]}<${depth}${outlastsReset ? '&&!reset' : ''}){${stores.join(';')}}`;
    });
    return this.sequence([...sample, ...writes, ...update]);
  }

  private wordAt(memory: Cell, address: Nets): string[] {
    const count = limbCount(arrayOf(memory).width);
    return range(0, count - 1).map((limb) => `tables[${memory.id}][${this.limbs(address)[0]}*${count}+${limb}]`);
  }

  reader(nets: Nets): () => bigint {
    return this.compile(`return ${nets.length > 0 ? asBigInt(this.limbs(nets)) : '0n'}`) as () => bigint;
  }

  private slot({ id }: Cell, limb: number): string {
    return `m[${this.starts[id] + limb}]`;
  }

  /** An expression for each limb of an operand, as a signed 32-bit integer. */
  private limbs(nets: Nets): string[] {
    return range(0, limbCount(nets.length) - 1).map((limb) => {
      const terms = runsOf(nets.slice(limb * LIMB, (limb + 1) * LIMB)).flatMap((run) => {
        if (run.kind === 'constant') return [String(Number(run.value) << run.offset)];
        const { cell, index, width, offset } = run;
        const piece = (from: number, count: number, to: number): string =>
          `(${this.slot(cell, Math.floor(from / LIMB))}>>>${from % LIMB}&${ones(count)})<<${to}`;
        if (run.kind === 'repeat') return [`-(${piece(index, 1, 0)})&${ones(width) << offset}`];
        const first = Math.min(width, LIMB - (index % LIMB));
        if (index % LIMB === 0 && offset === 0 && (width === LIMB || index + width === cell.width))
          return [this.slot(cell, index / LIMB)];
        return [
          piece(index, first, offset),
          ...(first < width ? [piece(index + first, width - first, offset + first)] : []),
        ];
      });
      return `(${terms.join('|')})`;
    });
  }

  private statement(cell: Cell): string {
    const { operation, inputs, width, id } = cell;
    const operands = inputs.map((nets) => this.limbs(nets));
    const [a, b, c, d] = operands;
    const full = (limb: number): number => ones(inputs[0].length - limb * LIMB);
    const assign = (value: (limb: number) => string): string =>
      range(0, limbCount(width) - 1)
        .map((limb) => `${this.slot(cell, limb)}=${value(limb)}`)
        .join(';');
    switch (operation.op) {
      case 'wordRead':
        return assign((i) => this.wordAt(memoryOf(cell), inputs[1])[i]);
      case 'alias':
      case 'earlyAddress':
        return assign((i) => a[i]);
      case 'not':
        return assign((i) => `${a[i]}^${full(i)}`);
      case 'and':
      case 'or':
      case 'xor':
        return assign((i) => operands.map((limbs) => limbs[i]).join(OPERATORS[operation.op]));
      case 'majority':
        return assign((i) => `(t=${a[i]},u=${b[i]},t&u|(t|u)&${c[i]})`);
      case 'mux':
        return `t=${a[0]};${assign((i) => `t?${b[i]}:${c[i]}`)}`;
      case 'add': {
        const carry = (i: number): string => (i === 0 ? d[0] : '(s>4294967295?1:0)');
        return `u=-${c[0]};${assign((i) => `(s=(${a[i]}>>>0)+((${b[i]}^u)>>>0)+${carry(i)})&${full(i)}`)}`;
      }
      case 'multiply':
        if (a.length === 1) return assign(() => `Math.imul(${a[0]},${b[0]})&${full(0)}`);
        return `p=${asBigInt(a)}*${asBigInt(b)};${assign((i) => `Number(BigInt.asIntN(${LIMB},p>>${i * LIMB}n))&${full(i)}`)}`;
      case 'less': {
        const sign = (i: number): number =>
          operation.signed && i === a.length - 1 ? 1 << ((inputs[0].length - 1) % LIMB) : 0;
        const below = (lower: string, limb: string, i: number): string =>
          `((t=${limb}^${sign(i)})===(u=${b[i]}^${sign(i)})?${lower}:t>>>0<u>>>0?1:0)`;
        return assign(() => a.reduce(below, '0'));
      }
      case 'equal':
        return assign(() => `${a.map((limb, i) => `(${limb}^${b[i]})`).join('|')}?0:1`);
      case 'any':
        return assign(() => `${a.join('|')}?1:0`);
      case 'all':
        return assign(() => `${a.map((limb, i) => `(${limb}^${full(i)})`).join('|')}?0:1`);
      case 'transition': {
        const applies = ({ from }: Rule, i: number): string =>
          `${operands[i + 1][0]}${from === undefined ? '' : `&&${a[0]}===${from}`}`;
        return assign(() => `${operation.rules.map((rule, i) => `${applies(rule, i)}?${rule.to}:`).join('')}${a[0]}`);
      }
      case 'rom':
        return `t=Math.min(${a[0]}>>>0,${operation.table.length - 1})*${limbCount(width)};${assign((i) => `tables[${id}][t+${i}]`)}`;
      default:
        throw new Error(`a ${operation.op} cell cannot be simulated`);
    }
  }

  private sequence(statements: readonly string[]): (reset?: boolean) => void {
    const bodies = [''];
    for (const statement of statements) {
      if (bodies[bodies.length - 1].length > CHARACTERS_PER_FUNCTION) bodies.push('');
      bodies[bodies.length - 1] += `${statement};\n`;
    }
    const parts = bodies.map((body) => this.compile(`let t,u,s,p;${body}`));
    return (reset) => {
      for (const part of parts) part(reset);
    };
  }

  private compile(body: string): (reset?: boolean) => unknown {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- compiling the netlist is this file's job
    const bind = new Function('m', 'tables', `return (reset) => {${body}}`) as (...state: unknown[]) => () => unknown;
    return bind(this.memory, this.tables);
  }
}

function storeLimbs(memory: Int32Array, start: number, count: number, pattern: bigint): void {
  for (let limb = 0; limb < count; limb++, pattern >>= 32n) memory[start + limb] = Number(BigInt.asIntN(LIMB, pattern));
}
