import type { Bundle, BundleContext, BundleInput } from './bundle';
import type { BundleEvent, ServiceEvent } from './events';
import { serviceKey, type ServiceReference } from './service';
import type { BundleCapability, BundleRequirement, BundleRevision } from './wiring';

// Hooks are services. They are called synchronously, highest ranking first.

/** A collection that a hook may take from but not add to. */
export interface Shrinkable<T> extends Iterable<T> {
  readonly size: number;
  has(item: T): boolean;
  /** In a resolver hook, `reason` reaches the diagnosis, where it follows "hidden by". */
  delete(item: T, reason?: string): boolean;
  /** Removes the items for which `keep` is false. */
  retain(keep: (item: T) => boolean): void;
  clear(): void;
  /** Always throws UnsupportedOperationException. */
  add(item: T): never;
}

/** Lives for one resolve. It may not start another. */
export interface ResolverHook {
  filterResolvable?(candidates: Shrinkable<BundleRevision>): void;
  /** Both are `osgi.identity` capabilities. Removing one lets `singleton` resolve beside it. */
  filterSingletonCollisions?(singleton: BundleCapability, collisions: Shrinkable<BundleCapability>): void;
  filterMatches?(requirement: BundleRequirement, candidates: Shrinkable<BundleCapability>): void;
  end?(): void;
}

export interface ResolverHookFactory {
  /** Returns nothing to stay out of this resolve. */
  begin(triggers: readonly BundleRevision[]): ResolverHook | undefined;
}
export const ResolverHookFactory = serviceKey<ResolverHookFactory>(
  'org.osgi.framework.hooks.resolver.ResolverHookFactory',
);

/** Hides bundles from `context`. The system bundle sees them all the same. */
export interface BundleFindHook {
  find(context: BundleContext, bundles: Shrinkable<Bundle>): void;
}
export const BundleFindHook = serviceKey<BundleFindHook>('org.osgi.framework.hooks.bundle.FindHook');

/** Hides a bundle event from the listeners of some contexts. */
export interface BundleEventHook {
  event(event: BundleEvent, contexts: Shrinkable<BundleContext>): void;
}
export const BundleEventHook = serviceKey<BundleEventHook>('org.osgi.framework.hooks.bundle.EventHook');

/** Lets bundles share a name and version, while `org.osgi.framework.bsnversion` is `managed`. */
export interface BundleCollisionHook {
  /** `target` is the installing bundle, or the one being updated. */
  filterCollisions(operation: 'INSTALLING' | 'UPDATING', target: Bundle, collisions: Shrinkable<Bundle>): void;
}
export const BundleCollisionHook = serviceKey<BundleCollisionHook>('org.osgi.framework.hooks.bundle.CollisionHook');

/** Sees a new bundle before anyone else, and refuses it by throwing. The candidate can be read, but not run. */
export interface BundleInstallHook {
  install(origin: BundleContext, candidate: Bundle): void;
}
export const BundleInstallHook = serviceKey<BundleInstallHook>('mortise.hooks.bundle.InstallHook');

/** Hides services from a lookup. */
export interface ServiceFindHook {
  find(
    context: BundleContext,
    name: string | undefined,
    filter: string | undefined,
    allServices: boolean,
    references: Shrinkable<ServiceReference>,
  ): void;
}
export const ServiceFindHook = serviceKey<ServiceFindHook>('org.osgi.framework.hooks.service.FindHook');

export interface ListenerInfo {
  readonly context: BundleContext;
  readonly filter: string | undefined;
  isRemoved(): boolean;
}

/** Hides a service event from some listeners. */
export interface ServiceEventListenerHook {
  event(event: ServiceEvent, listeners: Shrinkable<ListenerInfo>): void;
}
export const ServiceEventListenerHook = serviceKey<ServiceEventListenerHook>(
  'org.osgi.framework.hooks.service.EventListenerHook',
);

/** Learns what bundles listen for. On registration it is told of the present listeners. */
export interface ServiceListenerHook {
  added?(listeners: readonly ListenerInfo[]): void;
  removed?(listeners: readonly ListenerInfo[]): void;
}
export const ServiceListenerHook = serviceKey<ServiceListenerHook>('org.osgi.framework.hooks.service.ListenerHook');

/** Reads bundles from the URL schemes in its `url.handler.protocol` property. The URL comes without its `#` part. */
export interface URLStreamHandlerService {
  open(url: string): BundleInput | Promise<BundleInput>;
}
export const URLStreamHandlerService = serviceKey<URLStreamHandlerService>(
  'org.osgi.service.url.URLStreamHandlerService',
);
