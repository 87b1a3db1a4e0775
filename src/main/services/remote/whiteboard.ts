import type { Bundle, ServiceReference } from '../../../api';
import type { ServiceHost } from '../host';

/** A bundle's service that Remote Service Admin calls. */
export interface Party<S> {
  readonly bundle: Bundle;
  readonly service: S;
}

export function partyOf<S extends object>(host: ServiceHost, reference: ServiceReference<S>): Party<S> | undefined {
  const [bundle, service] = [reference.getBundle(), host.context.getService(reference)];
  return bundle && service && { bundle, service };
}

/** Runs a bundle's code as that bundle. What it throws or rejects with is reported, and goes no further. */
export function contained<T>(host: ServiceHost, bundle: Bundle, code: () => T): T | undefined {
  return host.callAs(bundle, () => {
    try {
      const result = code();
      if (result instanceof Promise) result.catch((error: unknown) => host.report(bundle, error));
      return result;
    } catch (error) {
      return void host.report(bundle, error);
    }
  });
}
