import { z } from 'zod';
import { IllegalStateException } from '../../api';
import type { LogLevel } from '../../api/log';
import { runtimeProcedures } from '../../contract';
import { CallError } from '../../contract/client';
import type { Procedure } from '../../contract/declare';
import { callError } from '../../contract/transport/failures';
import type { Kernel } from '../kernel/kernel';
import { defaultRows } from '../kernel/security/default-policy';
import { Log } from '../services/log/log';
import { SqliteLogStore } from '../store/log-store';
import { SqliteStore } from '../store/sqlite-store';
import { Access } from './access/access';
import { undoUnfinishedRestore } from './backup/swap';
import type { BootPhase, RuntimeContext } from './context';
import { describeFailure } from './failures';
import { createKernel, STORAGE_PROPERTY } from './framework';
import { createHandlers } from './handlers';
import { bootLevel } from './handlers/start-levels';
import type { LinkOffer } from './links/offer';
import { logAs, logEvents, logFailure } from './logging';
import { createServiceHost } from './service-host';
import { applyStandIn, loadLaunch, propertiesOf } from './settings/launch';
import { Probe } from './supervisor/probe';
import type { Caller, Emit, Runtime, RuntimeOptions } from './thread';

type Handler = (input: unknown, caller: Caller) => unknown;

/** One framework with its storage, its services and the contract's handlers. */
class FrameworkRuntime implements Runtime {
  readonly ended: Runtime['ended'];
  readonly #context: RuntimeContext;
  readonly #handlers: Readonly<Record<string, Handler>>;
  readonly #flushes: (() => void)[] = [];
  readonly #bootWork: Record<BootPhase, (() => Promise<void>)[]> = { before: [], after: [] };
  #takeLink: ((offer: LinkOffer) => void) | undefined;
  readonly #disconnects: ((caller: Caller) => void)[] = [];

  /** The kernel is initialized, and has started nothing yet. */
  constructor(kernel: Kernel, options: RuntimeOptions, emit: Emit) {
    const { store, system } = kernel;
    if (!(store instanceof SqliteStore) || !system.activation)
      throw new IllegalStateException('The runtime has no storage.');
    const log = new Log(new SqliteLogStore(store.database), (entries) => emit('log.appended', entries));
    system.activation.scope.own(() => log.flush());
    this.#flushes.push(() => log.flush());
    const services = createServiceHost(kernel, system.activation);
    this.#context = {
      options,
      kernel,
      system: system.activation,
      services,
      database: store.database,
      log,
      emit,
      access: new Access({ kernel, services, database: store.database, log, emit }),
      onFlush: (flush) => void this.#flushes.push(flush),
      onBoot: (when, work) => void this.#bootWork[when].push(work),
      onLink: (take) => void (this.#takeLink = take),
      onDisconnect: (listener) => void this.#disconnects.push(listener),
    };
    logEvents(this.#context);
    this.#handlers = createHandlers(this.#context, (name, input, caller) => this.call(name, input, caller)) as Record<
      string,
      Handler
    >;
    this.ended = kernel.launcher.waitForStop(0).then(({ type }) => (type === 'STOPPED_UPDATE' ? 'updated' : undefined));
  }

  get log(): Log {
    return this.#context.log;
  }

  async boot(): Promise<void> {
    const { kernel, options, log } = this.#context;
    const { quarantine, demo, safe } = options;
    const culprit = quarantine && kernel.table.get(quarantine.bundleId);
    if (culprit && !culprit.isSystem) {
      kernel.table.saveSettings(culprit, { autostart: 'stopped', flag: quarantine.reason });
      logAs(log, culprit, 'ERROR', 'Events.Framework', quarantine.reason);
    }
    for (const work of this.#bootWork.before) await work();
    if (safe) logAs(log, kernel.system, 'WARN', 'Events.Framework', 'Safe mode: no bundle runs until a restart.');
    await kernel.launcher.start(safe ? 0 : bootLevel(kernel));
    try {
      await kernel.container.resolve().started;
      for (const work of this.#bootWork.after) await work();
      if (demo) await this.#handlers['examples.load']?.({}, { transport: 'local', connection: 'boot' });
    } catch (error) {
      logFailure(log, kernel.system, 'ERROR', error);
    }
  }

  call(name: string, input: unknown, caller: Caller): Promise<unknown> {
    return this.#context.access.call(name, input, caller, () => this.#perform(name, input, caller));
  }

  async #perform(name: string, input: unknown, caller: Caller): Promise<unknown> {
    const procedure = (runtimeProcedures as Record<string, Procedure>)[name];
    const handler = this.#handlers[name];
    if (!Object.hasOwn(runtimeProcedures, name) || !procedure || !handler) {
      throw callError('NOT_FOUND', `There is no procedure "${name}".`, 'Use a client of the same release.');
    }
    const parsed = procedure.input.safeParse(input);
    if (!parsed.success)
      throw callError('BAD_REQUEST', `The input of ${name} is wrong.\n${z.prettifyError(parsed.error)}`);
    try {
      return await this.#context.kernel.calls.detached(() => handler(parsed.data, caller));
    } catch (error) {
      throw new CallError(describeFailure(error));
    } finally {
      for (const flush of this.#flushes) flush();
    }
  }

  disconnect(caller: Caller): void {
    for (const listener of this.#disconnects) listener(caller);
  }

  link(offer: LinkOffer): void {
    if (this.#context.system.scope.closed) offer.port?.close();
    else this.#takeLink?.(offer);
  }

  reportUncaught(error: unknown): void {
    const { events, calls, system } = this.#context.kernel;
    events.error(calls.current?.bundle ?? system, error);
  }

  async close(): Promise<void> {
    this.#context.kernel.launcher.stop(false);
    await this.ended;
  }
}

export async function openRuntime(options: RuntimeOptions, emit: Emit): Promise<Runtime> {
  let runtime: FrameworkRuntime | undefined;
  const probe = new Probe(options.signals);
  undoUnfinishedRestore(options.storage);
  const { settings } = loadLaunch(options.storage);
  const kernel = createKernel(
    { ...propertiesOf(settings), ...options.properties, [STORAGE_PROPERTY]: options.storage },
    {
      probe,
      reboots: true,
      console: (record, level, message) =>
        runtime && logAs(runtime.log, record, level.toUpperCase() as LogLevel, 'console', message),
    },
  );
  applyStandIn(kernel, settings);
  probe.follow(kernel);
  await kernel.launcher.init();
  probe.noteTurns(options);
  try {
    const { policy } = kernel.security;
    if (policy.state.version === 0) policy.setRows(defaultRows());
    runtime = new FrameworkRuntime(kernel, options, emit);
    await runtime.boot();
    return runtime;
  } catch (error) {
    kernel.launcher.stop(false);
    await kernel.launcher.waitForStop(0);
    throw error;
  }
}
