/** One turn with a lock. */
export interface Hold {
  readonly lock: Lock;
  active: boolean;
}

/** Runs asynchronous tasks one at a time, in the order asked. */
export class Lock {
  #tail: Promise<unknown> = Promise.resolve();
  #tasks = 0;

  get busy(): boolean {
    return this.#tasks > 0;
  }

  run<T>(task: (hold: Hold) => T | Promise<T>): Promise<T> {
    this.#tasks++;
    const result = this.#tail.then(async () => {
      const hold = { lock: this, active: true };
      try {
        return await task(hold);
      } finally {
        hold.active = false;
        this.#tasks--;
      }
    });
    this.#tail = result.catch(() => undefined);
    return result;
  }
}

/** Waits for `work`, but no longer than `ms`. True if it settled in time. */
export async function within(ms: number, work: Promise<unknown>): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<boolean>((resolve) => (timer = setTimeout(resolve, ms, false)));
  const settled = (): boolean => true;
  try {
    return await Promise.race([work.then(settled, settled), late]);
  } finally {
    clearTimeout(timer);
  }
}
