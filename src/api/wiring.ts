import type { Bundle, BundleEntry } from './bundle';
import type { Version } from './version';

/** A manifest's `Long` is a bigint, and its `Double` a number. */
export type AttributeScalar = string | Version | bigint | number;
export type AttributeValue = AttributeScalar | readonly AttributeScalar[];
export type Attributes = Readonly<Record<string, AttributeValue>>;
export type Directives = Readonly<Record<string, string>>;

/** One version of a bundle's content: each update makes a new one (Core 6.4). */
export interface BundleRevision {
  readonly bundle: Bundle;
  readonly symbolicName: string | undefined;
  readonly version: Version;
  readonly isFragment: boolean;
  getDeclaredCapabilities(namespace?: string): BundleCapability[];
  getDeclaredRequirements(namespace?: string): BundleRequirement[];
  getWiring(): BundleWiring | undefined;
}

export interface BundleCapability {
  readonly revision: BundleRevision;
  readonly namespace: string;
  readonly attributes: Attributes;
  readonly directives: Directives;
}

export interface BundleRequirement {
  readonly revision: BundleRevision;
  readonly namespace: string;
  readonly attributes: Attributes;
  readonly directives: Directives;
  matches(capability: BundleCapability): boolean;
}

export interface BundleWire {
  readonly capability: BundleCapability;
  readonly requirement: BundleRequirement;
  /** The host, where a fragment declared the capability. Likewise `requirer`. */
  readonly provider: BundleRevision;
  readonly requirer: BundleRevision;
  getProviderWiring(): BundleWiring | undefined;
  getRequirerWiring(): BundleWiring | undefined;
}

/** How a revision is resolved. Once it is no longer in use, its lists are empty. */
export interface BundleWiring {
  readonly bundle: Bundle;
  readonly revision: BundleRevision;
  isCurrent(): boolean;
  isInUse(): boolean;
  getCapabilities(namespace?: string): BundleCapability[];
  getRequirements(namespace?: string): BundleRequirement[];
  getProvidedWires(namespace?: string): BundleWire[];
  getRequiredWires(namespace?: string): BundleWire[];
  findEntries(path: string, filePattern?: string, recurse?: boolean): BundleEntry[];
  /** The names of the resources that its wires and content make visible. `local` leaves out imported ones. */
  listResources(path: string, filePattern?: string, options?: { recurse?: boolean; local?: boolean }): string[];
}

export interface FrameworkWiring {
  /** Tries all unresolved bundles by default. True if all that were asked for are resolved afterwards. */
  resolveBundles(bundles?: readonly Bundle[]): Promise<boolean>;
  /** Rewires the given bundles and their dependents; by default, those whose removal is pending. */
  refreshBundles(bundles?: readonly Bundle[]): Promise<void>;
  getRemovalPendingBundles(): Bundle[];
  getDependencyClosure(bundles: readonly Bundle[]): Bundle[];
  /** The declared capabilities that match, whether their bundles are resolved or not. */
  findProviders(namespace: string, filter?: string): BundleCapability[];
}
