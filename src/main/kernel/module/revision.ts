import type { Attributes, Directives, Filter, Version, VersionRange } from '../../../api';
import type { HeaderMap } from './headers';

/** The name that every framework answers to, beside its own. */
export const SYSTEM_BUNDLE_ALIAS = 'system.bundle';

/** What a manifest declares. It never changes; how it is resolved is its `Wiring`. */
export interface Revision {
  readonly bundleId: number;
  readonly symbolicName: string | undefined;
  readonly version: Version;
  readonly headers: HeaderMap;
  readonly isFragment: boolean;
  readonly singleton: boolean;
  readonly capabilities: readonly Capability[];
  readonly requirements: readonly Requirement[];
  /** What the manifest says that is accepted, but unlikely to be meant. Each names its header and the remedy. */
  readonly warnings?: readonly string[];
}

export interface Capability {
  readonly revision: Revision;
  readonly namespace: string;
  /** The attribute named after the namespace: a package's or bundle's name. Aliases follow the first. */
  readonly names: readonly string[];
  /** What ranks it among candidates: `version`, or `bundle-version` for bundles and hosts. */
  readonly version: Version;
  readonly attributes: Attributes;
  readonly directives: Directives;
  readonly uses: readonly string[];
  /** The attributes that a requirement must mention. */
  readonly mandatory: readonly string[];
  /** Whether the resolver considers it: `effective:=resolve`. */
  readonly effective: boolean;
}

export interface Requirement {
  readonly revision: Revision;
  readonly namespace: string;
  /** The header that declared it, for messages. */
  readonly header: string;
  /** A name that every match has, where there is one. That of a dynamic import may end in `*`. */
  readonly name: string | undefined;
  /** Set in the three wiring namespaces, which match without a filter. */
  readonly range?: VersionRange;
  /** Further attributes that a match must have, in the wiring namespaces. */
  readonly filter?: Filter;
  /** Set if the declared filter did not parse. The requirement then matches nothing. */
  readonly invalid?: { readonly message: string; readonly remedy?: string };
  readonly attributes: Attributes;
  readonly directives: Directives;
  readonly resolution: 'mandatory' | 'optional' | 'dynamic';
  /** `cardinality:=multiple`. A fragment's host requirement always is. */
  readonly multiple: boolean;
  readonly effective: boolean;
}

/** `com.acme.greeter 1.2.0`, as messages name a bundle. */
export function labelOf({ symbolicName, version, bundleId }: Revision): string {
  return symbolicName === undefined ? `bundle ${bundleId}` : `${symbolicName} ${version}`;
}
