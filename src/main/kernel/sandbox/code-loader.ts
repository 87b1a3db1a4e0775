import type { Permission } from '../../../api';
import type { BundleContent, BundleForm } from '../content/artifact';
import type { Capability, Revision } from '../module/revision';
import type { ExportGuard } from '../security/exports/guard';
import type { FilePolicy } from '../security/file-policy';
import type { Outgoing } from '../security/network-policy';

export type ConsoleLevel = 'error' | 'warn' | 'info' | 'debug' | 'trace';

export interface CodeRoot {
  readonly revision: Revision;
  readonly form: BundleForm;
  readonly content: BundleContent;
}

/** The sandbox's way to the policy, for one bundle's code. That bundle is checked along with the call chain. */
export interface Guard {
  /** Tells that a compartment is made. Gives the tag that the name of each script in it must end with, after a `#`. */
  open(): string;
  /** Tells that code of the host, or of one of its fragments, is loaded into the compartment. */
  admit(revision: Revision): void;
  /** Tells that the bundle imports a module of another. */
  uses(exporter: Revision): void;
  readonly exports: Pick<ExportGuard, 'guard' | 'guardClasses' | 'seen' | 'foresee' | 'target'>;
  /** Tells that another bundle has imported the classes with these prototypes. */
  share(prototypes: readonly object[], importer: Revision): void;
  check(permission: Permission): void;
  privileged<T>(action: () => T): T;
  /** Prepares a callback, such as a timer's, to run for the present call chain. What it throws becomes a framework event. */
  putOff(callback: () => unknown): () => void;
  files(): FilePolicy;
  /** It is made if need be. */
  dataFolder(): string;
  fetch(url: string, request: Outgoing): Promise<{ response: Response; redirected: boolean }>;
  /** An environment variable. One that may not be read seems unset. */
  variable(name: string): string | undefined;
  /** The names of those that may be read. */
  variables(): string[];
}

/**
 * All that the sandbox knows of one resolved bundle: OSGi's class loader, less the loading.
 * Its identity stays the same until the bundle is unresolved.
 */
export interface ModuleSpace {
  readonly revision: Revision;
  readonly guard: Guard;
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
  /** The entry goes when the bundle that it came from is updated or uninstalled. */
  set(key: string, compiled: string, bundleId?: number): void;
}
