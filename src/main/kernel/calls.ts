import { AsyncLocalStorage } from 'node:async_hooks';
import type { Hold } from './lifecycle/lock';
import type { BundleRecord } from './lifecycle/record';
import type { Scope } from './scope';

/** On whose behalf the present code runs. It follows `await`, timers and callbacks. */
export interface Frame {
  readonly bundle: BundleRecord;
  /** The activation that was current on entry. It is closed once that one has ended. */
  readonly scope: Scope | undefined;
  /** The state changes that wait for this code, and which it therefore cannot wait for. */
  readonly holds: readonly Hold[];
  /** Lazy activations that loading code here has set off. */
  readonly triggered?: Promise<void>[];
}

/** Every call from the kernel into a bundle passes through here. */
export class Calls {
  readonly #frames = new AsyncLocalStorage<Frame | undefined>();
  #running = 0;

  constructor(
    private readonly onError: (bundle: BundleRecord, error: unknown) => void,
    private readonly onRunning: (bundleId: number) => void = () => undefined,
  ) {}

  /** Nothing while the framework or its embedder acts for itself. */
  get current(): Frame | undefined {
    return this.#frames.getStore();
  }

  /** The holds of the present code that have not ended. */
  get holds(): Hold[] {
    return this.current?.holds.filter((hold) => hold.active) ?? [];
  }

  enter<T>(bundle: BundleRecord, code: () => T, waiting: Partial<Pick<Frame, 'holds' | 'triggered'>> = {}): T {
    return this.#run({ bundle, scope: bundle.activation?.scope, holds: [], ...waiting }, code);
  }

  /** Runs a listener or the like. What it throws or rejects with is reported, and goes no further. */
  contain(bundle: BundleRecord, code: () => unknown, onError = this.onError): void {
    this.enter(bundle, () => catching(code, (error) => onError(bundle, error)));
  }

  /** Runs a timer's callback, contained, for whoever set the timer. No state change waits for it. */
  callBack(bundle: BundleRecord, code: () => unknown): void {
    const frame = this.current ?? { bundle, scope: bundle.activation?.scope };
    this.#run({ ...frame, holds: [], triggered: undefined }, () =>
      catching(code, (error) => this.onError(bundle, error)),
    );
  }

  /** Runs the framework's own work, which no caller waits on or answers for. */
  detached<T>(code: () => T): T {
    return this.#run(undefined, code);
  }

  #run<T>(frame: Frame | undefined, code: () => T): T {
    const outer = this.#running;
    this.onRunning((this.#running = frame?.bundle.id ?? 0));
    try {
      return this.#frames.run(frame, code);
    } finally {
      this.onRunning((this.#running = outer));
    }
  }
}

function catching(code: () => unknown, onError: (error: unknown) => void): void {
  try {
    const result = code();
    if (result instanceof Promise) result.catch(onError);
  } catch (error) {
    onError(error);
  }
}
