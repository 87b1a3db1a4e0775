import type { AbortSignal } from '../globals/events';
import type { Timers } from '../globals/timers';
import type { BuiltinContext } from '.';

interface Options {
  readonly signal?: AbortSignal;
}

/** When the bundle stops, what waits on one of these never goes on. */
export function makeTimerPromises({ globals }: BuiltinContext): object {
  const timers = globals as unknown as Timers;
  function wait(
    start: (done: () => void) => { close(): unknown },
    value: unknown,
    { signal }: Options = {},
  ): Promise<unknown> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const timer = start(() => {
        signal?.removeEventListener('abort', abort);
        resolve(value);
      });
      function abort(): void {
        timer.close();
        reject(signal?.reason);
      }
      signal?.addEventListener('abort', abort, { once: true });
    });
  }
  const setTimeout = (ms: unknown, value: unknown, options?: Options): Promise<unknown> =>
    wait((done) => timers.setTimeout(done, ms), value, options);
  return {
    setTimeout,
    setImmediate: (value: unknown, options?: Options) => wait(timers.setImmediate, value, options),
    async *setInterval(ms: unknown, value: unknown, options?: Options): AsyncGenerator<unknown> {
      for (;;) yield await setTimeout(ms, value, options);
    },
  };
}
