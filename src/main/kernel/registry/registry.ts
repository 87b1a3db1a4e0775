import {
  type Filter,
  IllegalArgumentException,
  IllegalStateException,
  type Properties,
  ServiceFindHook,
  type ServiceReference,
} from '../../../api';
import type { Kernel } from '../kernel';
import type { Activation, BundleRecord } from '../lifecycle/record';
import { isContribution } from '../security/contributions';
import { sharesClassSpace } from './class-space';
import { PropertyIndex } from './property-index';
import { byRanking, type Provision, Registration } from './registration';
import { fits, ServiceEvents } from './service-events';

/** Below this many candidates, testing each is quicker than asking an index. */
const SCAN_LIMIT = 8;
const NONE: readonly Registration[] = Object.freeze([]);

/** Sets by key, where an empty set leaves no trace. */
class Groups<K> {
  readonly #sets = new Map<K, Set<Registration>>();

  size(key: K): number {
    return this.#sets.get(key)?.size ?? 0;
  }

  get(key: K): Registration[] {
    return [...(this.#sets.get(key) ?? [])];
  }

  add(key: K, registration: Registration): void {
    this.#sets.set(key, (this.#sets.get(key) ?? new Set()).add(registration));
  }

  delete(key: K, registration: Registration): void {
    const set = this.#sets.get(key);
    if (set?.delete(registration) && set.size === 0) this.#sets.delete(key);
  }
}

/** The service registry (Core 5). */
export class Registry {
  readonly events: ServiceEvents;
  readonly #all = new Set<Registration>();
  readonly #byName = new Groups<string>();
  readonly #byOwner = new Groups<BundleRecord>();
  readonly #byUser = new Groups<BundleRecord>();
  readonly #index = new PropertyIndex<Registration>(() => this.#all);
  readonly #behind = new WeakMap<ServiceReference, Registration>();
  /** The bundles whose services are being released, and which may therefore add no more. */
  readonly #leaving = new Set<BundleRecord>();
  #nextId = 1;

  constructor(private readonly kernel: Kernel) {
    this.events = new ServiceEvents(kernel);
  }

  /** By ascending id. */
  all(): Registration[] {
    return [...this.#all];
  }

  /** Best first, and past all hooks. */
  named(name: string): readonly Registration[] {
    return this.#byName.size(name) === 0 ? NONE : this.#byName.get(name).sort(byRanking);
  }

  registeredBy(record: BundleRecord): Registration[] {
    return this.#byOwner.get(record);
  }

  usedBy(record: BundleRecord): Registration[] {
    return this.#byUser.get(record);
  }

  registrationOf(reference: ServiceReference): Registration {
    const registration = this.#behind.get(reference);
    if (!registration) throw new IllegalArgumentException('That is not a service reference of this framework.');
    return registration;
  }

  register(owner: BundleRecord, names: readonly string[], provision: Provision, properties?: Properties): Registration {
    if (this.#leaving.has(owner))
      throw new IllegalStateException(`${owner.label} is stopping, and can register no more services.`);
    const registration = new Registration(this.kernel, this.#nextId++, owner, names, provision, properties);
    this.#behind.set(registration.reference, registration);
    this.#all.add(registration);
    for (const name of names) this.#byName.add(name, registration);
    this.#byOwner.add(owner, registration);
    this.#index.add(registration);
    this.#tellPolicy(registration);
    this.events.introduce(registration);
    this.events.publish('REGISTERED', registration);
    return registration;
  }

  modify(registration: Registration, properties?: Properties): void {
    // Reading them may run the bundle's getters, so the check comes after.
    const replacement = registration.complete(properties);
    assertRegistered(registration);
    const before = registration.properties;
    this.#index.delete(registration);
    registration.properties = replacement;
    this.#index.add(registration);
    this.#tellPolicy(registration);
    this.events.publish('MODIFIED', registration, before);
  }

  unregister(registration: Registration): void {
    assertRegistered(registration);
    registration.state = 'unregistering';
    this.#all.delete(registration);
    for (const name of registration.names) this.#byName.delete(name, registration);
    this.#byOwner.delete(registration.owner, registration);
    this.#index.delete(registration);
    this.#tellPolicy(registration);
    this.events.publish('UNREGISTERING', registration);
    registration.state = 'unregistered';
    for (const user of registration.users) registration.releaseAll(user);
  }

  /** Best first, and past all hooks. */
  matching(name: string | undefined, filter: Filter | undefined): Registration[] {
    const count = name === undefined ? this.#all.size : this.#byName.size(name);
    const narrowed = filter && count > SCAN_LIMIT ? this.#index.narrow(filter.root, count) : undefined;
    return (narrowed ?? (name === undefined ? this.all() : this.#byName.get(name)))
      .filter(({ names, properties }) => (name === undefined || names.includes(name)) && fits(filter, properties))
      .sort(byRanking);
  }

  /** What a context finds. Without `all`, only services of its own class space. */
  find(
    viewer: Activation,
    name: string | undefined,
    filter: Filter | undefined,
    all: boolean,
  ): readonly Registration[] {
    const seeking = name !== undefined || filter !== undefined;
    const matches = this.kernel.servicePolicy.visible(viewer.record, this.matching(name, filter), seeking);
    const usable = all ? matches : matches.filter((match) => sharesClassSpace(this.kernel, match, viewer.record));
    const visible = this.kernel.hooks.shrink(
      ServiceFindHook,
      usable,
      ({ reference }) => reference,
      (hook, references) => hook.find(viewer.context, name, filter?.toString(), all, references),
    );
    return viewer.record.isSystem ? usable : visible;
  }

  /** A registration tells when a bundle begins or ceases to use it. */
  noteUse(user: BundleRecord, registration: Registration, using: boolean): void {
    if (using) this.#byUser.add(user, registration);
    else this.#byUser.delete(user, registration);
    this.kernel.changes.service(registration);
  }

  mayAcquire(user: BundleRecord): boolean {
    return !this.#leaving.has(user);
  }

  /** At a bundle's stop: its services, then what it uses, then its listeners. */
  releaseAll(activation: Activation): void {
    const { record } = activation;
    this.#leaving.add(record);
    for (const own of this.registeredBy(record)) if (own.state === 'registered') this.unregister(own);
    for (const used of this.usedBy(record)) used.releaseAll(record);
    this.events.listeners.removeAll(activation);
    this.#leaving.delete(record);
  }

  #tellPolicy({ names }: Registration): void {
    if (isContribution(names)) this.kernel.security.changed();
  }
}

function assertRegistered({ state, id, names }: Registration): void {
  if (state !== 'registered')
    throw new IllegalStateException(`Service ${id} (${names.join(', ')}) has been unregistered.`);
}
