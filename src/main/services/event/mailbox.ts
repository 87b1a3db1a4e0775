import type { Bundle } from '../../../api';
import { messageOf } from '../../../api/errors';
import type { ServiceHost } from '../host';
import type { Log } from '../log/log';

/** How long the promise of one call is waited for. */
export const CALL_TIMEOUT_MS = 5_000;
/** Beyond this, the oldest waiting call is dropped. */
export const MAX_WAITING = 10_000;
/** A fault of one kind is logged at most this often for each recipient. */
export const WARNING_INTERVAL_MS = 60_000;
/** After this long, a mailbox lets other work have the thread. */
const SLICE_MS = 10;

export interface Letter {
  /** What is being delivered, for warnings. */
  readonly about: string;
  /** The call into the bundle. */
  deliver(): unknown;
  /** Learns how the call ended, in place of the warning. It is told again if a call that timed out ends after all. */
  done?(fault: Fault | undefined): void;
}

export type Fault = { readonly kind: 'failed'; readonly error: unknown } | { readonly kind: 'timedOut' };

export interface Tally {
  delivered: number;
  failed: number;
  timedOut: number;
  dropped: number;
}

/** Calls one listener of a bundle, so that nothing it does or fails to do holds up anyone else. */
export class Mailbox {
  readonly tally: Tally = { delivered: 0, failed: 0, timedOut: 0, dropped: 0 };
  /** How many posted calls may be unsettled at once. */
  concurrency = 1;
  capacity = MAX_WAITING;
  /** How the latest call ended. */
  state: 'ok' | Fault['kind'] = 'ok';
  lastProblem: string | undefined;
  readonly #waiting: { letter: Letter; echo: boolean }[] = [];
  readonly #warned = new Map<keyof Tally, number>();
  #running = 0;
  #scheduled = false;
  #closed = false;

  constructor(
    private readonly host: ServiceHost,
    private readonly log: Log,
    readonly bundle: Bundle,
    /** The log's logger, and the recipient as the subject of a sentence. */
    private readonly names: { readonly logger: string; readonly recipient: string },
  ) {}

  get waiting(): number {
    return this.#waiting.length;
  }

  post(letter: Letter): void {
    if (this.#closed) return;
    this.#waiting.push({ letter, echo: this.log.isEcho });
    if (this.#waiting.length > this.capacity) {
      this.#waiting.shift();
      this.#note('dropped', `is ${this.capacity} deliveries behind, so the oldest are dropped.`);
    }
    this.#schedule();
  }

  /** Calls at once, past what is waiting. Gives a promise, which never rejects, if the call has not ended. */
  send(letter: Letter): Promise<void> | undefined {
    if (this.#closed) return undefined;
    let pending: Promise<unknown> | undefined;
    try {
      pending = this.host.callAs(this.bundle, () => {
        const result = letter.deliver();
        // An async function's own promise is ours, whatever the bundle has done to `result`.
        return Object(result) === result ? (async () => await result)() : undefined;
      });
    } catch (error) {
      return this.#end(letter, { kind: 'failed', error });
    }
    return pending ? this.#await(letter, pending) : this.#end(letter, undefined);
  }

  close(): void {
    this.#closed = true;
    this.#waiting.length = 0;
  }

  #await(letter: Letter, pending: Promise<unknown>): Promise<void> {
    return new Promise((resolve) => {
      let late = false;
      const cancel = this.host.clock.after(CALL_TIMEOUT_MS, () => {
        late = true;
        resolve(this.#end(letter, { kind: 'timedOut' }));
      });
      const settle = (fault?: Fault): void => {
        cancel();
        if (!late || letter.done) resolve(this.#end(letter, fault));
      };
      pending.then(
        () => settle(),
        (error: unknown) => settle({ kind: 'failed', error }),
      );
    });
  }

  #end(letter: Letter, fault: Fault | undefined): undefined {
    if (this.#closed) return;
    this.state = fault?.kind ?? 'ok';
    if (letter.done) this.host.privileged(() => letter.done?.(fault));
    else if (!fault) this.tally.delivered++;
    else this.#note(fault.kind, this.describe(fault, letter.about));
  }

  /** The rest of a sentence about the recipient. */
  describe(fault: Fault, about: string): string {
    if (fault.kind === 'timedOut') return `did not finish with ${about} in ${CALL_TIMEOUT_MS / 1000} s.`;
    return `failed on ${about}: ${this.host.callAs(this.bundle, () => messageOf(fault.error)).slice(0, 1_000)}`;
  }

  #note(kind: keyof Tally, problem: string): void {
    this.tally[kind]++;
    this.lastProblem = `${this.names.recipient} ${problem}`;
    const now = this.host.clock.now();
    if (now - (this.#warned.get(kind) ?? -Infinity) < WARNING_INTERVAL_MS) return;
    this.#warned.set(kind, now);
    this.log.addFor(this.bundle, 'WARN', this.names.logger, this.lastProblem);
  }

  /** Not a microtask: handlers that answer each other's events would then starve the thread. */
  #schedule(): void {
    if (this.#scheduled || this.#running >= this.concurrency || this.#waiting.length === 0) return;
    this.#scheduled = true;
    setImmediate(() => this.host.privileged(() => this.#drain()));
  }

  #drain(): void {
    const until = this.host.clock.now() + SLICE_MS;
    for (let left = this.#waiting.length; left > 0 && this.#running < this.concurrency; left--) {
      const next = this.#waiting.shift();
      if (!next) break;
      const pending = this.log.asEcho(next.echo, () => this.send(next.letter));
      if (pending) this.#running++;
      void pending?.then(() => {
        this.#running--;
        this.#schedule();
      });
      if (this.host.clock.now() > until) break;
    }
    this.#scheduled = false;
    this.#schedule();
  }
}
