import { verifyTfu } from '../api/tfu.js';
import { verify } from '../api/verify.js';
import { DesignError } from '../dsl/errors.js';
import { follow } from './recipe.js';
import type { Job, Reply } from './regression.js';

async function answer({ recipe, checks }: Job): Promise<Reply> {
  try {
    const { sim, count, seed } = checks;
    if ('tfu' in recipe) return { run: await verifyTfu(recipe.tfu, { sim, count, seed }) };
    return { run: await verify(await follow(recipe), checks) };
  } catch (error) {
    return { error: error instanceof Error ? error.message : String(error), isMistake: error instanceof DesignError };
  }
}

process.once('message', (job: Job) => void answer(job).then((reply) => process.send?.(reply, () => process.exit())));
process.once('disconnect', () => process.exit());
