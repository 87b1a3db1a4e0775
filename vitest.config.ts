import { defineConfig } from 'vitest/config';

const under = (...folders: string[]): string[] => folders.map((folder) => `tests/${folder}/**/*.test.ts`);

const BROWSER = under('e2e');
const KERNEL = under(
  'main/kernel/{lifecycle,regions,registry,wires}',
  'main/{deployment,services,store}',
  'main/runtime/links',
).concat('tests/main/runtime/*.test.ts');
const PURE = under('main/kernel/{content,module,resolver}', 'api/permissions');

export default defineConfig({
  test: {
    pool: 'forks',
    // One more than CI has cores, since many tests wait for a browser or a process.
    maxWorkers: 3,
    testTimeout: 60_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 20_000 } },
    // Loading the product takes longer than most files' tests, so files of one kind share processes. SES's lockdown
    // cannot be undone, which keeps the kinds apart. Any other file gets a process of its own.
    projects: [
      { name: 'browser', include: BROWSER, isolate: false, globalSetup: 'tests/support/headless-shell.ts' },
      { name: 'isolated', include: ['tests/**/*.test.ts'], exclude: [...BROWSER, ...KERNEL, ...PURE] },
      { name: 'locked down', include: KERNEL, isolate: false, setupFiles: 'tests/support/lock-down.ts' },
      { name: 'pure', include: PURE, isolate: false },
    ].map((test) => ({ extends: true as const, test })),
  },
});
