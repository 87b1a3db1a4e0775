import { IllegalArgumentException, InvalidSyntaxException } from '../errors';
import { Filter, type Properties } from '../filter';
import { sealClass } from '../seal';
import type { ServiceReference } from '../service';
import { Version } from '../version';
import { RemoteConstants as Key } from './constants';
import { copyProperty, overridden, PropertyMap, stringsOf } from './properties';

function refuse(key: string, rule: string): never {
  throw new IllegalArgumentException(`The endpoint property ${key} must be ${rule}.`);
}

const isReference = (source: Properties | ServiceReference): source is ServiceReference =>
  typeof source?.getPropertyKeys === 'function';

function frameworkOf(reference: ServiceReference): string | undefined {
  try {
    return reference.getBundle()?.getBundleContext()?.getProperty('org.osgi.framework.uuid');
  } catch {
    // The caller may not use that bundle's context.
    return undefined;
  }
}

function fromReference(reference: ServiceReference, overrides: Properties | undefined): PropertyMap {
  const merged = overridden(reference.getProperties(), overrides);
  return merged
    .set(Key.ENDPOINT_SERVICE_ID, merged.get(Key.ENDPOINT_SERVICE_ID) ?? merged.get('service.id'))
    .set(Key.ENDPOINT_FRAMEWORK_UUID, merged.get(Key.ENDPOINT_FRAMEWORK_UUID) ?? frameworkOf(reference));
}

function versionOf(key: string, value: unknown = Version.emptyVersion): Version {
  const version = typeof value === 'string' ? Version.tryParse(value) : value;
  return version instanceof Version ? version : refuse(key, 'a version');
}

function verify(properties: PropertyMap): void {
  const get = (key: string): unknown => properties.get(key);
  const [id, names] = [get(Key.ENDPOINT_ID), get('objectClass')];
  if (typeof id !== 'string' || id.trim() === '') refuse(Key.ENDPOINT_ID, 'a string');
  if (!Array.isArray(names) || names.length === 0 || !names.every((name) => typeof name === 'string' && name !== ''))
    refuse('objectClass', 'an array of one name or more');
  if (stringsOf(get(Key.SERVICE_IMPORTED_CONFIGS)).length === 0)
    refuse(Key.SERVICE_IMPORTED_CONFIGS, 'one configuration type or more');
  if (!Number.isSafeInteger(get(Key.ENDPOINT_SERVICE_ID) ?? 0)) refuse(Key.ENDPOINT_SERVICE_ID, 'a whole number');
  if (typeof (get(Key.ENDPOINT_FRAMEWORK_UUID) ?? '') !== 'string') refuse(Key.ENDPOINT_FRAMEWORK_UUID, 'a string');
  for (const [key, value] of properties.entries())
    if (key.toLowerCase().startsWith(Key.ENDPOINT_PACKAGE_VERSION_)) versionOf(key, value);
}

/** What it takes to import a remote service (Compendium 122.4). It never changes, and its keys ignore case. */
export class EndpointDescription {
  readonly #properties = new PropertyMap();

  /** Throws IllegalArgumentException. `overrides` go with a reference. */
  constructor(source: Properties | ServiceReference, overrides?: Properties) {
    const given = isReference(source) ? fromReference(source, overrides) : new PropertyMap(source);
    for (const [key, value] of given.entries()) {
      if (key.toLowerCase().startsWith('service.exported.')) continue;
      const copy =
        copyProperty(value) ?? refuse(key, 'a string, number, boolean, bigint or version, or an array of them');
      this.#properties.set(key, copy);
    }
    if (given.get(Key.SERVICE_IMPORTED) === undefined) this.#properties.set(Key.SERVICE_IMPORTED, 'true');
    verify(this.#properties);
    Object.freeze(this);
  }

  getId(): string {
    return (this.getProperty(Key.ENDPOINT_ID) as string).trim();
  }

  getInterfaces(): string[] {
    return stringsOf(this.getProperty('objectClass'));
  }

  getPackageVersion(packageName: string): Version {
    const key = Key.ENDPOINT_PACKAGE_VERSION_ + packageName;
    return versionOf(key, this.getProperty(key));
  }

  /** The id of the service in its own framework, or 0. */
  getServiceId(): number {
    return (this.getProperty(Key.ENDPOINT_SERVICE_ID) as number | undefined) ?? 0;
  }

  getConfigurationTypes(): string[] {
    return stringsOf(this.getProperty(Key.SERVICE_IMPORTED_CONFIGS));
  }

  getIntents(): string[] {
    return stringsOf(this.getProperty(Key.SERVICE_INTENTS));
  }

  getFrameworkUUID(): string | undefined {
    return this.getProperty(Key.ENDPOINT_FRAMEWORK_UUID) as string | undefined;
  }

  getProperty(key: string): unknown {
    return this.#properties.get(key);
  }

  getProperties(): Properties {
    return this.#properties.toObject();
  }

  /** Whether both lead to one service, perhaps by different endpoints. */
  isSameService(other: EndpointDescription): boolean {
    if (this.equals(other)) return true;
    const framework = this.getFrameworkUUID();
    return (
      framework !== undefined && framework === other.getFrameworkUUID() && this.getServiceId() === other.getServiceId()
    );
  }

  /** Only the ids are compared. */
  equals(other: unknown): boolean {
    return other instanceof EndpointDescription && other.getId() === this.getId();
  }

  /** Throws IllegalArgumentException for an invalid filter. */
  matches(filter: string | Filter): boolean {
    try {
      return (typeof filter === 'string' ? Filter.parse(filter) : filter).match(this);
    } catch (cause) {
      if (!(cause instanceof InvalidSyntaxException)) throw cause;
      throw new IllegalArgumentException(cause.message, { remedy: cause.remedy, cause });
    }
  }

  toString(): string {
    return `${this.getInterfaces().join(', ')} at ${this.getId()}`;
  }
}
sealClass(EndpointDescription);
