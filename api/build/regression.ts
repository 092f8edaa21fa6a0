import { fork } from 'node:child_process';
import { RequestError } from '../../dsl/errors.js';
import { ToolError } from '../../emit/flows/tools.js';
import type { CheckSettings } from '../../project/settings.js';
import type { PeripheralVerification } from '../modules/index.js';
import type { Verification } from '../verify.js';
import type { ModuleRecipe, Recipe } from './recipe.js';

export interface Job {
  readonly recipe: Recipe | ModuleRecipe;
  readonly checks: CheckSettings;
}

export type Reply =
  { readonly run: Verification | PeripheralVerification } | { readonly error: string; readonly isMistake: boolean };

/** Verifies a core in a process of its own: the simulator and the golden model each keep a processor busy. */
export function verifyApart(job: Job): Promise<Verification | PeripheralVerification> {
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
