import {
  IllegalArgumentException,
  type Properties,
  ServiceException,
  type ServiceExceptionType,
  type ServiceFactory,
  type ServiceReference,
  type ServiceRegistration,
} from '../../../api';
import { messageOf } from '../../../api/errors';
import { ReferenceFacade, RegistrationFacade } from '../facade/service';
import type { Kernel } from '../kernel';
import type { BundleRecord } from '../lifecycle/record';
import { isObject } from '../security/crossing';
import { behind } from '../security/view';
import { ServiceProperties } from './properties';

export type Provision = { readonly builtIn?: boolean } & (
  | { readonly scope: 'singleton'; readonly service: object }
  | { readonly scope: 'bundle' | 'prototype'; readonly factory: ServiceFactory }
);

/** What one bundle holds of a service. */
interface Use {
  count: number;
  service: object | undefined;
  /** Objects of prototype scope, each with its own count. */
  readonly prototypes: Map<object, number>;
}

/** Highest ranking first, then lowest id. */
export const byRanking = (a: Registration, b: Registration): number => b.ranking - a.ranking || a.id - b.id;

/** One registered service, and who uses it (Core 5.2, 5.6 to 5.10). */
export class Registration {
  /** While `unregistering`, lookups no longer find it, but those who know it may still get it. */
  state: 'registered' | 'unregistering' | 'unregistered' = 'registered';
  properties: ServiceProperties;
  readonly reference: ServiceReference;
  readonly handle: ServiceRegistration;
  readonly #uses = new Map<BundleRecord, Use>();
  readonly #creatingFor = new Set<BundleRecord>();

  constructor(
    private readonly kernel: Kernel,
    readonly id: number,
    readonly owner: BundleRecord,
    readonly names: readonly string[],
    readonly provision: Provision,
    properties: Properties | undefined,
  ) {
    this.properties = this.complete(properties);
    this.reference = new ReferenceFacade(kernel, this);
    this.handle = new RegistrationFacade(kernel, this);
  }

  get ranking(): number {
    const ranking = this.properties.get('service.ranking');
    return Number.isInteger(ranking) ? (ranking as number) : 0;
  }

  get users(): BundleRecord[] {
    return [...this.#uses.keys()];
  }

  isUsedBy(user: BundleRecord): boolean {
    return this.#uses.has(user);
  }

  /** Adds the framework's own properties. */
  complete(properties: Properties | undefined): ServiceProperties {
    return new ServiceProperties(
      properties,
      {
        objectClass: this.names,
        'service.id': this.id,
        'service.bundleid': this.owner.id,
        'service.scope': this.provision.scope,
      },
      (value) => this.kernel.servicePolicy.publish(value, this.owner),
    );
  }

  acquire(user: BundleRecord): object | undefined {
    if (this.state === 'unregistered') return undefined;
    const service = this.#uses.get(user)?.service ?? this.#create(user);
    if (!service) return undefined;
    const use = this.#useOf(user);
    use.service = service;
    use.count++;
    return service;
  }

  release(user: BundleRecord): boolean {
    const use = this.#uses.get(user);
    const service = use?.service;
    if (!use || !service) return false;
    if (--use.count > 0) return true;
    use.service = undefined;
    this.#dispose(user, use, [service]);
    return true;
  }

  /** `ServiceObjects.getService`: a new object each time, if the scope is prototype. */
  acquireObject(user: BundleRecord): object | undefined {
    if (this.provision.scope !== 'prototype') return this.acquire(user);
    const service = this.state === 'unregistered' ? undefined : this.#create(user);
    if (!service) return undefined;
    const { prototypes } = this.#useOf(user);
    prototypes.set(service, (prototypes.get(service) ?? 0) + 1);
    return service;
  }

  releaseObject(user: BundleRecord, given: object): void {
    if (this.state === 'unregistered') return;
    const use = this.#uses.get(user);
    // A provider may itself have registered a view.
    const service = use?.service === given || use?.prototypes.has(given) ? given : behind(given);
    const count = use?.prototypes.get(service);
    if (use && count !== undefined) {
      if (count > 1) use.prototypes.set(service, count - 1);
      else if (use.prototypes.delete(service)) this.#dispose(user, use, [service]);
    } else if (use?.service === service && this.provision.scope !== 'prototype') {
      this.release(user);
    } else {
      throw new IllegalArgumentException('That object did not come from this service, or has been released already.');
    }
  }

  releaseAll(user: BundleRecord): void {
    const use = this.#uses.get(user);
    if (!use) return;
    const services = [...(use.service ? [use.service] : []), ...use.prototypes.keys()];
    use.service = undefined;
    use.prototypes.clear();
    this.#dispose(user, use, services);
  }

  #useOf(user: BundleRecord): Use {
    let use = this.#uses.get(user);
    if (!use) {
      this.#uses.set(user, (use = { count: 0, service: undefined, prototypes: new Map() }));
      this.kernel.registry.noteUse(user, this, true);
    }
    return use;
  }

  #create(user: BundleRecord): object | undefined {
    const { provision } = this;
    if (provision.scope === 'singleton') return provision.service;
    if (this.#creatingFor.has(user)) return this.#fail('FACTORY_RECURSION', 'asked for its own service');
    this.#creatingFor.add(user);
    let service: unknown;
    try {
      service = this.kernel.calls.enter(this.owner, () => provision.factory.getService(user.bundle, this.handle));
    } catch (cause) {
      return this.#threw('failed', cause);
    } finally {
      this.#creatingFor.delete(user);
    }
    if (!isObject(service)) return this.#fail('FACTORY_ERROR', 'gave no object');
    if (this.state !== 'unregistered') return service;
    this.#unget(user, service);
    return undefined;
  }

  #dispose(user: BundleRecord, use: Use, services: readonly object[]): void {
    if (!use.service && use.prototypes.size === 0) {
      this.#uses.delete(user);
      this.kernel.registry.noteUse(user, this, false);
    }
    for (const service of services) this.#unget(user, service);
  }

  #unget(user: BundleRecord, service: object): void {
    const { provision } = this;
    if (provision.scope === 'singleton') return;
    this.kernel.calls.contain(
      this.owner,
      () => provision.factory.ungetService?.(user.bundle, this.handle, service),
      (_, cause) => this.#threw('failed to release an object', cause),
    );
  }

  /** What was thrown may have getters, which are the owner's code. */
  #threw(problem: string, cause: unknown): undefined {
    const message = this.kernel.calls.enter(this.owner, () => messageOf(cause));
    return this.#fail('FACTORY_EXCEPTION', `${problem}: ${message}`, cause);
  }

  #fail(type: ServiceExceptionType, problem: string, cause?: unknown): undefined {
    const message = `The factory of service ${this.id} (${this.names.join(', ')}) in ${this.owner.label} ${problem}`;
    this.kernel.events.error(this.owner, new ServiceException(type, message, { cause }));
    return undefined;
  }
}
