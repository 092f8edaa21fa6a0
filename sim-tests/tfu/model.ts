import type { TfuSize } from '../../designs/tfu/size.js';
import { CHANNEL_BYTES, CTRL_FIELDS, REGISTERS, TABLE_FACTORS, THREAD_BYTES } from '../../designs/tfu/registers.js';
import { THREAD_REGISTERS, type RegisterName } from '../../designs/tfu/registers.js';
import { range } from '../../dsl/math/integer.js';
import { WORD_SIZE, type Transfer } from './ahb.js';
import { tableWord } from './golden.js';
import { ThreadModel, type ResultWord } from './thread-model.js';

/** The bases that the traffic sets. Some have every word a last place off, which the bounds allow for. */
export const TABLES = ([2, 'e', 3, 10, 16] as const).map((base, index) => ({
  base,
  words: TABLE_FACTORS.map(({ i, d }) => (tableWord(i, d, base) + [0, 0, 1, 0, -1][index]) >>> 0),
}));

export class ChannelModel {
  readonly threads: ThreadModel[];
  table = [...TABLES[0].words];
  fixedPriority = false;
  private readonly unroll: number;
  private lastServed = Infinity;
  /** Cycles until the engine is idle, this one included. */
  private cyclesLeft = 0;

  constructor({ threads, unroll }: TfuSize) {
    this.unroll = unroll;
    this.threads = range(1, threads).map(() => new ThreadModel());
  }

  get base(): (typeof TABLES)[number]['base'] | undefined {
    return TABLES.find(({ words }) => words.every((word, k) => word === this.table[k]))?.base;
  }

  get idle(): boolean {
    return this.cyclesLeft === 0 && !this.threads.some((thread) => thread.canStart);
  }

  /** One cycle of the engine. Gives the number of threads that competed for it. */
  advance(): number {
    const ready = this.cyclesLeft > 1 ? [] : [...this.threads.keys()].filter((t) => this.threads[t].canStart);
    if (this.cyclesLeft === 1) for (const thread of this.threads) thread.results.push(...thread.coming.splice(0));
    this.cyclesLeft = Math.max(0, this.cyclesLeft - 1);
    if (ready.length === 0) return 0;
    this.lastServed = ready.find((t) => this.fixedPriority || t > this.lastServed) ?? ready[0];
    const thread = this.threads[this.lastServed];
    thread.start(this.base);
    this.cyclesLeft = (4 * thread.settings.PRECISION) / this.unroll + (this.unroll === 4 ? 2 : 5);
    return ready.length;
  }
}

/** What becomes of a transfer in one cycle of its data phase. */
export type Outcome = 'wait' | 'error' | { readonly read?: number | ResultWord; readonly commit?: () => void };

/** The whole peripheral as its documentation describes it, cycle for cycle but with no arithmetic. */
export class TfuModel {
  channels: ChannelModel[] = [];
  /** Starts for which several threads were ready, by the arbitration mode. */
  readonly contests = { roundRobin: 0, fixed: 0 };

  constructor(readonly size: TfuSize) {
    this.reset();
  }

  reset(): void {
    this.channels = range(1, this.size.channels).map(() => new ChannelModel(this.size));
  }

  advance(): void {
    for (const channel of this.channels) {
      if (channel.advance() > 1) this.contests[channel.fixedPriority ? 'fixed' : 'roundRobin']++;
    }
  }

  get lines(): Record<'irq' | 'dma_read_req' | 'dma_write_req', bigint> {
    const vector = (flags: readonly unknown[]): bigint =>
      flags.reduceRight<bigint>((all, flag) => 2n * all + (flag ? 1n : 0n), 0n);
    const threads = this.channels.flatMap((channel) => channel.threads);
    return {
      irq: vector(this.channels.map((channel) => channel.threads.some((t) => t.settings.IEN && t.readable))),
      dma_read_req: vector(threads.map((thread) => thread.settings.DMAREN && thread.readable)),
      dma_write_req: vector(threads.map((thread) => thread.settings.DMAWEN && thread.writable)),
    };
  }

  private registerAt(offset: number): RegisterName | undefined {
    return (Object.keys(REGISTERS) as RegisterName[]).find((name) => {
      const distance = offset - REGISTERS[name].offset;
      if (name in THREAD_REGISTERS) return offset < this.size.threads * THREAD_BYTES && distance % THREAD_BYTES === 0;
      return distance >= 0 && distance < (name === 'TABLE' ? 4 * TABLE_FACTORS.length : 4);
    });
  }

  respond({ address, write, size }: Transfer, data: number): Outcome {
    const channel = this.channels.at(Math.floor(address / CHANNEL_BYTES));
    const offset = address % CHANNEL_BYTES;
    const name = this.registerAt(offset);
    if (!channel || !name || size !== WORD_SIZE || address % 4 !== 0) return 'error';
    if (REGISTERS[name].access === (write ? 'read-only' : 'write-only')) return 'error';
    const thread = channel.threads[Math.floor(offset / THREAD_BYTES)];
    const word = (offset - REGISTERS.TABLE.offset) / 4;
    switch (name) {
      case 'CSR':
        return write ? { commit: () => thread.writeCsr(data) } : { read: thread.csr };
      case 'WDATA':
        return thread.writable ? { commit: () => thread.args.push(data) } : thread.canStart ? 'wait' : 'error';
      case 'RDATA':
        if (thread.readable) return { read: thread.results[0], commit: () => thread.results.shift() };
        return thread.busy ? 'wait' : 'error';
      case 'CTRL':
        if (!write) return { read: Number(channel.fixedPriority) };
        return { commit: () => (channel.fixedPriority = data % 2 === CTRL_FIELDS.ARB.values?.FIXED.value) };
      case 'STATUS':
        return { read: channel.threads.reduce((bits, { readable }, t) => bits + (readable ? 2 ** t : 0), 0) };
      case 'TABLE':
        if (!channel.idle) return 'wait';
        return write ? { commit: () => (channel.table[word] = data) } : { read: channel.table[word] };
    }
  }
}
