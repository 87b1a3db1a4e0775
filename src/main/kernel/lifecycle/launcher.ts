import { randomUUID } from 'node:crypto';
import { BundleException, type FrameworkEvent, type FrameworkListener, IllegalArgumentException } from '../../../api';
import type { Kernel, Session } from '../kernel';
import { sweepDataAreas } from './data-area';
import { Lock, within } from './lock';

/** How long a stopping framework waits for an activator that is still starting. */
const STARTING_GRACE_MS = 1_000;

/** The framework's own life cycle (Core 4.2). */
export class Launcher {
  session: Session | undefined;
  #initialized = false;
  #stopping = false;
  #lastStop: FrameworkEvent | undefined;
  readonly #waiting = new Set<(reason: FrameworkEvent) => void>();
  readonly #steps = new Lock();

  constructor(private readonly kernel: Kernel) {}

  /** The listeners hear the framework events of the init itself. */
  init(listeners: readonly FrameworkListener[] = []): Promise<void> {
    return this.session ? Promise.resolve() : this.#step(() => this.#init(listeners));
  }

  /** `level` overrides `org.osgi.framework.startlevel.beginning`. */
  async start(level = this.kernel.configuration.beginningStartLevel): Promise<void> {
    // An activator that starts the system bundle during the boot must not wait for that boot.
    if (this.session && this.kernel.calls.holds.length > 0) return;
    await this.#step(() => this.#start(level));
  }

  /** Returns at once. `waitForStop` tells of the end. */
  stop(restart: boolean): void {
    const { system, events, table } = this.kernel;
    if (this.#stopping || (!this.session && !this.#steps.busy)) return;
    this.#stopping = true;
    const announce = (): void => {
      if (!this.session || system.state === 'STOPPING') return;
      system.state = 'STOPPING';
      events.bundle('STOPPING', system);
    };
    announce();
    const impatience = setInterval(() => {
      const reason = new BundleException('STATECHANGE_ERROR', 'the framework is stopping.');
      for (const record of table.all()) if (record.state === 'STARTING') record.activation?.abandon?.(reason);
    }, STARTING_GRACE_MS);
    void this.#step(async () => {
      announce();
      const level = this.kernel.startLevels.active;
      const reason = await this.#stop(restart);
      clearInterval(impatience);
      this.#stopping = false;
      this.#lastStop = reason;
      for (const tell of [...this.#waiting]) tell(reason);
      if (reason.type === 'STOPPED_UPDATE' && !this.kernel.host.reboots) await this.#restart(level);
    });
  }

  async waitForStop(timeoutMs: number): Promise<FrameworkEvent> {
    if (!(timeoutMs >= 0)) throw new IllegalArgumentException(`The timeout ${timeoutMs} is not 0 or more.`);
    if (!this.session && !this.#stopping) return this.#lastStop ?? this.#reason('STOPPED');
    let tell: (reason: FrameworkEvent) => void = () => undefined;
    const stopped = new Promise<FrameworkEvent>((resolve) => this.#waiting.add((tell = resolve)));
    try {
      return timeoutMs === 0 || (await within(timeoutMs, stopped)) ? await stopped : this.#reason('WAIT_TIMEDOUT');
    } finally {
      this.#waiting.delete(tell);
    }
  }

  #step(step: () => Promise<void>): Promise<void> {
    return this.kernel.calls.detached(() => this.#steps.run(step));
  }

  async #init(listeners: readonly FrameworkListener[]): Promise<void> {
    if (this.session) return;
    const { kernel } = this;
    const { host, configuration, events } = kernel;
    const store = await host.openStore(configuration.cleanOnFirstInit && !this.#initialized);
    this.#initialized = true;
    this.session = { store, loader: host.createLoader(store.compileCache), uuid: randomUUID() };
    const activation = kernel.activator.open(kernel.system);
    try {
      for (const listener of listeners) events.frameworkListeners.add(activation, listener, {});
      kernel.table.load();
      kernel.installer.load();
      kernel.startLevels.load();
      sweepDataAreas(kernel);
      kernel.security.load();
      host.extend?.(kernel);
      kernel.container.load();
      await Promise.resolve();
      for (const listener of listeners) events.frameworkListeners.remove(activation, listener);
    } catch (error) {
      this.#release();
      throw error;
    }
  }

  async #start(level: number): Promise<void> {
    const { system, startLevels, events } = this.kernel;
    await this.#init([]);
    if (system.state !== 'STARTING') return;
    await startLevels.moveTo(level);
    if (system.state !== 'STARTING') return;
    system.state = 'ACTIVE';
    events.bundle('STARTED', system);
    events.framework('STARTED');
  }

  async #restart(level: number): Promise<void> {
    try {
      await this.#start(level || this.kernel.configuration.beginningStartLevel);
    } catch (error) {
      this.#lastStop = this.#reason('ERROR', error);
    }
  }

  async #stop(restart: boolean): Promise<FrameworkEvent> {
    const { startLevels, refresher, starter, table } = this.kernel;
    try {
      await startLevels.moveTo(0);
      await refresher.idle();
      // Catches a bundle that changed its level on the way down, and state changes still in progress.
      for (const record of table.all()) if (!record.isSystem) await starter.pause(record);
      this.#release();
      return this.#reason(restart ? 'STOPPED_UPDATE' : 'STOPPED');
    } catch (error) {
      return this.#reason('ERROR', error);
    }
  }

  #release(): void {
    const { activator, system, container } = this.kernel;
    const { session } = this;
    if (system.activation) activator.close(system.activation);
    container.clear();
    this.session = undefined;
    session?.store.close();
  }

  #reason(type: FrameworkEvent['type'], error?: unknown): FrameworkEvent {
    return Object.freeze({ type, bundle: this.kernel.system.bundle, ...(error === undefined ? {} : { error }) });
  }
}
