import { once } from 'node:events';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { findHome } from '../runtime/supervisor/home';

/** What a bundle finds in the sandbox. */
export interface SandboxOffer {
  readonly globals: ReadonlySet<string>;
  /** The globals that cannot be changed. */
  readonly frozen: ReadonlySet<string>;
  /** The exports of each built-in module, and of `mortise`. */
  readonly modules: ReadonlyMap<string, ReadonlySet<string>>;
}

let asked: Promise<SandboxOffer> | undefined;

/** Asks a real sandbox, once. That needs a thread of its own, which SES then freezes. */
export function sandboxOffer(): Promise<SandboxOffer> {
  asked ??= once(new Worker(join(findHome(), 'out', 'node', 'sandbox-probe.js'), { execArgv: [] }), 'message').then(
    ([offer]) => offer as SandboxOffer,
  );
  return asked;
}
