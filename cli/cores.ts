import { type BuiltCore } from '../api/built-core.js';
import { generate, type GenerateRequest } from '../api/generate.js';
import { checkEmitKinds } from '../api/hand-off.js';
import { resolveRequest } from '../designs/catalog/request.js';
import { sweepWidths } from '../project/settings.js';
import type { CoreFlags } from './core-options.js';

/** One request for each width, all checked before any is built. */
function requestsFor(functionName: string, { emit = [], ...flags }: CoreFlags): GenerateRequest[] {
  const requests = sweepWidths({ ...flags, function: functionName });
  for (const request of requests) resolveRequest(request);
  return requests.map((request) => ({ ...request, ...(emit.length > 0 && { emit: checkEmitKinds(emit) }) }));
}

/** The cores that a command line names: a function of the catalog at each width, or the designs in a .ts file. */
export async function coresFor(subject: string, flags: CoreFlags): Promise<BuiltCore[]> {
  if (!/\.m?ts$/.test(subject)) return requestsFor(subject, flags).map(generate);
  const { designOptions } = await import('../api/build/plan.js');
  const { compileFile, designRecipes, follow } = await import('../api/build/recipe.js');
  const options = designOptions(flags);
  return Promise.all((await designRecipes(subject, await compileFile(subject), options)).map(follow));
}
