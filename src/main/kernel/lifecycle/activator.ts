import { type BundleActivator, BundleException, ModuleNotFoundException } from '../../../api';
import { messageOf } from '../../../api/errors';
import { ContextFacade } from '../facade/context';
import type { Kernel } from '../kernel';
import { Scope } from '../scope';
import type { Denial } from '../security/denials';
import { inertError } from '../security/errors';
import { activatorRemedy } from './activator-remedy';
import type { Hold } from './lock';
import type { Activation, BundleRecord } from './record';

/**
 * Takes a resolved bundle through STARTING to ACTIVE, and through STOPPING back (Core 4.4.5 and 4.4.7).
 * Callers hold the bundle's lock.
 */
export class Activator {
  constructor(private readonly kernel: Kernel) {}

  /** Makes the bundle's context valid. */
  open(record: BundleRecord): Activation {
    const scope = new Scope((error) => this.kernel.events.error(record, error));
    const activation = { record, scope, lazy: false } as Activation;
    Object.assign(activation, { context: new ContextFacade(this.kernel, activation) });
    record.activation = activation;
    record.state = 'STARTING';
    return activation;
  }

  /** Releases all that the bundle registered, used, listened to or scheduled, and ends its context. */
  close(activation: Activation): void {
    const { registry, events } = this.kernel;
    registry.releaseAll(activation);
    events.bundleListeners.removeAll(activation);
    events.frameworkListeners.removeAll(activation);
    activation.scope.close();
    activation.record.activation = undefined;
    activation.record.state = 'RESOLVED';
  }

  /** Leaves the bundle STARTING, until its first use. */
  awaitFirstUse(record: BundleRecord): void {
    this.open(record).lazy = true;
    this.kernel.events.bundle('LAZY_ACTIVATION', record);
  }

  async activate(record: BundleRecord, hold: Hold): Promise<void> {
    const activation = record.activation ?? this.open(record);
    activation.lazy = false;
    record.failure = undefined;
    this.kernel.events.bundle('STARTING', record);
    try {
      await this.#start(activation, hold);
    } catch (error) {
      record.failure = error;
      // Only a new start tries again. Autostart stays, for the next boot.
      record.wanted = undefined;
      await this.#stop(activation, () => undefined);
      throw error;
    }
    record.state = 'ACTIVE';
    this.kernel.events.bundle('STARTED', record);
  }

  /** The bundle ends up RESOLVED even if this throws. */
  async deactivate(record: BundleRecord, hold: Hold): Promise<void> {
    const { activation } = record;
    if (!activation) return;
    const { activator, context } = activation;
    await this.#stop(
      activation,
      () => activator && this.#call(activation, hold, 'stop', async () => activator.stop?.(context)),
    );
  }

  async #stop(activation: Activation, callActivator: () => Promise<void> | undefined): Promise<void> {
    const { record } = activation;
    activation.lazy = false;
    record.state = 'STOPPING';
    this.kernel.events.bundle('STOPPING', record);
    try {
      await callActivator();
    } finally {
      this.close(activation);
      this.kernel.events.bundle('STOPPED', record);
    }
  }

  async #start(activation: Activation, hold: Hold): Promise<void> {
    const { record, context, scope } = activation;
    const path = record.revision.headers.get('Bundle-Activator');
    if (!path) return;
    await this.#call(activation, hold, 'start', async () => {
      const module = await this.kernel.spaces.load(record, (loader, space) => loader.loadEntry(space, path));
      // Loading may have outlasted the time limit.
      if (scope.closed) return;
      activation.activator = activatorIn(module, path);
      await activation.activator.start(context);
    });
  }

  /** Runs the activator as its bundle, under the time limit. */
  async #call(activation: Activation, hold: Hold, phase: 'start' | 'stop', code: () => Promise<void>): Promise<void> {
    const { calls, configuration, security } = this.kernel;
    const { record } = activation;
    const timer = setTimeout(() => {
      const message = `its ${phase} function did not settle within ${configuration.activatorTimeoutMs / 1000} s.`;
      const remedy = `Make ${phase} return promptly, and do long work after it has returned.`;
      activation.abandon?.(new BundleException('ACTIVATOR_ERROR', message, { remedy }));
    }, configuration.activatorTimeoutMs);
    const met = new Set<Denial>();
    const unobserve = security.denials.observe((denial) => {
      if (denial.chain.some(({ id }) => id === record.id)) met.add(denial);
    });
    try {
      await new Promise<void>((resolve, reject) => {
        activation.abandon = reject;
        // The result is dropped: resolving with it would read its `then` again, outside the bundle's frame.
        calls.enter(record, code, { holds: [...calls.holds, hold] }).then(() => resolve(), reject);
      });
    } catch (thrown) {
      // Its getters are the bundle's code, and whoever started the bundle must not be the one to run them.
      const cause = calls.enter(record, () => inertError(thrown));
      const what = `The activator ${record.revision.headers.get('Bundle-Activator')} of ${record.label}`;
      throw new BundleException('ACTIVATOR_ERROR', `${what} failed to ${phase}: ${messageOf(cause)}`, {
        remedy: activatorRemedy(
          phase,
          cause,
          security.denials.all().filter((denial) => met.has(denial)),
        ),
        cause,
      });
    } finally {
      clearTimeout(timer);
      unobserve();
      activation.abandon = undefined;
    }
  }
}

/** The module's own exports, or its default export: what CommonJS gives, or an object with the two methods. */
function activatorIn(module: Readonly<Record<string, unknown>>, path: string): BundleActivator {
  const isActivator = (value: unknown): value is BundleActivator =>
    typeof (value as Partial<BundleActivator> | undefined)?.start === 'function';
  const activator = [module, module.default].find(isActivator);
  if (activator) return activator;
  throw new ModuleNotFoundException(`${path} exports no start function.`, {
    remedy: 'Add "export function start(context) { … }" to it, or correct Bundle-Activator.',
  });
}
