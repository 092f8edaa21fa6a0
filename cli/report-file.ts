import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { RequestError } from '../dsl/errors.js';
import { orExplain } from '../emit/write-files.js';

/** Checks a report's path now, so that a long run does not end with nowhere to go, and gives the way to write it. */
export function reportFile(path: string | undefined): ((text: string) => void) | undefined {
  if (path === undefined) return undefined;
  orExplain(`write ${path}`, () => {
    if (statSync(path, { throwIfNoEntry: false })?.isDirectory())
      throw new RequestError(`cannot write ${path}: it is a folder`);
    mkdirSync(dirname(path), { recursive: true });
  });
  return (text) => orExplain(`write ${path}`, () => writeFileSync(path, text));
}
