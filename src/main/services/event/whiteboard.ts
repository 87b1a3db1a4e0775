import { type Bundle, type BundleContext, type ServiceName, type ServiceReference, ServiceTracker } from '../../../api';
import type { ServiceHost } from '../host';

/** A service that a bundle has registered for a built-in service to call. */
export interface Offer<S extends object> {
  readonly id: number;
  readonly reference: ServiceReference<S>;
  readonly service: S;
  readonly bundle: Bundle;
  readonly context: BundleContext;
}

export interface Taken {
  modified?(): void;
  close(): void;
}

/** A service property that may be one value or a list. */
export const listOf = (value: unknown): unknown[] => (value === undefined ? [] : [value].flat());

/** Follows the services of a name until the framework stops. The callbacks run as the framework. */
export function whiteboard<S extends object, T extends Taken>(
  host: ServiceHost,
  name: ServiceName<S>,
  take: (offer: Offer<S>) => T,
): ServiceTracker<S, T> {
  const tracker = new ServiceTracker<S, T>(host.context, name, {
    addingService: (reference) =>
      host.privileged(() => {
        const service = host.context.getService(reference);
        const bundle = reference.getBundle();
        const context = bundle?.getBundleContext();
        const id = reference.getProperty('service.id') as number;
        return service && bundle && context && take({ id, reference, service, bundle, context });
      }),
    modifiedService: (_, taken) => host.privileged(() => taken.modified?.()),
    // The framework releases the service object when it is unregistered, or when it stops.
    removedService: (_, taken) => host.privileged(() => taken.close()),
  });
  host.own(() => tracker.close());
  return tracker.open(true);
}
