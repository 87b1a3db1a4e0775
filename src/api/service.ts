import type { Bundle } from './bundle';
import type { Properties } from './filter';

declare const serviceType: unique symbol;

/** A service's name, such as `com.acme.Greeter`. Any string will do; one from `serviceKey` also carries the type. */
export type ServiceName<S extends object = object> = string & { readonly [serviceType]?: S };

export function serviceKey<S extends object>(name: string): ServiceName<S> {
  return name;
}

export interface ServiceReference<S extends object = object> {
  readonly [serviceType]?: S;
  /** Keys are compared without regard to case. Properties stay readable after the service is gone. */
  getProperty(key: string): unknown;
  getPropertyKeys(): string[];
  getProperties(): Properties;
  /** The registrant, until the service is unregistered. */
  getBundle(): Bundle | undefined;
  getUsingBundles(): Bundle[];
  /** Whether `bundle` and the registrant get the package of `name` from the same source. */
  isAssignableTo(bundle: Bundle, name: string): boolean;
  /** Positive where this one is preferred: higher ranking, then lower id. */
  compareTo(other: ServiceReference): number;
}

/** Disposing unregisters, and is harmless if that has happened already. */
export interface ServiceRegistration<S extends object = object> extends Disposable {
  getReference(): ServiceReference<S>;
  setProperties(properties?: Properties): void;
  unregister(): void;
}

export interface ServiceFactory<S extends object = object> {
  getService(bundle: Bundle, registration: ServiceRegistration<S>): S;
  ungetService?(bundle: Bundle, registration: ServiceRegistration<S>, service: S): void;
}

export interface PrototypeServiceFactory<S extends object = object> extends ServiceFactory<S> {
  readonly scope: 'prototype';
}

export interface ServiceObjects<S extends object = object> {
  getService(): S | undefined;
  ungetService(service: S): void;
  getServiceReference(): ServiceReference<S>;
}
