import type { ModuleSpace } from '../code-loader';

type Kind = 'timeout' | 'interval' | 'immediate';
type Start = (callback: unknown, ms?: unknown, ...args: unknown[]) => Timer;

const LONGEST_DELAY = 2 ** 31 - 1;

interface Controls {
  readonly id: number;
  arm(): void;
  clear(): void;
  setRef(on: boolean): void;
  hasRef(): boolean;
}

/** What a bundle holds in place of Node's timer, which links to every other timer of the thread. */
class Timer {
  readonly #controls: Controls;

  constructor(controls: Controls) {
    this.#controls = controls;
  }

  ref(): this {
    this.#controls.setRef(true);
    return this;
  }

  unref(): this {
    this.#controls.setRef(false);
    return this;
  }

  hasRef(): boolean {
    return this.#controls.hasRef();
  }

  refresh(): this {
    this.#controls.arm();
    return this;
  }

  close(): this {
    this.#controls.clear();
    return this;
  }

  [Symbol.dispose](): void {
    this.close();
  }

  [Symbol.toPrimitive](): number {
    return this.#controls.id;
  }
}
harden(Timer);

export interface Timers {
  readonly setTimeout: Start;
  readonly setInterval: Start;
  readonly setImmediate: (callback: unknown, ...args: unknown[]) => Timer;
  readonly clearTimeout: (timer: unknown) => void;
  readonly clearInterval: (timer: unknown) => void;
  readonly clearImmediate: (timer: unknown) => void;
}

/** The callback as the kernel should run it, with nothing of the host's for `this`. */
export function contained(space: ModuleSpace, callback: unknown, args: unknown[]): () => void {
  if (typeof callback !== 'function') throw new TypeError('The callback must be a function.');
  return space.guard.putOff(() => Reflect.apply(callback, undefined, args));
}

function startHost(
  kind: Kind,
  fire: () => void,
  ms: number,
): { handle: { ref(): unknown; unref(): unknown }; stop(): void } {
  if (kind === 'immediate') {
    const handle = setImmediate(fire);
    return { handle, stop: () => clearImmediate(handle) };
  }
  const [set, clear] = kind === 'interval' ? [setInterval, clearInterval] : [setTimeout, clearTimeout];
  const handle = set(fire, ms >= 1 && ms <= LONGEST_DELAY ? ms : 1);
  return { handle, stop: () => clear(handle) };
}

/** Timers that end when their bundle stops. */
export function makeTimers(space: ModuleSpace): Timers {
  const pending = new Map<number, Timer>();
  let lastId = 0;

  function start(kind: Kind, run: () => void, ms: number): Timer {
    const id = ++lastId;
    let host: ReturnType<typeof startHost> | undefined;
    let disown: (() => void) | undefined;
    let [cleared, referenced] = [false, true];
    function settle(): void {
      host?.stop();
      disown?.();
      host = disown = undefined;
      pending.delete(id);
    }
    function clear(): void {
      cleared = true;
      settle();
    }
    function setRef(on: boolean): void {
      referenced = on;
      host?.handle[on ? 'ref' : 'unref']();
    }
    function fire(): void {
      if (kind !== 'interval') settle();
      run();
    }
    function arm(): void {
      if (cleared) return;
      host?.stop();
      host = startHost(kind, fire, ms);
      setRef(referenced);
      pending.set(id, timer);
      disown ??= space.own(clear);
    }
    const timer = new Timer({ id, arm, clear, setRef, hasRef: () => referenced });
    arm();
    return timer;
  }

  const clear = (timer: unknown): void => void (timer instanceof Timer ? timer : pending.get(Number(timer)))?.close();
  return {
    setTimeout: (callback, ms, ...args) => start('timeout', contained(space, callback, args), Number(ms)),
    setInterval: (callback, ms, ...args) => start('interval', contained(space, callback, args), Number(ms)),
    setImmediate: (callback, ...args) => start('immediate', contained(space, callback, args), 0),
    clearTimeout: clear,
    clearInterval: clear,
    clearImmediate: clear,
  };
}
