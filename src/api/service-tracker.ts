import type { BundleContext } from './bundle';
import { IllegalStateException } from './errors';
import type { ServiceEvent } from './events';
import { Filter } from './filter';
import { sealClass } from './seal';
import type { ServiceName, ServiceReference } from './service';
import { Tracked } from './tracked';

export interface ServiceTrackerCustomizer<S extends object, T> {
  /** Gives what to keep for the service, or nothing to leave it untracked. By default, the service object. */
  addingService?(reference: ServiceReference<S>): T | undefined;
  modifiedService?(reference: ServiceReference<S>, tracked: T): void;
  /** The tracker ungets the service afterwards, unless `addingService` was yours. */
  removedService?(reference: ServiceReference<S>, tracked: T): void;
}

/** Follows the services of a name, or those that match a filter, as they come and go (Core 701). */
export class ServiceTracker<S extends object = object, T = S> implements Disposable {
  readonly #context: BundleContext;
  readonly #filter: Filter;
  readonly #customizer: ServiceTrackerCustomizer<S, T>;
  readonly #waiting = new Set<(service: T | undefined) => void>();
  #open: { tracked: Tracked<ServiceReference<S>, T, ServiceEvent>; listener: Disposable } | undefined;

  constructor(
    context: BundleContext,
    target: ServiceName<S> | Filter,
    customizer: ServiceTrackerCustomizer<S, T> = {},
  ) {
    this.#context = context;
    this.#filter = typeof target === 'string' ? Filter.parse(`(objectClass=${Filter.escape(target)})`) : target;
    this.#customizer = customizer;
  }

  /** `all` also tracks services from other class spaces. */
  open(all = false): this {
    if (this.#open) return this;
    const context = this.#context;
    const tracked = new Tracked<ServiceReference<S>, T, ServiceEvent>({
      add: (reference) => this.#add(reference),
      modify: (reference, value) => this.#customizer.modifiedService?.(reference, value),
      remove: (reference, value) => this.#remove(reference, value),
    });
    const onEvent = (event: ServiceEvent): void => {
      const reference = event.reference as ServiceReference<S>;
      if (event.type === 'REGISTERED' || event.type === 'MODIFIED') tracked.track(reference, event);
      else tracked.untrack(reference, event);
      this.#wake();
    };
    this.#open = { tracked, listener: context.addServiceListener(onEvent, this.#filter, { all }) };
    tracked.trackInitial(
      all
        ? context.getAllServiceReferences<S>(undefined, this.#filter)
        : context.getServiceReferences<S>(undefined, this.#filter),
    );
    return this;
  }

  close(): void {
    const open = this.#open;
    this.#open = undefined;
    open?.listener[Symbol.dispose]();
    open?.tracked.close();
    this.#wake();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  /** Best first. */
  getServiceReferences(): ServiceReference<S>[] {
    return [...(this.#open?.tracked.values.keys() ?? [])].sort((a, b) => b.compareTo(a));
  }

  getServiceReference(): ServiceReference<S> | undefined {
    return this.getServiceReferences()[0];
  }

  /** By default, that of the best reference. */
  getService(reference: ServiceReference<S> | undefined = this.getServiceReference()): T | undefined {
    return reference && this.#open?.tracked.values.get(reference);
  }

  getServices(): T[] {
    return [...this.getTracked().values()];
  }

  getTracked(): Map<ServiceReference<S>, T> {
    return new Map(this.getServiceReferences().map((reference) => [reference, this.getService(reference) as T]));
  }

  /** Settles with the best service once there is one, or with nothing when the time is up or the tracker closes. */
  waitForService(timeoutMs = 0): Promise<T | undefined> {
    if (!this.#open || this.size() > 0) return Promise.resolve(this.getService());
    return new Promise((resolve) => {
      const finish = (service: T | undefined): void => {
        clearTimeout(timer);
        this.#waiting.delete(finish);
        resolve(service);
      };
      const timer = timeoutMs > 0 ? setTimeout(() => finish(undefined), timeoutMs) : undefined;
      this.#waiting.add(finish);
    });
  }

  remove(reference: ServiceReference<S>): void {
    this.#open?.tracked.untrack(reference);
  }

  size(): number {
    return this.#open?.tracked.values.size ?? 0;
  }

  /** Rises with each change. It is -1 while the tracker is closed. */
  getTrackingCount(): number {
    return this.#open?.tracked.count ?? -1;
  }

  #add(reference: ServiceReference<S>): T | undefined {
    const customizer = this.#customizer;
    return customizer.addingService ? customizer.addingService(reference) : (this.#context.getService(reference) as T);
  }

  #remove(reference: ServiceReference<S>, value: T): void {
    this.#customizer.removedService?.(reference, value);
    if (this.#customizer.addingService) return;
    try {
      this.#context.ungetService(reference);
    } catch (error) {
      // The bundle has stopped, which released the service.
      if (!(error instanceof IllegalStateException)) throw error;
    }
  }

  #wake(): void {
    if (this.#waiting.size === 0 || (this.#open && this.size() === 0)) return;
    for (const finish of [...this.#waiting]) finish(this.getService());
  }
}
sealClass(ServiceTracker);
