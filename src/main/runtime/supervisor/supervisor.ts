import { resolve } from 'node:path';
import type { Output, Payload, TopicName } from '../../../contract';
import { CallError } from '../../../contract/client';
import type { Failure } from '../../../contract/declare';
import { fleetProcedures } from '../../../contract/fleet';
import type { RuntimeStatus, supervisorProcedures } from '../../../contract/supervisor';
import { type AccessTable, TABLE_EVENT } from '../access/admission';
import { Doorman } from '../access/doorman';
import type { LinkOffer } from '../links/offer';
import { memoryLimitOf } from '../settings/file';
import type { Caller, RuntimeOptions } from '../thread';
import { CrashHistory } from './crash-history';
import { DEFAULT_WATCHDOG_MS } from './defaults';
import type { Endpoint, EventListener } from './dispatch';
import { type Ending, STOPPED } from './ending';
import { type Fork, forkNode } from './fork';
import { builtFile, findUnpackedHome, version } from './home';
import type { ThreadSettings } from './messages';
import { RuntimeProcess } from './runtime-process';

export interface SupervisorOptions
  extends Pick<RuntimeOptions, 'storage' | 'demo' | 'safe' | 'properties'>, Partial<ThreadSettings> {
  /** The wait after a first crash. It doubles with each further one. */
  readonly backoffMs?: number;
  readonly fork?: Fork;
}

/** What answers for the fleet that a runtime is part of. */
export interface Desk {
  readonly home: Endpoint;
  /** The caller has been admitted. */
  perform(name: string, input: unknown, caller: Caller): Promise<unknown>;
  runLine(input: unknown, caller: Caller, storage: string): Promise<unknown>;
}

const isFleetLine = (input: unknown): boolean => {
  const { line, cwd = '' } = (input ?? {}) as { line?: unknown; cwd?: unknown };
  return typeof line === 'string' && typeof cwd === 'string' && /^\s*runtime\s/.test(line);
};

type OwnProcedure = keyof typeof supervisorProcedures;

interface Waiter {
  proceed(runtime: RuntimeProcess): void;
  reject(error: CallError): void;
}

/** Keeps one runtime alive in a process of its own. A host may hold any number of these. */
export class Supervisor implements Endpoint {
  readonly #settings: Omit<ThreadSettings, 'memoryMb'>;
  readonly #fork: Fork;
  readonly #history: CrashHistory;
  readonly #listeners = new Set<EventListener>();
  readonly #waiters: Waiter[] = [];
  readonly doorman: Doorman = new Doorman(this);
  desk: Desk | undefined;
  #options: Omit<RuntimeOptions, 'signals'>;
  #status: RuntimeStatus;
  #process: RuntimeProcess | undefined;
  #backoff: NodeJS.Timeout | undefined;
  #stopping: Promise<void> | undefined;
  #onStopped: ((ending: Ending) => void) | undefined;

  readonly #own: { [N in OwnProcedure]: (input: unknown) => Output<N> | Promise<Output<N>> } = {
    'runtime.status': () => this.#status,
    'runtime.restart': (input) =>
      this.restart((input as { safe?: unknown } | null)?.safe === true).then(() => this.#status),
    'runtime.cancelResolve': () => {
      this.#process?.cancelResolve();
      return {};
    },
  };

  constructor(options: SupervisorOptions) {
    const home = findUnpackedHome();
    const { demo, safe, properties, backoffMs = 250, watchdogMs = DEFAULT_WATCHDOG_MS, memoryMb } = options;
    const storage = resolve(options.storage);
    this.#settings = { worker: options.worker ?? builtFile('worker.js'), watchdogMs };
    this.#options = { storage, home, demo, safe, properties, memoryFlagMb: memoryMb };
    this.#fork = options.fork ?? forkNode;
    this.#history = new CrashHistory(backoffMs);
    this.#status = { state: 'stopped', boot: 0, storage, version };
  }

  get status(): RuntimeStatus {
    return this.#status;
  }

  get home(): Endpoint | undefined {
    return this.desk?.home;
  }

  /** Settles once the runtime has booted, or rejects with the reason that it cannot. */
  async start(safe = this.#status.boot === 0 && this.#options.safe): Promise<void> {
    if (this.#isDown()) {
      this.#options = { ...this.#options, safe };
      this.#stopping = undefined;
      this.#history.clear();
      this.#boot(undefined);
    }
    await this.#whenRunning(() => undefined);
  }

  /** Calls that come meanwhile wait for the new runtime. One that is already on its way up is not booted twice. */
  async restart(safe = false): Promise<void> {
    this.#options = { ...this.#options, safe };
    if (this.#status.state === 'running') this.#close();
    await this.start(safe);
    // It was on its way up in the other mode, and nobody has asked for that since.
    if (!!this.#status.safe !== safe && this.#options.safe === safe) await this.restart(safe);
  }

  /** Rejects if the runtime did not stop cleanly. It is down in either case. */
  stop(): Promise<void> {
    if (this.#stopping) return this.#stopping;
    this.#stopping = new Promise((done, reject) => {
      this.#onStopped = ({ kind, failure }) =>
        failure && kind !== 'refused' ? reject(new CallError(failure)) : done();
    });
    clearTimeout(this.#backoff);
    if (!this.#process) this.#ended({ kind: 'closed' });
    else if (this.#status.state !== 'stopping') this.#close();
    return this.#stopping;
  }

  async call(name: string, input: unknown, caller: Caller): Promise<unknown> {
    if (Object.hasOwn(this.#own, name)) return this.#own[name as OwnProcedure](input);
    if (Object.hasOwn(fleetProcedures, name)) return (await this.#findDesk()).perform(name, input, caller);
    if (name === 'shell.run' && isFleetLine(input))
      return (await this.#findDesk()).runLine(input, caller, this.#status.storage);
    return this.#whenRunning((runtime) => runtime.call(name, input, caller));
  }

  disconnect(caller: Caller): void {
    // It queues behind the connection's own calls. A runtime that is down has nothing to forget.
    this.#whenRunning((runtime) => runtime.disconnect(caller)).catch(() => undefined);
  }

  /** Hands the runtime one end of a link, which lasts until either side stops. `linkLocally` renews it. */
  link(offer: LinkOffer): Promise<void> {
    return this.#whenRunning((runtime) => runtime.link(offer));
  }

  /** Tells the runtime, from its next boot on, where its server listens. */
  advertise(origin: string): void {
    this.#options = { ...this.#options, origin };
  }

  subscribe(listener: EventListener): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  announce<T extends TopicName>(name: T, payload: Payload<T>): void {
    this.#emit(name, payload);
  }

  /** For a runtime behind a gateway, which guards it until its own users are known. */
  admitUntilBoot(): void {
    this.#emit(TABLE_EVENT, { signInRequired: false, sessions: new Map() } satisfies AccessTable);
  }

  /** Without a host, as under `exec`, the fleet is opened at its first use. */
  async #findDesk(): Promise<Desk> {
    if (this.desk) return this.desk;
    const { Fleet } = await import('../fleet/fleet');
    return this.desk ?? new Fleet(this).desk;
  }

  #isDown(): boolean {
    return this.#status.state === 'stopped' || this.#status.state === 'failed';
  }

  #whenRunning<T>(work: (runtime: RuntimeProcess) => T | Promise<T>): Promise<T> {
    return new Promise((done, reject) => {
      const waiter: Waiter = { proceed: (runtime) => done(work(runtime)), reject };
      if (this.#process && this.#status.state === 'running') waiter.proceed(this.#process);
      else if (this.#isDown()) reject(this.#whyDown());
      else this.#waiters.push(waiter);
    });
  }

  #whyDown(): CallError {
    return new CallError((this.#status.state === 'failed' && this.#status.failure) || STOPPED);
  }

  #boot(failure: Failure | undefined): void {
    const { storage, safe = false, memoryFlagMb } = this.#options;
    const settings = { ...this.#settings, memoryMb: memoryFlagMb ?? memoryLimitOf(storage, safe) };
    const runtime = new RuntimeProcess(
      this.#fork,
      { settings, options: this.#options },
      {
        booted: () => this.#booted(runtime),
        event: (name, payload) => this.#emit(name, payload),
        ended: (ending) => this.#ended(ending),
      },
    );
    this.#process = runtime;
    this.#enter('starting', { failure, safe: safe || undefined });
  }

  #booted(runtime: RuntimeProcess): void {
    // Both are stored now. Examples that the operator removes must not come back with a restart.
    this.#options = { ...this.#options, demo: false, quarantine: undefined };
    if (this.#stopping) return;
    this.#enter('running', { boot: this.#status.boot + 1, startedAt: Date.now() });
    for (const waiter of this.#waiters.splice(0)) waiter.proceed(runtime);
  }

  #close(): void {
    this.#process?.close();
    this.#enter('stopping');
  }

  #ended(ending: Ending): void {
    this.#process = undefined;
    if (ending.kind === 'crashed') {
      const { culprit } = ending;
      this.#options = { ...this.#options, quarantine: culprit ?? this.#options.quarantine, exactTurns: !culprit };
    }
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
      const remedy = 'Start it in safe mode (--safe), where no bundle runs. Mend the cause, then restart it.';
      this.#settle('failed', { code: 'RUNTIME_FAILED', message, remedy });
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
