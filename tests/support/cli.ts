// Runs the built CLI in real processes. Build first with `node scripts/ensure-ready.js`, as `npm test` does.
import { spawn, type ChildProcess } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const HOME = fileURLToPath(new URL('../..', import.meta.url));
export const BIN = join(HOME, 'bin', 'mortise.js');

export interface Outcome {
  code: number | null;
  signal: NodeJS.Signals | null;
  stdout: string;
  stderr: string;
}

export interface RunOptions {
  cwd?: string;
  env?: NodeJS.ProcessEnv;
  /** Arguments for Node itself. */
  nodeArgs?: string[];
  /** The URL of a module that every thread loads first, also in a runtime's own process, which `nodeArgs` never reach. */
  preload?: string;
}

export function makeTempFolder(): string {
  return mkdtempSync(join(tmpdir(), 'mortise-'));
}

export function removeFolder(folder: string): void {
  rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
}

function launch(args: string[], { cwd, env, nodeArgs = [], preload }: RunOptions = {}) {
  if (preload) env = { ...env, NODE_OPTIONS: `--import=${preload}` };
  const child = spawn(process.execPath, [...nodeArgs, BIN, ...args], { cwd, env: { ...process.env, ...env } });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const ended = new Promise<Outcome>((resolve) =>
    child.on('close', (code, signal) => resolve({ code, signal, ...output })),
  );
  return { child, output, ended };
}

/** Runs `mortise ARGS` to its end. */
export function mortise(args: string[], options?: RunOptions): Promise<Outcome> {
  return launch(args, options).ended;
}

export interface Served {
  /** The console's URL, with the token. */
  url: string;
  origin: string;
  token: string;
  storage: string;
  child: ChildProcess;
  /** Calls a procedure over HTTP. Rejects with the failure's message. */
  call(name: string, input?: unknown): Promise<unknown>;
  /** Ends the process, and removes the storage unless the caller gave it. */
  stop(signal?: NodeJS.Signals): Promise<Outcome>;
}

export interface ServeOptions extends RunOptions {
  storage?: string;
  demo?: boolean;
  /** What precedes the storage's flag. By default, `serve` on a free port. */
  args?: string[];
}

/** Starts `mortise serve`, and settles once it has printed its URL. */
export async function serve(options: ServeOptions = {}): Promise<Served> {
  const { storage = makeTempFolder(), demo, args = ['serve', '--port', '0'] } = options;
  const { child, output, ended } = launch([...args, '--storage', storage, ...(demo ? ['--demo'] : [])], options);
  const url = await new Promise<string>((resolve, reject) => {
    child.stdout.on('data', () => {
      const found = /(http:\S+token=\S+)\n/.exec(output.stdout);
      if (found) resolve(found[1]!);
    });
    void ended.then(({ stderr }) => reject(new Error(`mortise serve ended early: ${stderr}`)));
  });
  const { origin, searchParams } = new URL(url);
  const token = searchParams.get('token')!;

  async function call(name: string, input: unknown = {}) {
    const headers = { authorization: `Bearer ${token}` };
    const response = await fetch(`${origin}/api/${name}`, { method: 'POST', headers, body: JSON.stringify(input) });
    const body = await response.json();
    if (!response.ok) throw new Error(body.failure.message);
    return body;
  }

  async function stop(signal: NodeJS.Signals = 'SIGTERM') {
    child.kill(signal);
    const outcome = await ended;
    if (!options.storage) removeFolder(storage);
    return outcome;
  }

  return { url, origin, token, storage, child, call, stop };
}
