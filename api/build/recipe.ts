import type { PeripheralName } from '../../designs/catalog/peripherals.js';
import { RequestError } from '../../dsl/errors.js';
import { load, type Program } from '../../project/load.js';
import { type BuiltCore } from '../built-core.js';
import { generateDesign, isDesign, type DesignOptions, type UserDesign } from '../design.js';
import { generate, type GenerateRequest } from '../generate.js';

interface DesignRecipe {
  readonly file: string;
  readonly program: Program;
  /** Among the program's designs. */
  readonly index: number;
  readonly options: DesignOptions;
}

/** How to make one core. It is plain data, so that another process can follow it. */
export type Recipe = { readonly request: GenerateRequest } | DesignRecipe;

export interface ModuleRecipe {
  readonly peripheral: PeripheralName;
  readonly options: object;
}

const loaded = new WeakMap<Program, Promise<Record<string, unknown>>>();

export function exportsOf(program: Program): Promise<Record<string, unknown>> {
  const exported = loaded.get(program) ?? load(program);
  loaded.set(program, exported);
  return exported;
}

export const designsOf = async (program: Program): Promise<UserDesign[]> =>
  [...new Set(Object.values(await exportsOf(program)).flat())].filter(isDesign);

/** Loaded only now, because the compiler takes longer to start than most cores take to make. */
export const compileFile = async (file: string): Promise<Program> =>
  (await import('../../project/compile.js')).compile(file);

/** A recipe for each design that a file exports. */
export async function designRecipes(file: string, program: Program, options: DesignOptions): Promise<Recipe[]> {
  const designs = await designsOf(program);
  if (designs.length === 0)
    throw new RequestError(
      `${file} exports no design; write "export default defineDesign({ name, inputs, outputs, body })"`,
    );
  if (options.name !== undefined && designs.length > 1) {
    throw new RequestError(`${file} exports ${designs.length} designs, which cannot share one name`);
  }
  return designs.map((_, index) => ({ file, program, index, options }));
}

export async function follow(recipe: Recipe): Promise<BuiltCore> {
  if ('request' in recipe) return generate(recipe.request);
  const designs = await designsOf(recipe.program);
  return generateDesign(designs[recipe.index], recipe.options, recipe.file);
}
