import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished } from 'vitest';
import { BIN, type RunOptions } from '../../support/cli';

/** A command of the built CLI that goes on until the test ends. */
export function keepRunning(args: string[], { cwd, env }: RunOptions = {}) {
  const child = spawn(process.execPath, [BIN, ...args], { cwd, env: { ...process.env, ...env } });
  const closed = once(child, 'close').then(([code]) => code as number | null);
  let output = '';
  let read = 0;
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', (text) => (output += text));
  const stop = () => (child.kill(), closed);
  onTestFinished(async () => void (await stop()));
  return {
    child,
    closed,
    stop,
    output: () => output,
    /** Waits for the text to come, after whatever was waited for before. */
    async says(text: string) {
      await expect.poll(() => output.slice(read), { timeout: 40_000 }).toContain(text);
      read = output.indexOf(text, read) + text.length;
    },
  };
}
