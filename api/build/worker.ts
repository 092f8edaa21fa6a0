import { DesignError } from '../../dsl/errors.js';
import { kindOf, type PeripheralVerification } from '../modules/index.js';
import { verify } from '../verify.js';
import { follow } from './recipe.js';
import type { Job, Reply } from './regression.js';

async function answer({ recipe, checks }: Job): Promise<Reply> {
  try {
    if (!('peripheral' in recipe)) return { run: await verify(await follow(recipe), checks) };
    const { sim, count, seed } = checks;
    const kind = await kindOf(recipe.peripheral);
    return { run: (await kind.verify(kind.generate(recipe.options), { sim, count, seed })) as PeripheralVerification };
  } catch (error) {
    return { error: error instanceof Error ? error.message : String(error), isMistake: error instanceof DesignError };
  }
}

process.once('message', (job: Job) => void answer(job).then((reply) => process.send?.(reply, () => process.exit())));
process.once('disconnect', () => process.exit());
