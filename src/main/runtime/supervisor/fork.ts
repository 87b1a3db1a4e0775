import { fork } from 'node:child_process';
import type { Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { DEFAULT_MEMORY_MB } from './defaults';
import { builtFile } from './home';
import type { FromProcess, ToProcess } from './messages';

export interface Exit {
  /** Whether the engine gave up, rather than an operator or the system ending the process. */
  readonly aborted: boolean;
  /** As a sentence. */
  readonly cause: string;
}

export interface Child {
  readonly pid: number | undefined;
  send(message: ToProcess): void;
}

/** Starts a process that runs `keep`. Electron has a way of its own. */
export type Fork = (onMessage: (message: FromProcess) => void, onExit: (exit: Exit) => void) => Child;

const FATAL = /^(?:FATAL ERROR: |# Fatal (?!error in))(.*)/;
const DUMP = /^(#|<--- Last few GCs|FATAL ERROR)/;

/** Passes on what the process prints, up to the engine's dump at an abort. Of that, it keeps the reason. */
export function watchErrors(input: NodeJS.ReadableStream): () => string | undefined {
  let dumping = false;
  let reason: string | undefined;
  createInterface({ input }).on('line', (line) => {
    dumping ||= DUMP.test(line);
    reason ??= FATAL.exec(line)?.[1];
    if (line && !dumping) console.error(line);
  });
  return () => reason;
}

interface NodeChild extends Child {
  /** Whether it keeps the host from exiting. */
  hold(on: boolean): void;
}

export function forkNode(...[onMessage, onExit]: Parameters<Fork>): NodeChild {
  const child = fork(builtFile('keeper.js'), {
    execArgv: [],
    // It would override the runtime's own limit.
    env: { ...process.env, NODE_OPTIONS: process.env.NODE_OPTIONS?.replace(/--max[-_]old[-_]space[-_]size\S*/g, '') },
    serialization: 'advanced',
    stdio: ['ignore', 'inherit', 'pipe', 'ipc'],
  });
  const reason = child.stderr && watchErrors(child.stderr);
  let unstarted: string | undefined;
  child.on('message', onMessage);
  // A message to a process that has died is an error too, and `close` follows either.
  child.on('error', ({ message }) => child.pid ?? (unstarted = `it could not be started (${message})`));
  child.on('close', (code, signal) => {
    const cause = unstarted ?? reason?.() ?? (signal ? `it got ${signal}` : `it exited with code ${code}`);
    onExit({ aborted: reason?.() !== undefined, cause: `${cause}.` });
  });
  return {
    pid: child.pid,
    send: (message) => void (child.connected && child.send(message)),
    hold(on) {
      for (const handle of [child, child.channel, child.stderr as Socket | null]) handle?.[on ? 'ref' : 'unref']();
    },
  };
}

/** Starts the first process at once, so that it loads while the host does. It touches nothing until it is told to. */
export function forkAhead(memoryMb = DEFAULT_MEMORY_MB): Fork {
  let listeners: Parameters<Fork> | undefined;
  let spare: NodeChild | undefined = forkNode(
    (message) => listeners?.[0](message),
    (exit) => (listeners ? listeners[1](exit) : (spare = undefined)),
  );
  spare.send({ type: 'prepare', worker: builtFile('worker.js'), memoryMb });
  spare.hold(false);
  return (...given) => {
    if (listeners || !spare) return forkNode(...given);
    listeners = given;
    spare.hold(true);
    return spare;
  };
}
