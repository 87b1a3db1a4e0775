import { AsyncLocalStorage } from 'node:async_hooks';
import { type Bundle, IllegalStateException } from '../../../api';
import { messageOf } from '../../../api/errors';
import type { ServiceHost } from '../host';
import { isObject } from './values';

const ANSWER_MS = 5_000;
const MAX_HOPS = 64;
const MAX_MESSAGE = 500;

/** One step of a value's way along wires. */
export interface Hop {
  /** What is being done, by identity. A step that is over may clear it. */
  step: object | undefined;
  readonly before: Hop | undefined;
  readonly count: number;
}

interface Waiting {
  readonly due: number;
  readonly fail: (error: Error) => void;
}

/** Wire Admin's calls into bundles: contained, given a deadline, and traced so that a cycle is seen. */
export class WireCalls {
  readonly #hops = new AsyncLocalStorage<Hop | undefined>();
  /** In order of their deadlines, which one timer serves. */
  readonly #waiting = new Set<Waiting>();
  #timing = false;

  constructor(private readonly host: ServiceHost) {}

  /** The next hop, or nothing if the present code came by way of `step`, or by too long a way. It follows `await`. */
  hop(step: object): Hop | undefined {
    const before = this.#hops.getStore();
    for (let hop = before; hop; hop = hop.before) if (hop.step === step) return undefined;
    const count = (before?.count ?? 0) + 1;
    return count > MAX_HOPS ? undefined : { step, before, count };
  }

  along<T>(hop: Hop | undefined, code: () => T): T {
    return this.#hops.run(hop, code);
  }

  /** Runs the service's own work soon, on nobody's behalf. */
  later(task: () => void): void {
    this.along(undefined, () => this.host.privileged(() => setImmediate(task)));
  }

  /** Calls exactly one of `done` and `fail`, and at once unless the code gives a promise. */
  run(bundle: Bundle, code: () => unknown, done: (answer: unknown) => void, fail: (error: Error) => void): void {
    let answer: unknown;
    let promised: Promise<unknown> | undefined;
    try {
      this.host.callAs(bundle, () => {
        answer = code();
        if (isObject(answer) && typeof (answer as Partial<PromiseLike<unknown>>).then === 'function')
          promised = new Promise((resolve) => resolve(answer));
      });
    } catch (thrown) {
      return fail(this.errorOf(bundle, thrown));
    }
    if (!promised) return done(answer);
    const waiting = { due: this.host.clock.now() + ANSWER_MS, fail };
    this.#waiting.add(waiting);
    this.#watch();
    void promised.then(
      (value) => this.#waiting.delete(waiting) && done(value),
      (thrown) => this.#waiting.delete(waiting) && fail(this.errorOf(bundle, thrown)),
    );
  }

  /** What a bundle threw, as a frozen error with no code of its own, which other bundles may be given. */
  errorOf(bundle: Bundle, thrown: unknown): Error {
    const read = (): Error => {
      const error = new Error(messageOf(thrown).slice(0, MAX_MESSAGE));
      if (!(thrown instanceof Error)) return error;
      const own = (value: unknown): PropertyDescriptor => ({ value: String(value) });
      return Object.defineProperties(error, { name: own(thrown.name), stack: own(thrown.stack) });
    };
    try {
      return Object.freeze(this.host.callAs(bundle, read));
    } catch {
      return Object.freeze(new Error('It threw a value that cannot be read.'));
    }
  }

  #watch(): void {
    if (this.#timing) return;
    const [first] = this.#waiting;
    if (!first) return;
    this.#timing = true;
    const { clock } = this.host;
    this.along(undefined, () => clock.after(Math.max(1, first.due - clock.now()), () => this.#expire()));
  }

  #expire(): void {
    const now = this.host.clock.now();
    const error = Object.freeze(new IllegalStateException(`It did not answer within ${ANSWER_MS / 1000} s.`));
    for (const waiting of this.#waiting) {
      if (waiting.due > now) break;
      this.#waiting.delete(waiting);
      waiting.fail(error);
    }
    this.#timing = false;
    this.#watch();
  }
}
