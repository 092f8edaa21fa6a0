import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Vitest's global setup: one folder for the whole run, in which the package is installed once. */
export default function setup(): () => void {
  const folder = (process.env.ARCSMITH_SCRATCH = mkdtempSync(join(tmpdir(), 'arcsmith-package-')));
  return () => rmSync(folder, { recursive: true, force: true });
}
