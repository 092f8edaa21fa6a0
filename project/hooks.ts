import type { InitializeHook, LoadHook, ResolveHook } from 'node:module';
import type { HookData } from './load.js';

const programs = new Map<string, HookData>();

function find(url: string | undefined): (HookData['modules'][string] & { program: HookData }) | undefined {
  const [file, query] = (url ?? '').split(/(?=\?)/);
  const program = programs.get(query);
  return program && Object.hasOwn(program.modules, file) ? { ...program.modules[file], program } : undefined;
}

export const initialize: InitializeHook<HookData> = (data) => void programs.set(data.query, data);

export const resolve: ResolveHook = (specifier, context, next) => {
  if (find(specifier)) return { url: specifier, shortCircuit: true };
  const parent = find(context.parentURL);
  if (!parent) return next(specifier, context);
  const { imports, program } = parent;
  if (Object.hasOwn(imports, specifier)) return { url: imports[specifier] + program.query, shortCircuit: true };
  return next(Object.hasOwn(program.entryPoints, specifier) ? program.entryPoints[specifier] : specifier, context);
};

/** Serves users' modules from memory, so that nothing is written beside their sources. */
export const load: LoadHook = (url, context, next) => {
  const module = find(url);
  return module ? { format: 'module', source: module.code, shortCircuit: true } : next(url, context);
};
