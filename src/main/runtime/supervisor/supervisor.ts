import { join, resolve } from 'node:path';
import type { Output } from '../../../contract';
import { CallError } from '../../../contract/client';
import type { Failure } from '../../../contract/declare';
import type { RuntimeStatus, supervisorProcedures } from '../../../contract/supervisor';
import { Doorman } from '../access/doorman';
import type { LinkOffer } from '../links/offer';
import type { Caller, RuntimeOptions } from '../thread';
import { CrashHistory } from './crash-history';
import type { Endpoint, EventListener } from './dispatch';
import { findUnpackedHome, version } from './home';
import { RuntimeThread, STOPPED, type Ending, type ThreadSettings } from './runtime-thread';

export interface SupervisorOptions
  extends Pick<RuntimeOptions, 'storage' | 'demo' | 'properties'>, Partial<ThreadSettings> {
  /** The wait after a first crash. It doubles with each further one. */
  readonly backoffMs?: number;
}

export const DEFAULT_WATCHDOG_MS = 10_000;
export const DEFAULT_MEMORY_MB = 2048;

type OwnProcedure = keyof typeof supervisorProcedures;

interface Waiter {
  proceed(thread: RuntimeThread): void;
  reject(error: CallError): void;
}

/** Keeps one runtime alive in a worker thread. A host may hold any number of these. */
export class Supervisor implements Endpoint {
  readonly #settings: ThreadSettings;
  readonly #history: CrashHistory;
  readonly #listeners = new Set<EventListener>();
  readonly #waiters: Waiter[] = [];
  readonly doorman: Doorman = new Doorman(this);
  #options: Omit<RuntimeOptions, 'signals'>;
  #status: RuntimeStatus;
  #thread: RuntimeThread | undefined;
  #backoff: NodeJS.Timeout | undefined;
  #stopping: Promise<void> | undefined;
  #onStopped: ((ending: Ending) => void) | undefined;

  readonly #own: { [N in OwnProcedure]: () => Output<N> | Promise<Output<N>> } = {
    'runtime.status': () => this.#status,
    'runtime.restart': () => this.restart().then(() => this.#status),
    'runtime.cancelResolve': () => {
      this.#thread?.cancelResolve();
      return {};
    },
  };

  constructor(options: SupervisorOptions) {
    const home = findUnpackedHome();
    const {
      demo,
      properties,
      backoffMs = 250,
      watchdogMs = DEFAULT_WATCHDOG_MS,
      memoryMb = DEFAULT_MEMORY_MB,
    } = options;
    const storage = resolve(options.storage);
    this.#settings = { worker: options.worker ?? join(home, 'out', 'node', 'worker.js'), watchdogMs, memoryMb };
    this.#options = { storage, home, demo, properties };
    this.#history = new CrashHistory(backoffMs);
    this.#status = { state: 'stopped', boot: 0, storage, version };
  }

  get status(): RuntimeStatus {
    return this.#status;
  }

  /** Settles once the runtime has booted, or rejects with the reason that it cannot. */
  async start(): Promise<void> {
    if (this.#isDown()) {
      this.#stopping = undefined;
      this.#history.clear();
      this.#boot(undefined);
    }
    await this.#whenRunning(() => undefined);
  }

  /** Calls that come meanwhile wait for the new runtime. One that is already on its way up is not booted twice. */
  async restart(): Promise<void> {
    if (this.#status.state === 'running') this.#close();
    await this.start();
  }

  /** Rejects if the runtime did not stop cleanly. It is down in either case. */
  stop(): Promise<void> {
    if (this.#stopping) return this.#stopping;
    this.#stopping = new Promise((done, reject) => {
      this.#onStopped = ({ kind, failure }) =>
        failure && kind !== 'refused' ? reject(new CallError(failure)) : done();
    });
    clearTimeout(this.#backoff);
    if (!this.#thread) this.#ended({ kind: 'closed' });
    else if (this.#status.state !== 'stopping') this.#close();
    return this.#stopping;
  }

  async call(name: string, input: unknown, caller: Caller): Promise<unknown> {
    if (Object.hasOwn(this.#own, name)) return this.#own[name as OwnProcedure]();
    return this.#whenRunning((thread) => thread.call(name, input, caller));
  }

  disconnect(caller: Caller): void {
    // It queues behind the connection's own calls. A runtime that is down has nothing to forget.
    this.#whenRunning((thread) => thread.disconnect(caller)).catch(() => undefined);
  }

  /** Hands the runtime one end of a link, which lasts until either side stops. `linkLocally` renews it. */
  link(offer: LinkOffer): Promise<void> {
    return this.#whenRunning((thread) => thread.link(offer));
  }

  /** Tells the runtime, from its next boot on, where its server listens. */
  advertise(origin: string): void {
    this.#options = { ...this.#options, origin };
  }

  subscribe(listener: EventListener): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  #isDown(): boolean {
    return this.#status.state === 'stopped' || this.#status.state === 'failed';
  }

  #whenRunning<T>(work: (thread: RuntimeThread) => T | Promise<T>): Promise<T> {
    return new Promise((done, reject) => {
      const waiter: Waiter = { proceed: (thread) => done(work(thread)), reject };
      if (this.#thread && this.#status.state === 'running') waiter.proceed(this.#thread);
      else if (this.#isDown()) reject(this.#whyDown());
      else this.#waiters.push(waiter);
    });
  }

  #whyDown(): CallError {
    return new CallError((this.#status.state === 'failed' && this.#status.failure) || STOPPED);
  }

  #boot(failure: Failure | undefined): void {
    const thread = new RuntimeThread(this.#settings, this.#options, {
      booted: () => this.#booted(thread),
      event: (name, payload) => this.#emit(name, payload),
      ended: (ending) => this.#ended(ending),
    });
    this.#thread = thread;
    this.#enter('starting', { failure });
  }

  #booted(thread: RuntimeThread): void {
    // Both are stored now. Examples that the operator removes must not come back with a restart.
    this.#options = { ...this.#options, demo: false, quarantine: undefined };
    if (this.#stopping) return;
    this.#enter('running', { boot: this.#status.boot + 1, startedAt: Date.now() });
    for (const waiter of this.#waiters.splice(0)) waiter.proceed(thread);
  }

  #close(): void {
    this.#thread?.close();
    this.#enter('stopping');
  }

  #ended(ending: Ending): void {
    this.#thread = undefined;
    if (ending.kind === 'crashed' && ending.culprit) this.#options = { ...this.#options, quarantine: ending.culprit };
    if (this.#stopping) {
      this.#settle('stopped', ending.failure);
      this.#onStopped?.(ending);
    } else if (ending.kind === 'closed' && (ending.again || this.#status.state === 'stopping'))
      this.#boot(ending.failure);
    else if (ending.kind === 'closed') this.#settle('stopped', undefined);
    else if (ending.kind === 'refused') this.#settle('failed', ending.failure);
    else this.#recover(ending.failure, ending.culprit?.bundleId);
  }

  #recover(failure: Failure, culprit: number | undefined): void {
    const uptimeMs = Date.now() - (this.#status.startedAt ?? Date.now());
    const delayMs = this.#history.record(uptimeMs, culprit);
    if (delayMs === undefined) {
      const message = `The runtime keeps crashing, and was left stopped. ${failure.message}`;
      this.#settle('failed', { code: 'RUNTIME_FAILED', message, remedy: 'Mend the cause, then restart it.' });
    } else if (delayMs === 0) {
      // Even if a stop follows at once, this boot stores the quarantine.
      this.#boot(failure);
    } else {
      this.#backoff = setTimeout(() => this.#boot(failure), delayMs);
      this.#enter('starting', { failure });
    }
  }

  #settle(state: 'stopped' | 'failed', failure: Failure | undefined): void {
    this.#enter(state, { failure });
    for (const waiter of this.#waiters.splice(0)) waiter.reject(this.#whyDown());
  }

  #enter(state: RuntimeStatus['state'], changes: Partial<RuntimeStatus> = {}): void {
    this.#status = { ...this.#status, state, startedAt: undefined, ...changes };
    this.#emit('runtime.changed', this.#status);
  }

  #emit(name: string, payload: unknown): void {
    for (const listener of [...this.#listeners]) listener(name, payload);
  }
}
