import { readFileSync, statSync } from 'node:fs';
import { RequestError } from '../dsl/errors.js';
import { orExplain } from './write-files.js';

/** By its byte-order mark, or by where the zero bytes of ASCII fall in UTF-16. */
function encodingOf(bytes: Buffer): string {
  const start = bytes.subarray(0, 2).toString('hex');
  if (start === 'fffe' || (bytes[0] !== 0 && bytes[1] === 0)) return 'utf-16le';
  return start === 'feff' || (bytes[0] === 0 && bytes[1] !== 0) ? 'utf-16be' : 'utf-8';
}

/** A user's text file, in UTF-8, UTF-16 or a one-byte code page, with every line end as `\n`. */
export function readText(path: string, mostMiB: number): string {
  const bytes = orExplain(`read ${path}`, () => {
    const found = statSync(path);
    if (!found.isFile() && !found.isFIFO()) throw new RequestError(`cannot read ${path}: it is not a file`);
    if (found.size > mostMiB * 2 ** 20) throw new RequestError(`${path} is larger than the limit of ${mostMiB} MiB`);
    return readFileSync(path);
  });
  let text = new TextDecoder(encodingOf(bytes)).decode(bytes);
  // Whatever the code page, the names and numbers that matter are ASCII.
  if (text.includes('\ufffd') && encodingOf(bytes) === 'utf-8') text = bytes.toString('latin1');
  if (text.includes('\0')) {
    throw new RequestError(`${path} is not text in UTF-8 or UTF-16; if it is a workbook, save it as CSV`);
  }
  return text.replace(/^\ufeff+/, '').replace(/\r+\n|\r/g, '\n');
}
