import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Project } from 'ts-morph';
import { withSignalNames } from '../project/name-signals.js';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

export const openProject = (): Project => new Project({ tsConfigFilePath: `${ROOT}tsconfig.json` });

/** The new text of every file that describes hardware, by its path. The build and the tests both run on these. */
export function namedSources(project: Project): Map<string, string> {
  const sources = new Map<string, string>();
  for (const file of project.getSourceFiles()) {
    const path = relative(ROOT, file.getFilePath());
    if (path.startsWith('designs')) sources.set(file.getFilePath(), withSignalNames(file));
    else if (/^dsl.blocks/.test(path)) sources.set(file.getFilePath(), withSignalNames(file, 'role'));
  }
  return sources;
}
