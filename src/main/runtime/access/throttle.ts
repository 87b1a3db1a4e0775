import { callError } from '../../../contract/transport/failures';

const FREE_FAILURES = 5;
const FIRST_WAIT_MS = 2_000;
const LONGEST_WAIT_MS = 60_000;
const FORGET_MS = 15 * 60_000;
const MAX_QUEUED = 32;

const throttled = (message: string, seconds: number): Error =>
  callError('THROTTLED', message, `Try again in ${seconds} s.`);

/** Checks passwords one at a time, so that guesses sent together count like guesses sent in turn. */
export class Throttle {
  /** Oldest first. Each entry costs a hash, which bounds how many can gather before they are forgotten. */
  readonly #failures = new Map<string, { count: number; last: number }>();
  #queue: Promise<unknown> = Promise.resolve();
  #queued = 0;

  constructor(private readonly now: () => number) {}

  /** Gives the answer of `check`, or rejects without running it while `key` has to wait. */
  async attempt(key: string, check: () => Promise<boolean>): Promise<boolean> {
    this.#requireDue(key);
    if (this.#queued >= MAX_QUEUED) throw throttled('Too many sign-ins are waiting.', 10);
    this.#queued++;
    const turn = this.#queue.then(() => this.#try(key, check)).finally(() => this.#queued--);
    this.#queue = turn.catch(() => undefined);
    return turn;
  }

  async #try(key: string, check: () => Promise<boolean>): Promise<boolean> {
    this.#requireDue(key);
    const passed = await check();
    const count = (this.#failures.get(key)?.count ?? 0) + 1;
    this.#failures.delete(key);
    if (!passed) this.#failures.set(key, { count, last: this.now() });
    return passed;
  }

  #requireDue(key: string): void {
    const now = this.now();
    for (const [old, { last }] of this.#failures) {
      if (now - last < FORGET_MS) break;
      this.#failures.delete(old);
    }
    const failed = this.#failures.get(key);
    if (!failed || failed.count < FREE_FAILURES) return;
    const wait = Math.min(FIRST_WAIT_MS * 2 ** (failed.count - FREE_FAILURES), LONGEST_WAIT_MS);
    // A clock that was set back must not lengthen the wait.
    failed.last = Math.min(failed.last, now);
    const left = failed.last + wait - now;
    if (left > 0) throw throttled('There have been too many wrong passwords.', Math.ceil(left / 1000));
  }
}
