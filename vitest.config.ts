import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';
import { namedSources, openProject } from './scripts/named-sources.js';

let sources: Map<string, string> | undefined;

const LONGEST = /suites\/(.*catalog.*|installed\/hand-off)\.test\.ts$/;

/** Vitest starts with the largest files, which would leave one worker alone with a short file of many tests. */
class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number => (LONGEST.test(moduleId) ? 0 : 1);
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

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
    sequence: { sequencer: LongestFirst },
  },
});
