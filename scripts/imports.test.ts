import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from './named-sources.js';

const LAYERS = ['api', 'cli', 'designs', 'dsl', 'emit', 'project', 'sim-tests'];

const sources = LAYERS.flatMap((layer) =>
  readdirSync(join(ROOT, layer), { recursive: true })
    .filter((name) => name.endsWith('.ts') && !name.endsWith('.test.ts'))
    .map((name) => join(layer, name)),
);

const imports = new Map(
  sources.map((file) => [
    file,
    [...readFileSync(join(ROOT, file), 'utf8').matchAll(/(?:from |import\()'(\.[^']*)\.js'/g)].map(
      ([, path]) => `${join(dirname(file), path)}.ts`,
    ),
  ]),
);

function reachesItself(file) {
  const reached = new Set(imports.get(file));
  for (const each of reached) for (const next of imports.get(each) ?? []) reached.add(next);
  return reached.has(file);
}

test('no file imports itself in a circle, not even for a type', () => {
  expect(sources.filter(reachesItself)).toEqual([]);
});
