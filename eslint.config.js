import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

const LAYERS = ['dsl', 'designs', 'emit', 'sim-tests', 'api', 'project', 'cli', 'bench', 'scripts'];

/** Lets the source under `folder` import from the `allowed` layers only. Tests may reach anywhere. */
const importsOnly = (folder, allowed, { mayCompile = false } = {}) => ({
  files: [`${folder}/**/*.ts`],
  ignores: ['**/*.test.ts', 'sim-tests/suites/**'],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: `^(\\.\\./)+(${LAYERS.filter((layer) => !allowed.includes(layer)).join('|')})/|^arcsmith${mayCompile ? '' : '|^ts-morph$'}`,
            message: `${folder} may import only from ${allowed.join(', ')}.`,
          },
        ],
      },
    ],
  },
});

export default defineConfig(
  { ignores: ['dist', 'build'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    files: ['**/*.ts'],
    ignores: ['**/*.test.ts', 'vitest.config.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-non-null-assertion': 'error',
    },
  },
  { rules: { eqeqeq: 'error' } },
  importsOnly('dsl', ['dsl']),
  importsOnly('designs', ['dsl', 'designs']),
  importsOnly('emit', ['dsl', 'emit']),
  importsOnly('sim-tests', ['dsl', 'designs', 'emit', 'sim-tests']),
  importsOnly('sim-tests/golden', ['dsl', 'sim-tests']),
  importsOnly('project', ['dsl', 'designs', 'emit', 'sim-tests', 'project'], { mayCompile: true }),
  importsOnly('api', ['dsl', 'designs', 'emit', 'sim-tests', 'api', 'project']),
  importsOnly('cli', ['dsl', 'designs', 'emit', 'sim-tests', 'api', 'project', 'cli']),
);
