import { Bits, bitwise } from '../bits.js';
import { ZERO, type Net } from '../netlist/cell.js';

/** A row of full adders: a + b + c = sum + 2 carry, with no carry running along the row. */
export function carrySave(a: Bits, b: Bits, c: Bits): { sum: Bits; carry: Bits } {
  const sum = bitwise('xor', a, b, c);
  const carry = bitwise('majority', a, b, c);
  return { sum, carry };
}

/** Dadda's heights: the most bits a column may hold after the next level, if none now holds more than `height`. */
function nextHeight(height: number): number {
  let limit = 2;
  while (Math.floor(1.5 * limit) < height) limit = Math.floor(1.5 * limit);
  return limit;
}

/** One level of adders, which brings every column down to `limit` bits. New bits queue last, as they are ready last. */
function reduceLevel(columns: readonly Net[][], limit: number): Net[][] {
  const rows: { column: number; nets: Net[] }[][] = [];
  let carries = 0;
  const next = columns.map((nets, column) => {
    const waiting = [...nets];
    let adders = 0;
    for (let excess = nets.length + carries - limit; excess > 0; excess -= 2) {
      (rows[adders++] ??= []).push({ column, nets: waiting.splice(0, excess > 1 ? 3 : 2) });
    }
    carries = adders;
    return waiting;
  });

  const outputs = rows.map((row) => {
    const [a, b, c] = [0, 1, 2].map((input) => new Bits(row.map(({ nets }) => nets[input] ?? ZERO)));
    return carrySave(a, b, c);
  });
  rows.forEach((row, i) => row.forEach(({ column }, j) => next[column + 1]?.push(outputs[i].carry.nets[j])));
  rows.forEach((row, i) => row.forEach(({ column }, j) => next[column].push(outputs[i].sum.nets[j])));
  return next;
}

/** A compressor tree: two words whose sum equals that of the equally wide `rows`, modulo their width. */
export function compress(rows: readonly Bits[]): [Bits, Bits] {
  let columns = rows[0].nets.map((_, column) => rows.map(({ nets }) => nets[column]).filter((net) => net !== ZERO));
  const height = (): number => Math.max(...columns.map(({ length }) => length));
  while (height() > 2) columns = reduceLevel(columns, nextHeight(height()));
  const word = (row: number): Bits => new Bits(columns.map((nets) => nets[row] ?? ZERO));
  return [word(0), word(1)];
}
