// The DOM's events without a tree, and cancellation on top of them.
import { DOMException } from './boundary';

type Listener = ((event: Event) => unknown) | { handleEvent(event: Event): unknown };

const dispatches = new WeakMap<Event, { readonly target: EventTarget; stopped: boolean }>();

export class Event {
  readonly type: string;
  readonly cancelable: boolean;
  #prevented = false;

  constructor(type: string, init?: { cancelable?: boolean }) {
    this.type = `${type}`;
    this.cancelable = Boolean(init?.cancelable);
  }

  get target(): EventTarget | null {
    return dispatches.get(this)?.target ?? null;
  }

  get currentTarget(): EventTarget | null {
    return this.target;
  }

  get defaultPrevented(): boolean {
    return this.#prevented;
  }

  preventDefault(): void {
    this.#prevented = this.cancelable;
  }

  stopImmediatePropagation(): void {
    const dispatch = dispatches.get(this);
    if (dispatch) dispatch.stopped = true;
  }
}

export class CustomEvent extends Event {
  readonly detail: unknown;

  constructor(type: string, init?: { cancelable?: boolean; detail?: unknown }) {
    super(type, init);
    this.detail = init?.detail ?? null;
  }
}

export class EventTarget {
  /** For each type, its listeners and whether each is for one call only. */
  readonly #listeners = new Map<string, Map<Listener, boolean>>();

  addEventListener(type: string, listener: Listener | null, options?: { once?: boolean; signal?: AbortSignal }): void {
    const listeners = this.#listeners.get(type) ?? new Map<Listener, boolean>();
    if (!listener || listeners.has(listener) || options?.signal?.aborted) return;
    this.#listeners.set(type, listeners.set(listener, Boolean(options?.once)));
    options?.signal?.addEventListener('abort', () => listeners.delete(listener));
  }

  removeEventListener(type: string, listener: Listener): void {
    this.#listeners.get(type)?.delete(listener);
  }

  /** Every listener is called. With no global handler to report to, the first error then goes to the caller. */
  dispatchEvent(event: Event): boolean {
    const dispatch = { target: this, stopped: false };
    dispatches.set(event, dispatch);
    const listeners = this.#listeners.get(event.type);
    const errors: unknown[] = [];
    for (const [listener, once] of [...(listeners ?? [])]) {
      if (dispatch.stopped || !listeners?.has(listener)) continue;
      if (once) listeners.delete(listener);
      try {
        if (typeof listener === 'function') Reflect.apply(listener, this, [event]);
        else listener.handleEvent(event);
      } catch (error) {
        errors.push(error);
      }
    }
    if (errors.length > 0) throw errors[0];
    return !event.defaultPrevented;
  }
}

const reasons = new WeakMap<AbortSignal, unknown>();

function abort(
  signal: AbortSignal,
  reason: unknown = new DOMException('This operation was aborted', 'AbortError'),
): void {
  if (reasons.has(signal)) return;
  reasons.set(signal, reason);
  signal.dispatchEvent(new Event('abort'));
}

export class AbortSignal extends EventTarget {
  onabort: ((event: Event) => unknown) | null = null;

  constructor() {
    super();
    this.addEventListener('abort', (event) => this.onabort?.(event));
  }

  static abort(reason?: unknown): AbortSignal {
    const signal = new AbortSignal();
    abort(signal, reason);
    return signal;
  }

  static any(signals: Iterable<AbortSignal>): AbortSignal {
    const signal = new AbortSignal();
    for (const source of signals) {
      if (source.aborted) abort(signal, source.reason);
      source.addEventListener('abort', () => abort(signal, source.reason), { signal });
    }
    return signal;
  }

  get aborted(): boolean {
    return reasons.has(this);
  }

  get reason(): unknown {
    return reasons.get(this);
  }

  throwIfAborted(): void {
    if (this.aborted) throw this.reason;
  }
}

export class AbortController {
  readonly #signal = new AbortSignal();

  get signal(): AbortSignal {
    return this.#signal;
  }

  abort(reason?: unknown): void {
    abort(this.#signal, reason);
  }
}

/** AbortSignal as one bundle sees it: `timeout` needs that bundle's timers, and `instanceof` holds for every signal. */
export function abortSignalWith(setTimeout: (callback: () => void, ms: unknown) => { unref(): unknown }): object {
  function timeout(ms: unknown): AbortSignal {
    const signal = new AbortSignal();
    setTimeout(() => abort(signal, new DOMException('The operation timed out', 'TimeoutError')), ms).unref();
    return signal;
  }
  const type = function (): never {
    throw new TypeError('Illegal constructor');
  };
  return Object.assign(type, {
    prototype: AbortSignal.prototype,
    abort: AbortSignal.abort,
    any: AbortSignal.any,
    timeout,
  });
}
