// What docs/tfu.md promises, access by access. The expected values are written out here, and owe nothing to the model.
import { beforeEach, describe, expect, test } from 'vitest';
import { generateTfu } from '../../api/modules/tfu.js';
import { Simulator } from '../../dsl/index.js';

const [CSR, WDATA, RDATA, THREAD, CTRL, STATUS, TABLE, CHANNEL] = [0, 4, 8, 0x10, 0x80, 0x84, 0x100, 0x200];
const [COS, SIN, PHASE, MODULUS, ATAN, LOG, EXP] = [0, 1, 2, 3, 4, 8, 10];
const [IEN, DMAREN, DMAWEN, NRES, NARGS, RESSIZE, ARGSIZE, FLUSH] = [16, 17, 18, 19, 20, 21, 22, 23].map((n) => 2 ** n);
const [INVALID, WRDY, BUSY, RRDY] = [28, 29, 30, 31].map((n) => 2 ** n);
const Q15 = RESSIZE + ARGSIZE;

const chip = new Simulator(generateTfu().netlist);
const setup = (func: number, precision = 5, scale = 0): number => func + 16 * precision + 256 * scale;
const pair = (low: number, high: number): number => ((high << 16) | (low & 0xffff)) >>> 0;

function clock(pins: Record<string, number> = {}): void {
  for (const [port, value] of Object.entries({ HTRANS: 0, ...pins })) chip.set(port, BigInt(value));
  chip.set('HREADY', chip.get('HREADYOUT'));
  chip.tick();
}

const idle = (cycles: number): void => Array.from({ length: cycles }).forEach(() => clock());

/** One transfer, whose address phase follows the data phase of the last. */
function access(address: number, data?: number, size = 2): { value: number | 'ERROR'; waits: number } {
  clock({ HSEL: 1, HTRANS: 2, HADDR: address, HWRITE: Number(data !== undefined), HSIZE: size });
  chip.set('HWDATA', BigInt((data ?? 0) >>> 0));
  let waits = 0;
  for (; !chip.get('HREADYOUT'); clock()) expect(++waits).toBeLessThan(100);
  const value = chip.get('HRESP') ? 'ERROR' : Number(chip.get('HRDATA'));
  clock();
  return { value, waits };
}

const read = (address: number): number | 'ERROR' => access(address).value;
const write = (address: number, ...words: number[]): void =>
  words.forEach((word) => expect(access(address, word).value).toBe(0));

beforeEach(() => {
  chip.tick({ reset: true });
});

describe('timing', () => {
  test.each([1, 2, 3, 4, 5, 6])('a read ends PRECISION + 4 cycles after the write, at PRECISION %i', (precision) => {
    for (const func of [COS, PHASE, ATAN, LOG, EXP]) {
      write(CSR, setup(func, precision));
      write(WDATA, 0x12345678);
      // One cycle is the read's address phase, and one the end of its data phase.
      expect(access(RDATA).waits + 2).toBe(precision + 4);
    }
  });

  test.each([
    { mode: 'round-robin', ctrl: 0, order: [0b0010, 0b0110, 0b1110, 0b1111] },
    { mode: 'fixed priority', ctrl: 1, order: [0b0010, 0b0011, 0b0111, 0b1111] },
  ])('$mode decides who follows thread 1', ({ ctrl, order }) => {
    write(CTRL, ctrl);
    for (const thread of [1, 3, 0, 2]) write(thread * THREAD + WDATA, 0);
    expect([...new Set(Array.from({ length: 20 }, () => read(STATUS)))].filter(Boolean)).toEqual(order);
  });
});

describe('misuse', () => {
  test('a read with nothing pending, or half the arguments, is an ERROR and changes nothing', () => {
    write(CSR, setup(MODULUS) + NARGS + RESSIZE);
    expect(read(RDATA)).toBe('ERROR');
    write(WDATA, 0x3000_0000);
    expect(read(RDATA)).toBe('ERROR');
    write(WDATA, 0x4000_0000);
    expect(read(RDATA)).toBe(pair(0x5000, 9672));
    expect(read(RDATA)).toBe('ERROR');
  });

  test('a write to a full FIFO waits if that will drain, and is an ERROR if only a read could drain it', () => {
    write(CSR, setup(EXP) + Q15);
    write(WDATA, -0x8000, 0, -0x8000);
    expect(access(WDATA, 0)).toEqual({ value: 0, waits: 3 });
    expect(access(WDATA, 0x1234).value).toBe('ERROR');
    write(THREAD + WDATA, 0);
    expect(read(THREAD + RDATA)).toBeGreaterThan(0x7fff_0000);
    expect([1, 2, 3, 4, 5].map(() => read(RDATA))).toEqual([0x4000, 0x7fff, 0x4000, 0x7fff, 'ERROR']);
  });

  test.each([0, 1, 2, 3, 4, 5, 6, 7, 8])('a new setup %i cycles into a job discards it, for all threads', (delay) => {
    write(CSR, setup(COS) + Q15);
    write(WDATA, pair(0, 0x1111), pair(0, 0x2222));
    idle(delay);
    write(CSR, setup(SIN) + Q15);
    expect([read(RDATA), read(THREAD + RDATA), read(CHANNEL + RDATA)]).toEqual(['ERROR', 'ERROR', 'ERROR']);
    write(WDATA, pair(0, 0x3333));
    expect([read(RDATA), read(STATUS)]).toEqual([pair(0, 0x3333), 0]);
  });

  test('changing only the enables keeps the work, and FLUSH discards it', () => {
    const csr = setup(COS) + Q15;
    const lines = (): number[] => ['irq', 'dma_read_req', 'dma_write_req'].map((port) => Number(chip.get(port)));
    write(CHANNEL + THREAD + CSR, csr);
    write(CHANNEL + THREAD + WDATA, pair(0, 0x1111));
    write(CHANNEL + THREAD + CSR, csr + IEN + DMAREN + DMAWEN);
    expect(read(CHANNEL + THREAD + CSR)).toBe(csr + IEN + DMAREN + DMAWEN + WRDY + BUSY);
    expect(lines()).toEqual([0, 0, 0x20]);
    idle(9);
    expect(read(CHANNEL + THREAD + CSR)).toBe(csr + IEN + DMAREN + DMAWEN + WRDY + RRDY);
    expect(lines()).toEqual([2, 0x20, 0x20]);
    write(CHANNEL + THREAD + CSR, csr + IEN + DMAREN + FLUSH);
    expect(lines()).toEqual([0, 0, 0]);
  });

  test.each([setup(5), setup(15), setup(COS, 0), setup(COS, 7)])('the reserved setup %i takes no argument', (csr) => {
    write(CSR, csr);
    expect([read(CSR), access(WDATA, 0).value]).toEqual([csr + INVALID, 'ERROR']);
  });

  test('a bad address, size or direction is an ERROR', () => {
    const reads = [0xc, 4 * THREAD, 0x88, TABLE + 4 * 48, 2 * CHANNEL, CSR + 2, WDATA].map(read);
    const others = [access(CSR, 0, 0), access(CSR, 0, 1), access(CSR, 0, 3), access(RDATA, 0), access(STATUS, 0)];
    expect(new Set([...reads, ...others.map(({ value }) => value)])).toEqual(new Set(['ERROR']));
    expect(read(CSR)).toBe(setup(COS) + WRDY);
  });

  test('a write to the table waits for the running job, and leaves the other channel alone', () => {
    write(CSR, setup(LOG, 5, 2) + Q15);
    write(WDATA, 0x4000);
    expect(access(TABLE + 4, 0xdeadbeef).waits).toBe(7);
    expect([read(RDATA), read(TABLE + 4), read(CHANNEL + TABLE + 4)]).toEqual([0x2000, 0xdeadbeef, 0x8000_0000]);
  });
});

test.each([
  ['cos 0 saturates', setup(COS) + NRES, [0], [0x7fff, 0]],
  ['a long vector saturates', setup(MODULUS) + NARGS, [2 ** 31, 2 ** 31], [0x7fff, -0x6000]],
  ['the zero vector has phase 0', setup(PHASE) + NARGS, [0, 0], [0, 0]],
  ['the shortest vector has a good phase', setup(PHASE) + NARGS, [1, -1], [-0x2000, 0]],
  ['half a turn wraps', setup(PHASE) + NARGS, [-(2 ** 30), 0], [-0x8000, 0x4000]],
  ['atan 1 is an eighth of a turn', setup(ATAN, 5, 3), [2 ** 28], [0x400, 0]],
  ['log 0 is the least value', setup(LOG, 5, 7), [0], [-0x8000, 0]],
  ['so is the log of a negative number', setup(LOG, 5, 7), [-5], [-0x8000, 0]],
  ['log 1/4 saturates without a scale', setup(LOG), [2 ** 29], [-0x8000, 0]],
  ['log 2^-26 fits with one', setup(LOG, 5, 5), [1], [-26 * 1024, 0]],
  ['2^127 saturates', setup(EXP, 5, 7), [0x7f00_0000], [0x7fff, 0]],
  ['2^-128 is 0', setup(EXP, 5, 7), [2 ** 31], [0, 0]],
])('%s', (_, csr, args, [first, second]) => {
  write(CSR, csr + RESSIZE);
  write(WDATA, ...args);
  expect(read(RDATA)).toBe(pair(first, second));
});
