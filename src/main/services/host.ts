import type { Bundle, BundleContext, Permission, Properties } from '../../api';

/** JSON values under string keys. A write is durable when it returns. */
export interface Documents<T> {
  get(key: string): T | undefined;
  /** In the order first written. */
  entries(): [string, T][];
  set(key: string, value: T): void;
  delete(key: string): void;
}

export interface Clock {
  now(): number;
  /** Runs `task` once, as the framework, unless cancelled or the runtime has stopped. Returns what cancels it. */
  after(ms: number, task: () => void): () => void;
}

/** What a built-in service gets beside the bundle API. Tests give it a clock of their own. */
export interface ServiceHost {
  /** The system bundle's. */
  readonly context: BundleContext;
  readonly clock: Clock;
  /** Throws SecurityException unless every bundle on the call chain has the permission. */
  check(permission: Permission): void;
  /** The same question without an exception or a recorded denial, for lists that leave things out. */
  allows(permission: Permission): boolean;
  /** Whether one bundle has the permission, whoever calls. */
  holds(bundle: Bundle, permission: Permission): boolean;
  /** Runs a bundle's callback with that bundle alone on the call chain. Nothing of a bundle may be called otherwise. */
  callAs<T>(bundle: Bundle, code: () => T): T;
  /** Runs the service's own work with no bundle on the call chain. */
  privileged<T>(code: () => T): T;
  /** Whether an object is one of the framework's, such as a Bundle, which runs no bundle's code and never changes. */
  isFixed(value: object): boolean;
  /** Reports a bundle's fault as a framework ERROR event, which reaches the log. */
  report(bundle: Bundle, error: unknown): void;
  /** A copy of what a bundle threw, which can be read without running its code. Make it within `callAs`. */
  inert(error: unknown): unknown;
  /** Posts through Event Admin, as the framework. */
  post(topic: string, properties: Properties): void;
  documents<T>(collection: string): Documents<T>;
  /** Makes the writes of a synchronous function one transaction. */
  transaction<T>(work: () => T): T;
  /** `release` runs when the framework stops, after its bundles and while the storage is open. */
  own(release: () => void): void;
}
