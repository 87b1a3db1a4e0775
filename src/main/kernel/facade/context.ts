import {
  type Bundle,
  type BundleContext,
  type BundleInput,
  type BundleListener,
  Filter,
  type FrameworkListener,
  IllegalArgumentException,
  IllegalStateException,
  type Properties,
  PropertyPermission,
  type PrototypeServiceFactory,
  type ServiceFactory,
  type ServiceListener,
  type ServiceName,
  type ServiceObjects,
  type ServiceReference,
  type ServiceRegistration,
} from '../../../api';
import { sealClass } from '../../../api/seal';
import { closeInput } from '../content';
import type { Kernel } from '../kernel';
import { dataFile } from '../lifecycle/data-area';
import type { Activation } from '../lifecycle/record';
import { frameworkProperty } from '../properties';
import type { Provision, Registration } from '../registry/registration';
import { isObject } from '../security/crossing';

/** A Filter is parsed again from its text, since a look-alike could hold anything. */
function filterOf(filter: string | Filter | undefined): Filter | undefined {
  return filter === undefined || filter === null ? undefined : Filter.parse(String(filter));
}

/** One that reads as a filter could not be named in a permission. */
const isServiceName = (name: string): boolean => /^[^\s(]/.test(name);

function checkedNames(names: unknown): string[] {
  const list: unknown[] = Array.isArray(names) ? [...names] : [names];
  if (list.length > 0 && list.every((name) => typeof name === 'string' && isServiceName(name)))
    return [...new Set(list as string[])];
  throw new IllegalArgumentException('A service needs a name, or a list of names.', {
    remedy: "Call it like registerService('com.acme.Greeter', greeter).",
  });
}

function checkedListener<L>(listener: L): L {
  if (typeof listener !== 'function') throw new IllegalArgumentException('A listener must be a function.');
  return listener;
}

export class ContextFacade implements BundleContext {
  readonly #kernel: Kernel;
  readonly #activation: Activation;
  readonly #builtIn: boolean;

  /** Built-in services copy what they are given and enter bundles by themselves, so they get objects as they are. */
  constructor(kernel: Kernel, activation: Activation, user?: 'built-in') {
    this.#builtIn = user === 'built-in';
    this.#kernel = kernel;
    this.#activation = activation;
    Object.freeze(this);
  }

  getProperty(key: string): string | undefined {
    const name = `${key}`;
    if (name !== '')
      this.#kernel.security.check(new PropertyPermission(name, 'read'), this.#activation.record.generation);
    return frameworkProperty(this.#kernel, name);
  }

  getBundle(): Bundle;
  getBundle(idOrLocation: number | string): Bundle | undefined;
  getBundle(idOrLocation?: number | string): Bundle | undefined {
    const { table, installer } = this.#kernel;
    if (idOrLocation === undefined) return this.#valid.record.bundle;
    // As OSGi has it, find hooks are not asked about a location.
    if (typeof idOrLocation === 'string') return table.at(idOrLocation)?.bundle;
    const record = table.get(idOrLocation);
    return record && installer.visibleTo(this.#valid, [record])[0]?.bundle;
  }

  getBundles(): Bundle[] {
    return this.#kernel.installer.visibleTo(this.#valid, this.#kernel.table.all()).map(({ bundle }) => bundle);
  }

  async installBundle(location: string, input?: BundleInput): Promise<Bundle> {
    if (input && this.#activation.scope.closed) await closeInput(input);
    return (await this.#kernel.installer.install(this.#valid, location, input)).bundle;
  }

  getDataFile(name?: string): string | undefined {
    return dataFile(this.#kernel, this.#valid.record, name);
  }

  createFilter(text: string): Filter {
    return Filter.parse(text);
  }

  registerService<S extends object>(
    names: ServiceName<S> | readonly ServiceName[],
    service: S,
    properties?: Properties,
  ): ServiceRegistration<S> {
    if (!isObject(service)) throw new IllegalArgumentException('A service must be an object or a function.');
    return this.#register(names, { scope: 'singleton', service }, properties);
  }

  registerServiceFactory<S extends object>(
    names: ServiceName<S> | readonly ServiceName[],
    factory: ServiceFactory<S> | PrototypeServiceFactory<S>,
    properties?: Properties,
  ): ServiceRegistration<S> {
    if (typeof factory?.getService !== 'function')
      throw new IllegalArgumentException('A service factory needs a getService method.');
    const scope = 'scope' in factory && factory.scope === 'prototype' ? 'prototype' : 'bundle';
    return this.#register(names, { scope, factory }, properties);
  }

  getServiceReference<S extends object>(
    name: ServiceName<S>,
    filter?: string | Filter,
  ): ServiceReference<S> | undefined {
    return this.getServiceReferences(name, filter)[0];
  }

  getServiceReferences<S extends object>(name?: ServiceName<S>, filter?: string | Filter): ServiceReference<S>[] {
    return this.#find(name, filter, false);
  }

  getAllServiceReferences<S extends object>(name?: ServiceName<S>, filter?: string | Filter): ServiceReference<S>[] {
    return this.#find(name, filter, true);
  }

  getService<S extends object>(reference: ServiceReference<S>): S | undefined {
    const { registry } = this.#kernel;
    const { record } = this.#valid;
    const registration = registry.registrationOf(reference);
    this.#kernel.servicePolicy.checkGet(record, registration);
    const service = registry.mayAcquire(record) ? registration.acquire(record) : undefined;
    return this.#handOver<S>(service, registration);
  }

  ungetService(reference: ServiceReference): boolean {
    return this.#kernel.registry.registrationOf(reference).release(this.#valid.record);
  }

  getServiceObjects<S extends object>(reference: ServiceReference<S>): ServiceObjects<S> | undefined {
    const { registry } = this.#kernel;
    const { record } = this.#valid;
    const registration = registry.registrationOf(reference);
    this.#kernel.servicePolicy.checkGet(record, registration);
    if (registration.state === 'unregistered') return undefined;
    return Object.freeze({
      getService: () => {
        this.#kernel.servicePolicy.checkGet(this.#valid.record, registration);
        const service = registry.mayAcquire(record) ? registration.acquireObject(record) : undefined;
        return this.#handOver<S>(service, registration);
      },
      ungetService: (service: S) => registration.releaseObject(this.#valid.record, service),
      getServiceReference: () => reference,
    });
  }

  addServiceListener(listener: ServiceListener, filter?: string | Filter, options?: { all?: boolean }): Disposable {
    return this.#kernel.registry.events.add(
      this.#valid,
      checkedListener(listener),
      filterOf(filter),
      options?.all === true,
    );
  }

  removeServiceListener(listener: ServiceListener): void {
    this.#kernel.registry.events.listeners.remove(this.#valid, listener);
  }

  addBundleListener(listener: BundleListener, options?: { synchronous?: boolean }): Disposable {
    const listeners = this.#kernel.events.bundleListeners;
    const synchronous = options?.synchronous === true;
    if (synchronous) this.#checkListener();
    return listeners.disposable(listeners.add(this.#valid, checkedListener(listener), { synchronous }));
  }

  removeBundleListener(listener: BundleListener): void {
    if (this.#kernel.events.bundleListeners.find(this.#valid, listener)?.synchronous) this.#checkListener();
    this.#kernel.events.bundleListeners.remove(this.#valid, listener);
  }

  addFrameworkListener(listener: FrameworkListener): Disposable {
    const listeners = this.#kernel.events.frameworkListeners;
    return listeners.disposable(listeners.add(this.#valid, checkedListener(listener), {}));
  }

  removeFrameworkListener(listener: FrameworkListener): void {
    this.#kernel.events.frameworkListeners.remove(this.#valid, listener);
  }

  get #valid(): Activation {
    const activation = this.#activation;
    if (!activation.scope.closed) return activation;
    throw new IllegalStateException(
      `The context of ${activation.record.label} is no longer valid: the bundle has stopped.`,
      {
        remedy: 'End background work in the stop function, and use the context that the next start is given.',
      },
    );
  }

  #handOver<S>(service: object | undefined, registration: Registration): S | undefined {
    const { record } = this.#activation;
    return (this.#builtIn ? service : this.#kernel.servicePolicy.handOver(service, registration, record)) as
      S | undefined;
  }

  #checkListener(): void {
    const { record } = this.#valid;
    this.#kernel.security.checkAdmin(record, 'listener', record.generation);
  }

  #register<S extends object>(
    names: unknown,
    provision: Provision,
    properties: Properties | undefined,
  ): ServiceRegistration<S> {
    const list = checkedNames(names);
    this.#kernel.servicePolicy.checkRegister(this.#valid.record, list);
    const { handle } = this.#kernel.registry.register(
      this.#valid.record,
      list,
      { ...provision, builtIn: this.#builtIn },
      properties,
    );
    return handle as ServiceRegistration<S>;
  }

  #find<S extends object>(
    name: string | undefined,
    filter: string | Filter | undefined,
    all: boolean,
  ): ServiceReference<S>[] {
    const found = this.#kernel.registry.find(this.#valid, name ?? undefined, filterOf(filter), all);
    return found.map(({ reference }) => reference as ServiceReference<S>);
  }
}
sealClass(ContextFacade);
