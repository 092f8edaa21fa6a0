import { mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { RequestError } from '../dsl/errors.js';
import { GENERATED_MARK, type OutputFile } from './verilog/index.js';

const isOurs = (text: string): boolean =>
  text.startsWith(`// ${GENERATED_MARK}`) || text.includes('"generator": "arcsmith"');

/** Runs file operations, and turns the system's refusal into a message that names the path. */
export function orExplain<T>(action: string, operations: () => T): T {
  try {
    return operations();
  } catch (error) {
    if (!(error instanceof Error && 'syscall' in error)) throw error;
    throw new RequestError(`cannot ${action}: ${error.message.replace(/^\w+: |, \w+ '.*$/g, '')}`, { cause: error });
  }
}

/**
 * Writes files into a folder, all or none: each is complete under a temporary name before any takes its place.
 * A file that would not change is left alone, and one that arcsmith did not write is kept unless `force` is set.
 * Gives the files' paths.
 */
export function writeFiles(folder: string, files: readonly OutputFile[], { force = false } = {}): string[] {
  const targets = files.map(({ name, text }) => ({ path: join(folder, name), text }));
  orExplain(`write to ${folder}`, () => {
    const changed = targets.filter(({ path, text }) => {
      const found = statSync(path, { throwIfNoEntry: false });
      if (!found) return true;
      if (!found.isFile()) throw new RequestError(`cannot write ${path}: it exists and is not a file`);
      const old = readFileSync(path, 'utf8');
      if (old === text || force || isOurs(old)) return old !== text;
      throw new RequestError(`${path} exists and arcsmith did not write it; choose another --name, or use --force`);
    });

    mkdirSync(folder, { recursive: true });
    const temporary = (path: string): string => join(dirname(path), `.${basename(path)}.${process.pid}.tmp`);
    try {
      for (const { path, text } of changed) writeFileSync(temporary(path), text);
      for (const { path } of changed) renameSync(temporary(path), path);
    } finally {
      for (const { path } of changed) rmSync(temporary(path), { force: true });
    }
  });
  return targets.map(({ path }) => path);
}
