import {
  type Filter,
  type ListenerInfo,
  ServiceEventListenerHook,
  type ServiceEventType,
  type ServiceListener,
  ServiceListenerHook,
} from '../../../api';
import { matchNode } from '../../../api/filter-match';
import type { Kernel } from '../kernel';
import type { Activation } from '../lifecycle/record';
import { type ListenerEntry, Listeners } from '../listeners';
import { sharesClassSpace } from './class-space';
import type { ServiceProperties } from './properties';
import type { Registration } from './registration';

interface Interest {
  readonly filter: Filter | undefined;
  readonly all: boolean;
  readonly info: ListenerInfo;
}
type Entry = ListenerEntry<ServiceListener, Interest>;

export function fits(filter: Filter | undefined, properties: ServiceProperties): boolean {
  return !filter || matchNode(filter.root, (key) => properties.get(key));
}

const infosOf = (entries: readonly Entry[]): readonly ListenerInfo[] => Object.freeze(entries.map(({ info }) => info));

/** Service listeners, and the synchronous delivery of events to them (Core 5.7). */
export class ServiceEvents {
  readonly listeners = new Listeners<ServiceListener, Interest>((entries) =>
    this.kernel.hooks.each(ServiceListenerHook, (hook) => hook.removed?.(infosOf(entries))),
  );

  constructor(private readonly kernel: Kernel) {}

  add(owner: Activation, listener: ServiceListener, filter: Filter | undefined, all: boolean): Disposable {
    const info = Object.freeze({ context: owner.context, filter: filter?.toString(), isRemoved: () => entry.removed });
    const entry: Entry = this.listeners.add(owner, listener, { filter, all, info });
    this.kernel.hooks.each(ServiceListenerHook, (hook) => hook.added?.(infosOf([entry])));
    return this.listeners.disposable(entry);
  }

  /** Tells a new listener hook of the listeners that are there already. */
  introduce(hook: Registration): void {
    const entries = hook.names.includes(ServiceListenerHook) ? this.listeners.all() : [];
    if (entries.length > 0)
      this.kernel.hooks.each(ServiceListenerHook, (service) => service.added?.(infosOf(entries)), [hook]);
  }

  /** `before` are the properties that a MODIFIED service had. */
  publish(type: ServiceEventType, registration: Registration, before?: ServiceProperties): void {
    const { kernel } = this;
    const { reference, properties } = registration;
    const event = Object.freeze({ type, reference });
    const endMatch = before && Object.freeze({ type: 'MODIFIED_ENDMATCH' as const, reference });
    const entries = this.listeners.all();
    const allowed = kernel.hooks.shrink(
      ServiceEventListenerHook,
      entries,
      ({ info }) => info,
      (hook, listeners) => hook.event(event, listeners),
    );
    const audience = allowed === entries ? undefined : new Set(allowed);
    for (const entry of entries) {
      const { owner, listener, filter, all } = entry;
      if (entry.removed || (audience && !audience.has(entry) && !owner.record.isSystem)) continue;
      const told = fits(filter, properties) ? event : before && fits(filter, before) ? endMatch : undefined;
      if (!told || (!all && !sharesClassSpace(kernel, registration, owner.record))) continue;
      if (!kernel.servicePolicy.hears(owner.record, registration, type)) continue;
      // An earlier listener may have unregistered it, and this one has been told so.
      if (type !== 'UNREGISTERING' && registration.state !== 'registered') break;
      kernel.calls.contain(owner.record, () => listener(told));
    }
    kernel.changes.service(registration);
  }
}
