import type { Bundle } from '../bundle';
import { IllegalArgumentException } from '../errors';
import { Filter, type Properties } from '../filter';
import { type AttributeLookup, matchNode } from '../filter-match';
import { Namespace } from '../namespaces';
import { sealClass } from '../seal';
import type { ServiceReference } from '../service';
import type { BundleCapability, BundleRevision } from '../wiring';

/** The filters of each namespace. One that matches is enough. */
export type SharingPolicy = Readonly<Record<string, readonly string[]>>;

/** Matches whatever it is given. */
export const ANYTHING = '(|(all=*)(!(all=*)))';

const exactly =
  (attributes: Properties): AttributeLookup =>
  (key) =>
    Object.hasOwn(attributes, key) ? attributes[key] : undefined;

function identity(namespace: string, bundle: Bundle | BundleRevision): Properties {
  const [name, version, id] =
    'getBundleId' in bundle
      ? [bundle.getSymbolicName(), bundle.getVersion(), bundle.getBundleId()]
      : [bundle.symbolicName, bundle.version, bundle.bundle.getBundleId()];
  const attributes = { [namespace]: name, 'bundle-symbolic-name': name, 'bundle-version': version };
  return namespace === RegionFilter.VISIBLE_BUNDLE_NAMESPACE ? { ...attributes, id } : attributes;
}

function checkedNamespace(namespace: string): string {
  if (typeof namespace === 'string' && namespace !== '') return namespace;
  throw new IllegalArgumentException('A filter of a region needs a namespace, such as osgi.wiring.package.');
}

/** What an edge of the region digraph lets through. */
export class RegionFilter {
  static readonly VISIBLE_PACKAGE_NAMESPACE = Namespace.PACKAGE;
  static readonly VISIBLE_REQUIRE_NAMESPACE = Namespace.BUNDLE;
  static readonly VISIBLE_HOST_NAMESPACE = Namespace.HOST;
  /** Services by their properties, and `osgi.service` capabilities. */
  static readonly VISIBLE_OSGI_SERVICE_NAMESPACE = Namespace.SERVICE;
  /** @deprecated Its filters are copied to `osgi.service`. */
  static readonly VISIBLE_SERVICE_NAMESPACE = 'org.eclipse.equinox.allow.service';
  /** Bundles, with all their services and capabilities. */
  static readonly VISIBLE_BUNDLE_NAMESPACE = 'org.eclipse.equinox.allow.bundle';
  /** Bundles, for lookup and events only. */
  static readonly VISIBLE_BUNDLE_LIFECYCLE_NAMESPACE = 'org.eclipse.equinox.allow.bundle.lifecycle';
  /** Its filters apply in every namespace, which they may ask for as VISIBLE_ALL_NAMESPACE_ATTRIBUTE. */
  static readonly VISIBLE_ALL_NAMESPACE = 'org.eclipse.equinox.allow.all';
  static readonly VISIBLE_ALL_NAMESPACE_ATTRIBUTE = 'org.eclipse.equinox.allow.all.namespace';

  readonly #filters = new Map<string, Filter[]>();

  /** Throws InvalidSyntaxException. */
  constructor(policy: SharingPolicy = {}) {
    for (const [namespace, texts] of Object.entries(policy)) {
      this.#add(checkedNamespace(namespace), texts);
      if (namespace === RegionFilter.VISIBLE_SERVICE_NAMESPACE) this.#add(Namespace.SERVICE, texts);
    }
    Object.freeze(this);
  }

  getSharingPolicy(): Record<string, string[]> {
    return Object.fromEntries([...this.#filters].map(([namespace, filters]) => [namespace, filters.map(String)]));
  }

  isAllowed(namespace: string, attributes: Properties): boolean {
    return this.#matches(namespace, exactly(attributes));
  }

  /** Whether it exposes the bundle with all that it offers. */
  allowsBundle(bundle: Bundle | BundleRevision): boolean {
    return this.#allowsIdentity(RegionFilter.VISIBLE_BUNDLE_NAMESPACE, bundle);
  }

  /** Whether the bundle can be looked up, and its events heard. */
  allowsLifecycle(bundle: Bundle): boolean {
    return this.allowsBundle(bundle) || this.#allowsIdentity(RegionFilter.VISIBLE_BUNDLE_LIFECYCLE_NAMESPACE, bundle);
  }

  allowsCapability({ namespace, attributes, revision }: BundleCapability): boolean {
    return this.isAllowed(namespace, attributes) || this.allowsBundle(revision);
  }

  allowsService(reference: ServiceReference): boolean {
    if (this.#matches(Namespace.SERVICE, (key) => reference.getProperty(key))) return true;
    const bundle = reference.getBundle();
    return bundle !== undefined && this.allowsBundle(bundle);
  }

  #allowsIdentity(namespace: string, bundle: Bundle | BundleRevision): boolean {
    const concerned = this.#filters.has(namespace) || this.#filters.has(RegionFilter.VISIBLE_ALL_NAMESPACE);
    return concerned && this.isAllowed(namespace, identity(namespace, bundle));
  }

  #matches(namespace: string, lookup: AttributeLookup): boolean {
    if (this.#filters.get(namespace)?.some(({ root }) => matchNode(root, lookup))) return true;
    const spanning = this.#filters.get(RegionFilter.VISIBLE_ALL_NAMESPACE);
    if (!spanning) return false;
    const widened: AttributeLookup = (key) =>
      key === RegionFilter.VISIBLE_ALL_NAMESPACE_ATTRIBUTE ? namespace : lookup(key);
    return spanning.some(({ root }) => matchNode(root, widened));
  }

  #add(namespace: string, texts: readonly string[]): void {
    if (!Array.isArray(texts)) throw new IllegalArgumentException(`The filters of ${namespace} must be a list.`);
    const filters = [...(this.#filters.get(namespace) ?? []), ...Array.from(texts, (text) => new Filter(String(text)))];
    const distinct = new Map(filters.map((filter) => [String(filter), filter]));
    if (distinct.size > 0) this.#filters.set(namespace, [...distinct.values()]);
  }
}
sealClass(RegionFilter);

export class RegionFilterBuilder {
  readonly #policy = new Map<string, string[]>();

  constructor() {
    Object.freeze(this);
  }

  /** Throws InvalidSyntaxException. */
  allow(namespace: string, filter: string | Filter): this {
    const text = Filter.parse(String(filter)).toString();
    this.#policy.set(checkedNamespace(namespace), [...(this.#policy.get(namespace) ?? []), text]);
    return this;
  }

  allowAll(namespace: string): this {
    this.#policy.set(checkedNamespace(namespace), [ANYTHING]);
    return this;
  }

  build(): RegionFilter {
    return new RegionFilter(Object.fromEntries(this.#policy));
  }
}
sealClass(RegionFilterBuilder);
