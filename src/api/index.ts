// The package `mortise` as bundles see it. Everything here is a promise to their authors.
export type * from './bundle';
export { BundleTracker, type BundleTrackerCustomizer } from './bundle-tracker';
export {
  BundleException,
  type BundleExceptionType,
  IllegalArgumentException,
  IllegalStateException,
  InvalidSyntaxException,
  ModuleNotFoundException,
  MortiseError,
  SecurityException,
  ServiceException,
  type ServiceExceptionType,
  UnsupportedOperationException,
} from './errors';
export type * from './events';
export { Filter, type Properties } from './filter';
export * from './hooks';
export { Namespace } from './namespaces';
export * from './permissions';
export * from './service';
export { ServiceTracker, type ServiceTrackerCustomizer } from './service-tracker';
export { Version } from './version';
export { VersionRange } from './version-range';
export type * from './wiring';
export * from './regions';
export * from './security';
export * from './event';
export * from './logging';
export * from './config';
export * from './user';
export * from './wire';
export * from './monitor';
export * from './deployment';
export * from './remote';
export * from './shell';
