import {
  choose,
  instantiate,
  range,
  register,
  select,
  signed,
  unsigned,
  wire,
  type Bits,
  type Description,
} from '../../dsl/index.js';
import { counterWidth } from '../../dsl/math/integer.js';
import { arbitrate } from './arbiter.js';
import { engine, type Define } from './engine.js';
import { rowBits } from './operators.js';
import { CHANNEL_BYTES, CHANNEL_REGISTERS, CSR_FIELDS, CTRL_FIELDS, REGISTERS } from './registers.js';
import { STATUS_FIELDS, TABLE_FACTORS, THREAD_BYTES, THREAD_REGISTERS, type RegisterName } from './registers.js';
import { anyOf, assemble, fieldOf, JOB, oneHotSelect, Q31, vectorOf, WORD, type Job } from './signals.js';
import type { TfuSize } from './size.js';
import { factorTable, INDEX_BITS } from './table.js';
import { THREAD } from './thread.js';

export const OFFSET_BITS = Math.log2(CHANNEL_BYTES);

const THREAD_LSB = Math.log2(THREAD_BYTES);
const WORD_LSB = 2;

/** While `selected`, a word transfer is in its data phase. It takes effect unless the channel stalls or refuses it. */
const INPUTS = { selected: 1, write: 1, offset: OFFSET_BITS, wdata: WORD } as const;

type Outputs = Record<'rdata' | 'stall' | 'refuse' | 'irq' | 'dma_read' | 'dma_write', number>;

/** Which register an offset names, if any. */
function decode(offset: Bits, threads: number): (name: RegisterName) => Bits {
  const inThread = unsigned(offset).lt(threads * THREAD_BYTES);
  const { offset: first } = CHANNEL_REGISTERS.TABLE;
  const inTable = unsigned(offset)
    .ge(first)
    .and(unsigned(offset).lt(first + 4 * TABLE_FACTORS.length));
  return (name) => {
    if (name in THREAD_REGISTERS) return inThread.and(offset.bottom(THREAD_LSB).eq(REGISTERS[name].offset));
    return name === 'TABLE' ? inTable : offset.eq(REGISTERS[name].offset);
  };
}

/** Threads that share one engine and one table. */
export const channel = ({ threads: count, unroll }: TfuSize, define: Define): Description<typeof INPUTS, Outputs> => ({
  name: 'channel',
  inputs: INPUTS,
  outputs: { rdata: WORD, stall: 1, refuse: 1, irq: 1, dma_read: count, dma_write: count },
  body({ selected, write, offset, wdata }) {
    const names = Object.keys(REGISTERS) as RegisterName[];
    const at = decode(offset, count);
    const accesses = (direction: Bits, verb: string, barred: string): Record<string, Bits> =>
      Object.fromEntries(
        names
          .filter((name) => REGISTERS[name].access !== barred)
          .map((name) => [name, selected.and(direction).and(at(name)).named(`${verb}_${name.toLowerCase()}`)]),
      );
    const writes = accesses(write, 'write', 'read-only');
    const reads = accesses(write.not(), 'read', 'write-only');
    const threadNumber = offset.slice(THREAD_LSB + counterWidth(count) - 1, THREAD_LSB);

    const fixedPriority = register(1, { reset: CTRL_FIELDS.ARB.reset });
    fixedPriority.drive(fieldOf(wdata, CTRL_FIELDS.ARB), { enable: writes.CTRL });
    const row = wire(rowBits(unroll));
    const logOfHalf = wire(Q31);
    const start = wire(1);
    const requests = wire(count);
    const chosen = arbitrate(requests.value, fixedPriority.value, start.value);
    const jobWires = Object.entries(JOB).map(([name, width]) => ({ name: name as keyof Job, input: wire(width) }));
    const job = Object.fromEntries(jobWires.map(({ name, input }) => [name, input.value])) as Job;
    const { free, idle, cycle, ...delivery } = instantiate(
      define(engine(unroll)),
      { ...job, start: start.value, row: row.value, log_of_half: logOfHalf.value },
      'engine',
    );

    const takeArgument = wire(1);
    const thread = define(THREAD);
    const threads = range(0, count - 1).map((t) => {
      const addressed = threadNumber.eq(t).named(`at_thread${t}`);
      const strobes = {
        write_csr: writes.CSR.and(addressed),
        write_argument: takeArgument.value.and(addressed),
        read_result: reads.RDATA.and(addressed),
        grant: start.value.and(chosen.eq(t)),
      };
      return instantiate(thread, { wdata, ...strobes, ...delivery }, `thread${t}`);
    });
    const each = (output: keyof (typeof threads)[number]): Bits => vectorOf(threads.map((ports) => ports[output]));
    requests.drive(each('request'));
    start.drive(free.and(requests.value.any()));
    for (const { name, input } of jobWires)
      input.drive(
        choose(
          chosen,
          threads.map((ports) => ports[name]),
        ),
      );

    const quiet = idle.and(requests.value.any().not());
    const index = offset.slice(WORD_LSB + INDEX_BITS - 1, WORD_LSB);
    const tablePorts = { index, write: writes.TABLE.and(quiet), wdata, engine_idle: idle, cycle };
    const table = instantiate(define(factorTable(unroll)), tablePorts, 'factor_table');
    row.drive(table.row);
    logOfHalf.drive(signed(table.log_of_half, Q31.fraction));

    // A transfer waits only for what will come with no help from the bus. Any other wait would be for ever.
    const { csr, request, result0, result1, result_head } = choose(threadNumber, threads);
    const result = select(result_head, result1, result0);
    const noRoom = writes.WDATA.and(fieldOf(csr, CSR_FIELDS.WRDY).not());
    const noResult = reads.RDATA.and(fieldOf(csr, CSR_FIELDS.RRDY).not());
    const blocked = noRoom.or(noResult).or(writes.TABLE.or(reads.TABLE).and(quiet.not()));
    const hopeless = noRoom.and(request.not()).or(noResult.and(fieldOf(csr, CSR_FIELDS.BUSY).not()));
    const unmapped = selected.and(anyOf([...Object.values(writes), ...Object.values(reads)]).not());
    takeArgument.drive(writes.WDATA.and(noRoom.not()));

    const readyThreads = vectorOf(threads.map((ports) => fieldOf(ports.csr, CSR_FIELDS.RRDY)));
    return {
      rdata: oneHotSelect([
        [reads.CSR, csr],
        [reads.RDATA.and(noResult.not()), result],
        [reads.CTRL, assemble(CTRL_FIELDS, { ARB: fixedPriority.value })],
        [reads.STATUS, assemble(STATUS_FIELDS, { RRDY: readyThreads })],
        [reads.TABLE.and(quiet), table.rdata],
      ]),
      stall: blocked,
      refuse: unmapped.or(hopeless),
      irq: each('irq').any(),
      dma_read: each('dma_read'),
      dma_write: each('dma_write'),
    };
  },
});
