import {
  type BundleEvent,
  BundleEventHook,
  type BundleEventType,
  type BundleListener,
  type FrameworkEvent,
  type FrameworkEventType,
  type FrameworkListener,
} from '../../api';
import type { Kernel } from './kernel';
import type { Activation, BundleRecord } from './lifecycle/record';
import { Listeners } from './listeners';
import { isObject } from './security/crossing';
import { inertError } from './security/errors';

const SYNCHRONOUS_ONLY: readonly BundleEventType[] = ['STARTING', 'STOPPING', 'LAZY_ACTIVATION'];

/**
 * Publishes bundle and framework events (Core 4.7). Synchronous listeners run before the publisher goes on.
 * The others run in order soon after, unless they have been removed by then.
 */
export class Events {
  readonly bundleListeners = new Listeners<BundleListener, { synchronous: boolean }>();
  readonly frameworkListeners = new Listeners<FrameworkListener, object>();

  constructor(private readonly kernel: Kernel) {}

  bundle(type: BundleEventType, record: BundleRecord, origin: BundleRecord = record): void {
    const event: BundleEvent = Object.freeze({ type, bundle: record.bundle, origin: origin.bundle });
    const entries = this.bundleListeners.all().filter((entry) => entry.synchronous || !SYNCHRONOUS_ONLY.includes(type));
    const audience = new Set<Activation>(
      this.kernel.hooks.shrink(
        BundleEventHook,
        [...new Set(entries.map(({ owner }) => owner))],
        (owner) => owner.context,
        (hook, contexts) => hook.event(event, contexts),
      ),
    );
    const told = entries.filter(({ owner }) => audience.has(owner) || owner.record.isSystem);
    const deliver = (synchronous: boolean): void => {
      for (const entry of told) {
        const { owner, listener } = entry;
        if (entry.synchronous === synchronous && !entry.removed)
          this.kernel.calls.contain(owner.record, () => listener(event));
      }
    };
    // Queued first, so that events which synchronous listeners cause come after this one.
    if (told.some((entry) => !entry.synchronous)) queueMicrotask(() => deliver(false));
    deliver(true);
    this.kernel.changes.bundle(record);
  }

  framework(type: FrameworkEventType, record: BundleRecord = this.kernel.system, error?: unknown): void {
    const { calls, security } = this.kernel;
    const entries = this.frameworkListeners.all();
    const hasCode = ({ generation }: BundleRecord): boolean => security.code.has(generation);
    // Listeners share the error, and the getters of one that a bundle threw are that bundle's code.
    const shared =
      [record, ...entries.map(({ owner }) => owner.record)].some(hasCode) && isObject(error)
        ? calls.enter(record, () => inertError(error))
        : error;
    const event: FrameworkEvent = Object.freeze({
      type,
      bundle: record.bundle,
      ...(error === undefined ? {} : { error: shared }),
    });
    // Reporting a failure to handle an ERROR would never end.
    const onError = type === 'ERROR' ? () => undefined : undefined;
    queueMicrotask(() => {
      for (const { owner, listener, removed } of entries) {
        if (!removed) this.kernel.calls.contain(owner.record, () => listener(event), onError);
      }
    });
  }

  error(record: BundleRecord, error: unknown): void {
    this.framework('ERROR', record, error);
  }
}
