import type { BundleListener, FrameworkEvent, FrameworkListener, ServiceListener } from './events';
import type { Filter, Properties } from './filter';
import type { Permission } from './permissions';
import type { SignerCertificate } from './security';
import type {
  PrototypeServiceFactory,
  ServiceFactory,
  ServiceName,
  ServiceObjects,
  ServiceReference,
  ServiceRegistration,
} from './service';
import type { Version } from './version';
import type { BundleRevision, BundleWiring, FrameworkWiring } from './wiring';

export type BundleState = 'INSTALLED' | 'RESOLVED' | 'STARTING' | 'ACTIVE' | 'STOPPING' | 'UNINSTALLED';

/** A bundle's bytes. A stream is always closed by the call that takes it. */
export type BundleInput = Uint8Array | AsyncIterable<Uint8Array>;

/** Manifest headers. Names are compared without regard to case. */
export interface Headers extends Iterable<readonly [name: string, value: string]> {
  get(name: string): string | undefined;
}

/** A file or folder in a bundle. It stands where Java has an entry's URL. */
export interface BundleEntry {
  /** The bundle that holds it, which may be a fragment or an exporter. */
  readonly bundle: Bundle;
  /** Without a leading slash. A folder's path ends in one. */
  readonly path: string;
  readonly url: string;
  bytes(): Uint8Array;
  text(): string;
}

export interface StartOptions {
  /** Leaves the persistent autostart setting as it is. */
  readonly transient?: boolean;
  /** Honours `Bundle-ActivationPolicy: lazy`. */
  readonly activationPolicy?: boolean;
}

export interface StopOptions {
  readonly transient?: boolean;
}

/** The exports of the module that `Bundle-Activator` names. */
export interface BundleActivator {
  start(context: BundleContext): void | Promise<void>;
  stop?(context: BundleContext): void | Promise<void>;
}

export interface BundleStartLevel {
  getStartLevel(): number;
  /** Settles once the bundle has been started or stopped to suit the new level. */
  setStartLevel(level: number): Promise<void>;
  isPersistentlyStarted(): boolean;
  isActivationPolicyUsed(): boolean;
}

export interface FrameworkStartLevel {
  getStartLevel(): number;
  /** Settles once the level is reached. */
  setStartLevel(level: number): Promise<void>;
  getInitialBundleStartLevel(): number;
  setInitialBundleStartLevel(level: number): void;
}

/** What `Bundle.adapt` gives for each name. */
export interface Adaptations {
  BundleContext: BundleContext | undefined;
  BundleRevision: BundleRevision | undefined;
  /** The current revision, then older ones that are still in use. */
  BundleRevisions: BundleRevision[];
  BundleWiring: BundleWiring | undefined;
  BundleStartLevel: BundleStartLevel;
  /** Only the system bundle adapts to this and the following. */
  FrameworkStartLevel: FrameworkStartLevel | undefined;
  FrameworkWiring: FrameworkWiring | undefined;
}

export interface Bundle {
  getBundleId(): number;
  getLocation(): string;
  /** A plain JAR from before OSGi R4 has none. */
  getSymbolicName(): string | undefined;
  getVersion(): Version;
  getState(): BundleState;
  /** When it was last installed, updated or uninstalled, in milliseconds since 1970. */
  getLastModified(): number;
  /** Localized for `locale` (such as `de_CH`), or the default locale. The empty string gives the raw values. */
  getHeaders(locale?: string): Headers;
  getBundleContext(): BundleContext | undefined;

  start(options?: StartOptions): Promise<void>;
  stop(options?: StopOptions): Promise<void>;
  /** Without `input`, reads `Bundle-UpdateLocation` or else the bundle's own location. */
  update(input?: BundleInput): Promise<void>;
  uninstall(): Promise<void>;

  getEntry(path: string): BundleEntry | undefined;
  getEntryPaths(path: string): string[];
  /** Searches the bundle and then its attached fragments. `filePattern` may hold `*`. */
  findEntries(path: string, filePattern?: string, recurse?: boolean): BundleEntry[];
  /** Looks a resource up through the bundle's wires. */
  getResource(name: string): BundleEntry | undefined;
  getResources(name: string): BundleEntry[];
  /** OSGi's `loadClass`: imports a module as the bundle's own code would. */
  loadModule(specifier: string): Promise<Readonly<Record<string, unknown>>>;
  /** The path of `name` in the bundle's private, persistent folder. A fragment has none. */
  getDataFile(name?: string): string | undefined;

  getRegisteredServices(): ServiceReference[];
  getServicesInUse(): ServiceReference[];

  adapt<K extends keyof Adaptations>(type: K): Adaptations[K];
  /** Whether the policy grants it to this bundle, whoever asks. */
  hasPermission(permission: Permission): boolean;
  /** A chain for each signer, which starts with its own certificate. A trusted chain ends with a trusted one. */
  getSignerCertificates(which: 'all' | 'trusted'): SignerCertificate[][];
  compareTo(other: Bundle): number;
}

/** A started bundle's door to the framework. Whatever is added through it is released when the bundle stops. */
export interface BundleContext {
  getProperty(key: string): string | undefined;
  getBundle(): Bundle;
  getBundle(idOrLocation: number | string): Bundle | undefined;
  getBundles(): Bundle[];
  /** Without `input`, `location` is read as a URL or a path. */
  installBundle(location: string, input?: BundleInput): Promise<Bundle>;
  getDataFile(name?: string): string | undefined;
  createFilter(text: string): Filter;

  registerService<S extends object>(
    names: ServiceName<S> | readonly ServiceName[],
    service: S,
    properties?: Properties,
  ): ServiceRegistration<S>;
  /** Gives each bundle its own service object, or with `scope: 'prototype'` as many as it asks for. */
  registerServiceFactory<S extends object>(
    names: ServiceName<S> | readonly ServiceName[],
    factory: ServiceFactory<S> | PrototypeServiceFactory<S>,
    properties?: Properties,
  ): ServiceRegistration<S>;
  /** The best match: highest ranking, then lowest id. */
  getServiceReference<S extends object>(
    name: ServiceName<S>,
    filter?: string | Filter,
  ): ServiceReference<S> | undefined;
  /** Best first. Leaves out services whose package this bundle gets from another source than their registrant. */
  getServiceReferences<S extends object>(name?: ServiceName<S>, filter?: string | Filter): ServiceReference<S>[];
  getAllServiceReferences<S extends object>(name?: ServiceName<S>, filter?: string | Filter): ServiceReference<S>[];
  getService<S extends object>(reference: ServiceReference<S>): S | undefined;
  ungetService(reference: ServiceReference): boolean;
  getServiceObjects<S extends object>(reference: ServiceReference<S>): ServiceObjects<S> | undefined;

  /** Called synchronously. `all` also reports services from other class spaces. */
  addServiceListener(listener: ServiceListener, filter?: string | Filter, options?: { all?: boolean }): Disposable;
  removeServiceListener(listener: ServiceListener): void;
  /** Only a synchronous listener hears STARTING, STOPPING and LAZY_ACTIVATION. */
  addBundleListener(listener: BundleListener, options?: { synchronous?: boolean }): Disposable;
  removeBundleListener(listener: BundleListener): void;
  addFrameworkListener(listener: FrameworkListener): Disposable;
  removeFrameworkListener(listener: FrameworkListener): void;
}

/** The system bundle, as its embedder holds it (Core 4.2). */
export interface Framework extends Bundle {
  /** Opens the storage and makes the context valid, but starts no bundle. */
  init(...listeners: FrameworkListener[]): Promise<void>;
  /** Settles with the reason: STOPPED, STOPPED_UPDATE, ERROR or WAIT_TIMEDOUT. A timeout of 0 waits for ever. */
  waitForStop(timeoutMs?: number): Promise<FrameworkEvent>;
}
