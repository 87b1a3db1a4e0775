// From a service's properties to its endpoint's (Compendium 122.5.1).
import {
  type Bundle,
  EndpointDescription,
  IllegalArgumentException,
  type Properties,
  RemoteConstants as Key,
  type ServiceReference,
} from '../../../api';
import { copyProperty, overridden, type PropertyMap, stringsOf } from '../../../api/remote/properties';

export const INTENTS = Object.freeze(['osgi.basic', 'osgi.async']);
export const MAX_DESCRIPTION_LENGTH = 65_536;
const DEFAULT_TIMEOUT_MS = 30_000;
const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;
const MAX_NAME_LENGTH = 200;
const PACKAGE = 'osgi.wiring.package';

export interface Identity {
  /** The same after a restart, so that endpoint ids, and grants that name them, last. */
  readonly runtime: string;
  /** The framework's UUID, which is new at each start. */
  readonly framework: string;
}

export const prefixOf = ({ runtime }: Identity): string => `mortise://${runtime}/`;

/** The framework trusts services of these names, or hands them what others must not see. */
export function refuseReserved(description: EndpointDescription): void {
  const isReserved = (name: string): boolean =>
    /^(org\.osgi|org\.eclipse\.equinox|mortise)\./i.test(name.replace(/\s/g, ''));
  const reserved = description.getInterfaces().find(isReserved);
  if (reserved === undefined) return;
  throw new IllegalArgumentException(
    `${reserved} is one of the framework's own interfaces, which never cross a link.`,
    {
      remedy: 'Export the service under a name of your own.',
    },
  );
}

export function timeoutOf(description: EndpointDescription): number {
  const ms = Number(String(description.getProperty(Key.TIMEOUT) ?? DEFAULT_TIMEOUT_MS));
  if (Number.isInteger(ms) && ms > 0 && ms <= LONGEST_TIMEOUT_MS) return ms;
  throw new IllegalArgumentException(`${Key.TIMEOUT} must be from 1 to ${LONGEST_TIMEOUT_MS} milliseconds.`);
}

function interfacesOf(properties: PropertyMap): string[] {
  const registered = stringsOf(properties.get('objectClass'));
  const asked = stringsOf(properties.get(Key.SERVICE_EXPORTED_INTERFACES));
  const remedy = `Set it to "*", or to some of ${registered.join(', ')}.`;
  if (asked.length === 0)
    throw new IllegalArgumentException(`${Key.SERVICE_EXPORTED_INTERFACES} is missing.`, { remedy });
  const stray = asked.find((name) => name !== '*' && !registered.includes(name));
  if (stray === undefined) return registered.filter((name) => asked.includes('*') || asked.includes(name));
  const problem = `${Key.SERVICE_EXPORTED_INTERFACES} names ${stray}, under which the service is not registered.`;
  throw new IllegalArgumentException(problem, { remedy });
}

function packageVersion(bundle: Bundle, name: string): string | undefined {
  const wiring = bundle.adapt('BundleWiring');
  const imported = wiring?.getRequiredWires(PACKAGE).map(({ capability }) => capability) ?? [];
  const source = [...imported, ...(wiring?.getCapabilities(PACKAGE) ?? [])].find(
    ({ attributes }) => attributes[PACKAGE] === name,
  );
  return source?.attributes.version?.toString();
}

/** What someone asks to export. */
export class ExportRequest {
  readonly interfaces: readonly string[];
  /** The properties that hold no plain data. */
  readonly omitted: string[] = [];
  readonly #properties: PropertyMap;

  /** Throws IllegalArgumentException. */
  constructor(
    readonly reference: ServiceReference,
    readonly bundle: Bundle,
    readonly overrides: Properties | undefined,
  ) {
    this.#properties = overridden(reference.getProperties(), overrides);
    for (const [key, value] of this.#properties.entries()) {
      const copy = copyProperty(value);
      this.#properties.set(key, copy);
      if (copy === undefined) this.omitted.push(key);
    }
    this.interfaces = interfacesOf(this.#properties);
  }

  /** What it asks for that links cannot give. */
  get unsupported(): string | undefined {
    const types = this.#list(Key.SERVICE_EXPORTED_CONFIGS);
    if (types.length > 0 && !types.includes(Key.LINK)) return `the configuration type ${types.join(' or ')}`;
    const intent = [
      ...this.#list(Key.SERVICE_EXPORTED_INTENTS),
      ...this.#list(Key.SERVICE_EXPORTED_INTENTS_EXTRA),
    ].find((each) => !this.#intents.includes(each));
    return intent && `the intent ${intent}`;
  }

  /** The last part of its id. A bundle cannot take the ids of another. */
  get path(): string {
    const [name = ''] = [...this.#list('service.pid'), ...this.interfaces];
    const parts = [this.bundle.getSymbolicName() ?? String(this.bundle.getBundleId()), name];
    return parts.map((part) => part.slice(0, MAX_NAME_LENGTH).replace(/[^\w.@-]/g, '_')).join('/');
  }

  describe(id: string, { framework }: Identity): EndpointDescription {
    const properties = overridden(this.#properties.toObject(), {
      [Key.ENDPOINT_ID]: id,
      [Key.ENDPOINT_FRAMEWORK_UUID]: framework,
      [Key.ENDPOINT_SERVICE_ID]: this.#properties.get('service.id'),
      [Key.SERVICE_IMPORTED_CONFIGS]: [Key.LINK],
      [Key.SERVICE_INTENTS]: this.#intents,
    }).set('objectClass', this.interfaces);
    for (const key of ['service.id', 'service.bundleid', 'service.scope', Key.LINK]) properties.set(key, undefined);
    for (const name of this.interfaces) {
      const packageName = name.slice(0, Math.max(0, name.lastIndexOf('.')));
      const key = Key.ENDPOINT_PACKAGE_VERSION_ + packageName;
      properties.set(key, properties.get(key) ?? packageVersion(this.bundle, packageName));
    }
    return new EndpointDescription(properties.toObject());
  }

  /** Those of links, and those that the service says it fulfils itself. */
  get #intents(): string[] {
    return [...new Set([...INTENTS, ...this.#list(Key.SERVICE_INTENTS)])];
  }

  #list(key: string): string[] {
    return stringsOf(this.#properties.get(key));
  }
}
