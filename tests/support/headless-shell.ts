// Runs once before the browser tests. Chromium's headless shell does their work with a quarter less processor time.
import { spawnSync } from 'node:child_process';
import type { TestProject } from 'vitest/node';

declare module 'vitest' {
  interface ProvidedContext {
    headlessShell?: string;
  }
}

/** npm delivers it for Linux on x64. Where it cannot run, the tests look for a whole browser. */
export async function setup(project: TestProject) {
  if (process.env.MORTISE_BROWSER || process.platform !== 'linux' || process.arch !== 'x64') return;
  const path = await (await import('@sparticuz/chromium')).default.executablePath();
  if (spawnSync(path, ['--version'], { timeout: 30_000 }).status === 0) project.provide('headlessShell', path);
}
