import type { BundleContent, BundleForm } from '../content/artifact';
import type { Capability, Revision } from '../module/revision';

export type ConsoleLevel = 'error' | 'warn' | 'info' | 'debug' | 'trace';

export interface CodeRoot {
  readonly revision: Revision;
  readonly form: BundleForm;
  readonly content: BundleContent;
}

/**
 * All that the sandbox knows of one resolved bundle: OSGi's class loader, less the loading.
 * Its identity stays the same until the bundle is unresolved.
 */
export interface ModuleSpace {
  readonly revision: Revision;
  /** The host's content, then that of each fragment. */
  roots(): readonly CodeRoot[];
  /**
   * The exporters through which the bundle sees a package, in search order; `space` may be this one.
   * With `dynamic`, a package that has none is tried as a dynamic import.
   */
  findPackage(name: string, dynamic: boolean): readonly { space: ModuleSpace; capability: Capability }[];
  /** Tells the kernel that a module of the package is about to be used, which may activate a lazy bundle. */
  noteUse(packageName: string): void;
  /**
   * Ties a timer or the like to the bundle that it works for, whose stop calls `release`: at once, if it has
   * stopped already. Call the returned function when the resource ends by itself.
   */
  own(release: () => void): () => void;
  /** Runs a callback of the bundle, such as a timer's. What it throws or rejects with becomes a framework event. */
  runCallback(callback: () => unknown): void;
  log(level: ConsoleLevel, message: string): void;
}

export type ModuleNamespace = Readonly<Record<string, unknown>>;

/** Runs bundles' code. One serves one framework. */
export interface CodeLoader {
  /** Loads the module that Bundle-Activator names, by its path in the bundle. */
  loadEntry(space: ModuleSpace, path: string): Promise<ModuleNamespace>;
  /** Imports a specifier as a module at the bundle's root would. */
  loadModule(space: ModuleSpace, specifier: string): Promise<ModuleNamespace>;
}

/** Keeps compiled modules between runs, under a hash of their source and of the compiler's version. */
export interface CompileCache {
  get(key: string): string | undefined;
  set(key: string, compiled: string): void;
}
