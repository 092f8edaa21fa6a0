import { existsSync, readFileSync } from 'node:fs';
import { SourceMap, type SourceMapPayload } from 'node:module';
import { dirname, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

const DSL_FOLDER = dirname(fileURLToPath(import.meta.url)) + sep;
const STACK_FRAME = /(?:\(|at (?:async )?)((?:file:\/\/|\/|[A-Z]:\\).*):(\d+):(\d+)\)?$/;

/** Where a design called into the DSL. Capturing is cheap; the stack is only read when a message needs it. */
export class SourceLocation {
  private readonly trace: Error;

  constructor() {
    const limit = Error.stackTraceLimit;
    Error.stackTraceLimit = 30;
    this.trace = new Error();
    Error.stackTraceLimit = limit;
  }

  /** `file:line` of the innermost caller outside the DSL. */
  toString(): string {
    for (const frame of (this.trace.stack ?? '').split('\n')) {
      const match = STACK_FRAME.exec(frame);
      if (!match) continue;
      const file = match[1].startsWith('file:') ? fileURLToPath(match[1]) : match[1];
      if (file.startsWith(DSL_FOLDER) && !file.endsWith('.test.ts')) continue;
      return inTypeScript(file, Number(match[2]), Number(match[3]));
    }
    return 'unknown location';
  }
}

/** Node ignores source maps unless asked, so compiled designs are mapped back here. */
function inTypeScript(file: string, line: number, column: number): string {
  if (existsSync(`${file}.map`)) {
    const payload = JSON.parse(readFileSync(`${file}.map`, 'utf8')) as SourceMapPayload;
    const entry = new SourceMap(payload).findEntry(line - 1, column - 1);
    if ('originalSource' in entry) return `${resolve(dirname(file), entry.originalSource)}:${entry.originalLine + 1}`;
  }
  return `${file}:${line}`;
}
