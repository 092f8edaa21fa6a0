import { fork } from 'node:child_process';
import type { CheckSettings } from '../api/config.js';
import type { TfuVerification } from '../api/tfu.js';
import type { Verification } from '../api/verify.js';
import { RequestError } from '../dsl/errors.js';
import { ToolError } from '../emit/flows/tools.js';
import type { Recipe, TfuRecipe } from './recipe.js';

export interface Job {
  readonly recipe: Recipe | TfuRecipe;
  readonly checks: CheckSettings;
}

export type Reply =
  { readonly run: Verification | TfuVerification } | { readonly error: string; readonly isMistake: boolean };

/** Verifies a core in a process of its own: the simulator and the golden model each keep a processor busy. */
export function verifyApart(job: Job): Promise<Verification | TfuVerification> {
  return new Promise((resolve, reject) => {
    // A design may print. That must not land in the JSON on standard output.
    const child = fork(new URL('./worker.js', import.meta.url), {
      stdio: ['ignore', 2, 2, 'ipc'],
      serialization: 'advanced',
    });
    child.once('message', (reply: Reply) =>
      'run' in reply ? resolve(reply.run) : reject(new (reply.isMistake ? RequestError : ToolError)(reply.error)),
    );
    child.once('error', reject);
    child.once('close', (status, signal) =>
      reject(new ToolError(`the check ended early (${signal ?? `status ${status}`})`)),
    );
    child.send(job);
  });
}
