import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import globals from 'globals';
import ts from 'typescript-eslint';

const folders = (...names) => `(^|/)(${names.join('|')})(/|$)`;
const hosts = ['desktop', 'server', 'cli', 'preload', 'renderer'];

/** Imports point one way: api ← kernel ← services ← runtime ← desktop, server, cli. */
function layer(files, above, packages, message = 'This layer may not depend on that package.') {
  const patterns = [
    { regex: `^\\..*${folders(...above)}`, message: 'This import points up the layers: see docs/architecture.md.' },
    ...(packages ? [{ regex: `^(${packages})`, message }] : []),
  ];
  return { files, rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

const headless = 'electron|better-sqlite3|react';

export default ts.config(
  { ignores: ['out', 'dist', 'test-results'] },
  js.configs.recommended,
  ts.configs.strict,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['src/**/*.{ts,tsx}'],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-floating-promises': 'error',
    },
  },
  { files: ['tests/**'], rules: { '@typescript-eslint/no-non-null-assertion': 'off' } },
  { files: ['tests/e2e/**'], languageOptions: { globals: globals.browser } },
  {
    files: ['src/renderer/**'],
    languageOptions: { globals: globals.browser },
    plugins: { 'react-hooks': reactHooks },
    rules: { 'react-hooks/rules-of-hooks': 'error', 'react-hooks/exhaustive-deps': 'error' },
  },
  layer(['src/api/**'], ['contract', 'main', ...hosts], `node:|${headless}`),
  layer(['src/contract/**'], ['main', ...hosts], `node:|${headless}`),
  layer(['src/main/kernel/**'], ['contract', 'services', 'store', 'runtime', ...hosts], headless),
  layer(['src/main/store/**'], ['contract', 'runtime', ...hosts], 'electron|react'),
  layer(['src/main/services/**'], ['contract', 'kernel', 'store', 'runtime', ...hosts], headless),
  layer(['src/main/runtime/**'], hosts, headless),
  layer(
    ['src/main/runtime/shell/commands/**'],
    hosts,
    `(node:)?(fs|child_process)(/|$)|${headless}`,
    "Use the invocation's call, readFile and writeFile, which check the caller's role.",
  ),
  layer(['src/main/server/**', 'src/main/cli/**'], ['preload', 'renderer'], 'react'),
  layer(['src/renderer/**'], ['main', 'preload'], 'node:|electron'),
);
