import { ADDRESS_BITS, CHANNEL_BYTES, CSR_FIELDS, FUNCTIONS, MOST_PRECISION } from '../../designs/tfu/registers.js';
import { REGISTERS, TABLE_FACTORS, THREAD_BYTES, wordOf } from '../../designs/tfu/registers.js';
import { range } from '../../dsl/math/integer.js';
import type { Random } from '../random.js';
import { WORD_SIZE, type Burst, type Transfer } from './ahb.js';
import { TABLES, type TfuModel } from './model.js';
import type { ThreadModel } from './thread-model.js';

const read = (address: number): Transfer => ({ address, write: false, size: WORD_SIZE });
const write = (address: number, data: () => number): Transfer => ({ address, write: true, size: WORD_SIZE, data });
const single = (transfer: Transfer): Burst => ({ kind: 'SINGLE', transfers: [transfer] });

/** A q1.31 word: any at all, a small one, or one at or beside a point where the design changes course. */
function argument(random: Random): number {
  const any = random.below(2 ** 32) | 0;
  if (random.chance(0.45)) return any;
  if (random.chance(0.55)) return any >> random.below(random.chance(0.5) ? 8 : 32);
  const landmark = random.chance(0.6) ? random.below(8) << 29 : random.pick([1, -1, 3]) << random.below(31);
  return (landmark + random.pick([0, 0, 1, -1])) | 0;
}

function argumentWord(random: Random, { func, settings }: ThreadModel): number {
  const [first, second] = [argument(random), argument(random)];
  const inDomain = func === 'LOG' && first < 0 && random.chance(0.9) ? ~first : first;
  return (settings.ARGSIZE ? (second & ~0xffff) | (inDomain >>> 16) : inDomain) >>> 0;
}

function newSetup(random: Random): number {
  const legal = { FUNC: random.pick(Object.values(FUNCTIONS)).value, PRECISION: 1 + random.below(MOST_PRECISION) };
  const mask = wordOf(CSR_FIELDS, { FUNC: 15, PRECISION: 15 });
  const others = random.below(2 ** 32);
  return random.chance(0.03) ? others : ((others & ~mask) | wordOf(CSR_FIELDS, legal)) >>> 0;
}

/** The same setup with other enables, and now and then with FLUSH. */
function newEnables(random: Random, thread: ThreadModel): number {
  const [IEN, DMAREN, DMAWEN, FLUSH] = [0.5, 0.5, 0.5, 0.2].map((odds) => Number(random.chance(odds)));
  return wordOf(CSR_FIELDS, { ...thread.settings, IEN, DMAREN, DMAWEN, FLUSH });
}

/** Reads of the table, or past its end, in each kind of burst. */
function tableReads(random: Random, table: number): Burst {
  const kind = random.pick(['INCR', 'INCR4', 'INCR8', 'INCR16', 'WRAP4', 'WRAP8', 'WRAP16'] as const);
  const length = Number(kind.slice(4)) || 1 + random.below(6);
  const first = random.below(TABLE_FACTORS.length);
  const word = (k: number): number =>
    kind.startsWith('WRAP') ? first - (first % length) + ((first + k) % length) : first + k;
  return { kind, transfers: range(0, length - 1).map((k) => read(table + 4 * word(k))) };
}

/** Any address, size and direction, and mostly one that is nearly right. */
function strayTransfer(random: Random, near: number): Transfer {
  const size = random.chance(0.5) ? WORD_SIZE : random.below(8);
  const flipped = near ^ (1 << random.below(ADDRESS_BITS));
  const address = random.pick([near, flipped, 4 * random.below(2 ** (ADDRESS_BITS - 2))]);
  return { address, size, write: random.chance(0.5) };
}

/**
 * Random firmware: all threads interleaved, mostly at work and sometimes doing what they should not. Its mood changes
 * now and then, so that queues both build up and run dry. It looks at the model only to choose what is worth doing.
 */
export function randomTraffic(random: Random, model: TfuModel): () => Burst | undefined {
  const { channels, threads } = model.size;
  const newMood = (): Record<'idle' | 'eager' | 'loyal' | 'channel', number> => ({
    idle: random.pick([0, 0.1, 0.4]),
    eager: random.pick([0.3, 0.7, 0.97]),
    loyal: random.pick([0, 0, 0.7]),
    channel: random.below(channels),
  });
  let mood = newMood();
  let [c, t] = [0, 0];

  return () => {
    if (random.chance(0.01)) mood = newMood();
    if (random.chance(mood.idle)) return undefined;
    if (!random.chance(mood.loyal))
      [c, t] = [random.chance(0.7) ? mood.channel : random.below(channels), random.below(threads)];
    const channel = model.channels[c];
    const thread = channel.threads[t];
    const shared = (name: 'CTRL' | 'STATUS' | 'TABLE'): number => c * CHANNEL_BYTES + REGISTERS[name].offset;
    const own = (name: 'CSR' | 'WDATA' | 'RDATA'): number =>
      c * CHANNEL_BYTES + t * THREAD_BYTES + REGISTERS[name].offset;
    const giveArgument = write(own('WDATA'), () => argumentWord(random, thread));
    const setUp = write(own('CSR'), () => newSetup(random));
    const holdsWork = thread.busy || thread.readable;

    if (random.chance(channel.base === undefined ? 0.1 : 0.002)) {
      const { words } = random.pick(TABLES);
      return { kind: 'INCR', transfers: words.map((word, k) => write(shared('TABLE') + 4 * k, () => word)) };
    }
    if (random.chance(0.003)) return tableReads(random, shared('TABLE'));
    if (random.chance(0.005)) return single(write(shared('CTRL'), () => random.below(2 ** 32)));
    if (random.chance(0.02)) return single(strayTransfer(random, own(random.pick(['CSR', 'WDATA', 'RDATA']))));
    if (random.chance(0.06))
      return single(read(random.pick([own('CSR'), own('CSR'), shared('STATUS'), shared('CTRL')])));
    if (random.chance(0.02)) return single(write(own('CSR'), () => newEnables(random, thread)));
    if (random.chance(!thread.valid ? 0.5 : holdsWork ? 0.03 : 0.5)) {
      return random.chance(0.5) ? single(setUp) : { kind: 'INCR', transfers: [setUp, giveArgument] };
    }
    if (random.chance(0.04)) return single(random.pick([giveArgument, read(own('RDATA'))]));
    const gives = !holdsWork || ((thread.writable || thread.canStart) && random.chance(mood.eager));
    return single(gives ? giveArgument : read(own('RDATA')));
  };
}
