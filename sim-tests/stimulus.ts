import { RequestError } from '../dsl/errors.js';
import type { Format } from '../dsl/format.js';
import { range, total } from '../dsl/math/integer.js';
import { PI, pow2, real } from '../dsl/math/real.js';
import type { Contract } from './golden/reference.js';
import { Random } from './random.js';

export const MAX_EXHAUSTIVE_BITS = 32;

/** Input patterns in port order. */
export interface Stimulus {
  readonly count: number;
  readonly inputs: Iterable<readonly bigint[]>;
}

/** Part `index`, counted from 1, of `count` equal parts. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

/** The values where a port's arithmetic changes character, each with its neighbours, the most telling first. */
function cornersOf(port: string, format: Format, angle: Contract['angle']): bigint[] {
  const halfTurn = angle === 'radians' ? PI : real(angle === 'pi' ? 1 : 0.5);
  const eighths = port === 'in_angle' ? range(1, 16).map((eighth) => halfTurn.mul(eighth / 4)) : [];
  const landmarks = [...eighths, pow2(0), pow2(-1), pow2(1)].map((value) => value.toUnits(format.fraction));
  const half = (format.max + 1n) / 2n;
  const centres = [0n, format.min, format.max, ...[...landmarks, half].flatMap((units) => [units, -units])];
  const values = [0n, 1n, -1n].flatMap((offset) => centres.map((centre) => centre + offset));
  return [...new Set(values)].filter((units) => units >= format.min && units <= format.max);
}

/** Every combination of one value from each list, those of early values first. */
function combinations(lists: readonly bigint[][]): bigint[][] {
  const indices = lists.reduce<number[][]>(
    (rows, list) => rows.flatMap((row) => list.map((_, i) => [...row, i])),
    [[]],
  );
  return indices.sort((a, b) => total(a) - total(b)).map((row) => row.map((index, port) => lists[port][index]));
}

/** Uniform patterns miss short vectors, equal coordinates and corners' neighbours, so most draws aim at those. */
function draw(formats: readonly Format[], corners: readonly bigint[][], random: Random): bigint[] {
  const scale = random.fraction();
  const sized = (format: Format, part: number): bigint =>
    BigInt.asIntN(1 + Math.floor(part * format.width), random.bits(format.width));
  const small = (format: Format, part: number): bigint => {
    const value = sized(format, part);
    return format.signed || value >= 0n ? value : ~value;
  };
  switch (random.below(8)) {
    case 0:
      return formats.map((format) => small(format, scale));
    case 1:
      return formats.map((format) => small(format, random.fraction()));
    case 2:
      return formats.map((format, port) => random.pick(corners[port]) + sized(format, random.fraction() ** 2));
    case 3: {
      const shared = small(formats[0], Math.sqrt(scale));
      return formats.map((format) => (random.chance(0.5) ? shared : -shared) + sized(format, random.fraction() ** 3));
    }
    default:
      return formats.map(({ width }) => random.bits(width));
  }
}

/** Corner cases, for up to half of `count`, and then seeded random inputs. */
export function sampled(contract: Contract, count: number, seed: number): Stimulus {
  const formats = Object.values(contract.inputs);
  const corners = Object.entries(contract.inputs).map(([port, format]) => cornersOf(port, format, contract.angle));
  const first = combinations(corners).slice(0, Math.ceil(count / 2));
  function* inputs(): Generator<bigint[]> {
    const random = new Random(seed);
    for (let i = 0; i < count; i++) {
      yield (first[i] ?? draw(formats, corners, random)).map((units, port) => formats[port].encode(units));
    }
  }
  return { count, inputs: { [Symbol.iterator]: inputs } };
}

/** Every input pattern, or one shard of them. */
export function exhaustive(contract: Contract, shard: Shard = { index: 1, count: 1 }): Stimulus {
  const widths = Object.values(contract.inputs).map(({ width }) => width);
  const bits = total(widths);
  if (bits > MAX_EXHAUSTIVE_BITS) {
    throw new RequestError(
      `--exhaustive sweeps at most ${MAX_EXHAUSTIVE_BITS} input bits, and this core has ${bits}; use --count`,
    );
  }
  if (shard.count > 2 ** bits)
    throw new RequestError(`there are only ${2 ** bits} inputs to split into ${shard.count} shards`);
  const [start, end] = [shard.index - 1, shard.index].map(
    (part) => (BigInt(part) << BigInt(bits)) / BigInt(shard.count),
  );
  const offsets = widths.map((_, port) => BigInt(total(widths.slice(port + 1))));
  function* inputs(): Generator<bigint[]> {
    for (let code = start; code < end; code++)
      yield widths.map((width, port) => BigInt.asUintN(width, code >> offsets[port]));
  }
  return { count: Number(end - start), inputs: { [Symbol.iterator]: inputs } };
}
