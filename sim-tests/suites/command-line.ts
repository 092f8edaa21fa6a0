import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

export interface Outcome {
  readonly status: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

/** Runs the built command as a user would. A string is split at its spaces. */
export function arcsmith(args: string | readonly string[], cwd: string, env: NodeJS.ProcessEnv = process.env): Outcome {
  const words = typeof args === 'string' ? args.split(' ').filter(Boolean) : args;
  return spawnSync(process.execPath, [`${ROOT}dist/cli/main.js`, ...words], { cwd, env, encoding: 'utf8' });
}
