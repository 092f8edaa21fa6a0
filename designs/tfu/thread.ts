import { fifo, register, select, unsigned, type Bits, type Description } from '../../dsl/index.js';
import { CSR_FIELDS, FIFO_DEPTH, FUNCTION_NAMES, MOST_PRECISION, type Field } from './registers.js';
import { assemble, fieldOf, isFunction, JOB, setupIn, WORD } from './signals.js';

const INPUTS = {
  wdata: WORD,
  write_csr: 1,
  write_argument: 1,
  read_result: 1,
  /** The engine takes this thread's job. */
  grant: 1,
  /** The engine ends a job, whoever's it is, with one word or two. */
  done: 1,
  both_words: 1,
  first_word: WORD,
  second_word: WORD,
} as const;

const OUTPUTS = {
  ...JOB,
  csr: WORD,
  result0: WORD,
  result1: WORD,
  result_head: 1,
  request: 1,
  irq: 1,
  dma_read: 1,
  dma_write: 1,
} as const;

/** One thread's CSR and FIFOs. */
export const THREAD: Description<typeof INPUTS, typeof OUTPUTS> = {
  name: 'thread',
  inputs: INPUTS,
  outputs: OUTPUTS,
  body({ wdata, write_csr, write_argument, read_result, grant, done, both_words, first_word, second_word }) {
    const stored = ([name, field]: [string, Field]): [string, Bits] => {
      const held = register(field.width, { reset: field.reset }).named(`csr_${name.toLowerCase()}`);
      held.drive(fieldOf(wdata, field), { enable: write_csr });
      return [name, held.value];
    };
    const kept = Object.entries(CSR_FIELDS).filter(([, { access }]) => access === 'read-write');
    const settings = Object.fromEntries(kept.map(stored));
    const { FUNC, PRECISION, SCALE, IEN, DMAREN, DMAWEN, NRES, NARGS, RESSIZE, ARGSIZE } = settings;
    const setupChanges = setupIn(wdata)
      .eq(setupIn(assemble(CSR_FIELDS, settings)))
      .not();
    const flush = write_csr.and(setupChanges.or(fieldOf(wdata, CSR_FIELDS.FLUSH)));
    const valid = isFunction(FUNC, ...FUNCTION_NAMES).and(PRECISION.any().and(unsigned(PRECISION).le(MOST_PRECISION)));
    const twoArguments = NARGS.and(ARGSIZE.not());
    const twoResults = NRES.and(RESSIZE.not());

    const args = fifo(WORD, FIFO_DEPTH).named('args');
    const results = fifo(WORD, FIFO_DEPTH).named('results');
    // Only the thread that owns the engine's job takes its result, and a flush disowns it.
    const running = register(1, { reset: 0 });
    running.drive(grant.or(running.value.and(done.not())).and(flush.not()));
    args.drive({ push: write_argument, data: wdata, pop: grant, clear: flush.or(grant.and(twoArguments)) });
    results.drive({
      push: done.and(running.value),
      data: first_word,
      fill: { when: both_words, rest: [second_word] },
      pop: read_result,
      clear: flush,
    });

    // A job starts only with room for its results, so the engine never waits and no thread can hold up another.
    const complete = select(twoArguments, args.full, args.empty.not());
    const owed = results.count.add(unsigned(running.value));
    const room = select(twoResults, owed.isZero(), owed.lt(FIFO_DEPTH));
    const writable = valid.and(args.full.not());
    const readable = results.empty.not();
    const status = { INVALID: valid.not(), WRDY: writable, BUSY: complete.or(running.value), RRDY: readable };
    return {
      func: FUNC,
      precision: PRECISION,
      scale: SCALE,
      packed_results: RESSIZE,
      two_results: twoResults,
      packed_arguments: ARGSIZE,
      two_arguments: twoArguments,
      word0: args.words[0],
      word1: args.words[1],
      head: args.headIndex,
      csr: assemble(CSR_FIELDS, { ...settings, ...status }),
      result0: results.words[0],
      result1: results.words[1],
      result_head: results.headIndex,
      request: complete.and(room),
      irq: IEN.and(readable),
      dma_read: DMAREN.and(readable),
      dma_write: DMAWEN.and(writable),
    };
  },
};
