import { defineConfig } from 'vitest/config';
import { namedSources, openProject } from './scripts/named-sources.js';

let sources: Map<string, string> | undefined;

export default defineConfig({
  plugins: [
    {
      // The tests run on the same text as the build, with the signals named.
      name: 'name-signals',
      enforce: 'pre',
      load: (path) =>
        /\/(designs|dsl\/blocks)\//.test(path) ? (sources ??= namedSources(openProject())).get(path) : undefined,
    },
  ],
  test: {
    globalSetup: 'sim-tests/suites/installed/scratch.ts',
    include: ['**/*.test.ts'],
    exclude: ['node_modules', 'dist', 'build', ...(process.env.ARCSMITH_TESTS === 'full' ? [] : ['**/*.full.test.ts'])],
    // Only a guard against a hang. Speed belongs to the benchmark.
    testTimeout: 3_600_000,
    hookTimeout: 3_600_000,
    maxWorkers: '100%',
    isolate: false,
  },
});
