import { DesignError } from '../../dsl/errors.js';
import { verify } from '../verify.js';
import { follow, isModuleRecipe, kindFor } from './recipe.js';
import type { Job, Reply } from './regression.js';

async function answer({ recipe, checks }: Job): Promise<Reply> {
  try {
    if (!isModuleRecipe(recipe)) return { run: await verify(await follow(recipe), checks) };
    const { sim, count, seed } = checks;
    const kind = await kindFor(recipe);
    return { run: await kind.verify(kind.generate(recipe.options), { sim, count, seed }) };
  } catch (error) {
    return { error: error instanceof Error ? error.message : String(error), isMistake: error instanceof DesignError };
  }
}

process.once('message', (job: Job) => void answer(job).then((reply) => process.send?.(reply, () => process.exit())));
process.once('disconnect', () => process.exit());
