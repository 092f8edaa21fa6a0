import { existsSync } from 'node:fs';
import { RequestError } from '../../dsl/errors.js';
import { readText } from '../read-text.js';

export const DEFAULT_LIBERTY = '/usr/share/qflow/tech/osu018/osu018_stdcells.lib';
const MAX_LIBERTY_MIB = 256;

/** A Liberty library, and the little that the flow must know of it. */
export interface Liberty {
  readonly text: string;
  readonly flipFlops: ReadonlySet<string>;
  /** The area of its smallest two-input NAND. */
  readonly gateArea: number | undefined;
  /** The inverter that drives each input during mapping. */
  readonly driver: string | undefined;
}

export function readLiberty(path: string = DEFAULT_LIBERTY): Liberty {
  if (path === DEFAULT_LIBERTY && !existsSync(path)) {
    throw new RequestError(
      'the OSU 0.18 um library is missing; install it with "apt-get install qflow-tech-osu018", or give --liberty',
    );
  }
  const text = readText(path, MAX_LIBERTY_MIB);
  const cells = text
    .split(/\bcell\s*\(\s*/)
    .slice(1)
    .map((body) => ({
      body,
      name: /^"?(\w+)/.exec(body)?.[1] ?? '',
      area: Number(/\barea\s*:\s*"?([\d.e+-]+)/.exec(body)?.[1]),
    }));
  if (!/\blibrary\s*\(/.test(text) || cells.length === 0)
    throw new RequestError(`${path} is not a Liberty library: it has no cells`);
  const smallest = (pattern: RegExp): (typeof cells)[number] | undefined =>
    cells.filter(({ name, area }) => pattern.test(name) && area > 0).sort((a, b) => a.area - b.area)[0];
  return {
    text,
    flipFlops: new Set(cells.filter(({ body }) => /\bff\s*\(/.test(body)).map(({ name }) => name)),
    gateArea: smallest(/(nand|(^|_)nd)2/i)?.area,
    driver: (smallest(/(^|_)inv_?[xd]?2(?!\d)/i) ?? smallest(/(^|_)inv/i))?.name,
  };
}
