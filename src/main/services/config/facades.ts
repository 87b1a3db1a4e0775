// Configuration Admin as one bundle holds it, with the checks of Compendium 104.11.
import { randomUUID } from 'node:crypto';
import {
  type Configuration,
  type ConfigurationAdmin,
  type ConfigurationAttribute,
  ConfigurationPermission,
  type ConfigurationProperties,
  Filter,
  IllegalArgumentException,
  IllegalStateException,
  type ServiceReference,
} from '../../../api';
import { checkPid, factoryPidOf } from '../../../api/config/pids';
import { sealClass } from '../../../api/seal';
import { assertWritable, blank, type Entry, revised, withLocation, withValues } from './repository';
import type { Surroundings } from './target';
import { dictionaryOf, sameValues, valuesOf } from './values';

const MAX_LOCATION_LENGTH = 4_096;

export interface Access extends Surroundings {
  /** The location of the bundle that got the service. */
  readonly home: string;
  deliverAgain(pid: string): void;
}

export function checkLocation(location: unknown): string | undefined {
  if (location === null || location === undefined) return undefined;
  if (typeof location === 'string' && location !== '' && location.length <= MAX_LOCATION_LENGTH) return location;
  throw new IllegalArgumentException(`A location is a string of 1 to ${MAX_LOCATION_LENGTH} characters.`, {
    remedy: "Give a bundle's location, or one that starts with ? for several bundles.",
  });
}

const toConfigure = (location: string | undefined): ConfigurationPermission =>
  new ConfigurationPermission(location ?? '*', 'configure');

function checkConfigure({ host, home }: Access, location: string | undefined): void {
  if (location !== home) host.check(toConfigure(location));
}

export const matchesFilter = (filter: Filter, { pid, values = [], location }: Entry): boolean =>
  filter.matches({ ...dictionaryOf(pid, values), 'service.bundleLocation': location });

class ConfigurationFacade implements Configuration {
  readonly #access: Access;
  readonly #pid: string;
  readonly #identity: symbol;

  constructor(access: Access, { pid, identity }: Entry) {
    this.#access = access;
    this.#pid = pid;
    this.#identity = identity;
    Object.freeze(this);
  }

  getPid(): string {
    return this.#current.pid;
  }

  getFactoryPid(): string | undefined {
    return factoryPidOf(this.#current.pid);
  }

  getProperties(): ConfigurationProperties | undefined {
    const { pid, values } = this.#permitted;
    return values && dictionaryOf(pid, values);
  }

  getProcessedProperties(reference: ServiceReference): ConfigurationProperties | undefined {
    const entry = this.#permitted;
    const { host, plugins } = this.#access;
    // Plugins decide by the reference, so it must be the framework's own.
    host.privileged(() => host.context.getServiceObjects(reference));
    return entry.values && plugins.process(entry, entry.values, reference);
  }

  update(properties?: Readonly<ConfigurationProperties>): void {
    if (properties === undefined) this.#access.deliverAgain(this.#permitted.pid);
    else this.#update(properties, true);
  }

  updateIfDifferent(properties: Readonly<ConfigurationProperties>): boolean {
    return this.#update(properties, false);
  }

  delete(): void {
    assertWritable(this.#permitted);
    this.#access.repository.commit([{ pid: this.#pid, next: undefined }]);
  }

  getBundleLocation(): string | undefined {
    return this.#permitted.location;
  }

  setBundleLocation(given: string | null | undefined): void {
    const location = checkLocation(given);
    checkConfigure(this.#access, location);
    this.#access.repository.put(withLocation(this.#permitted, location));
  }

  getChangeCount(): number {
    return this.#current.changeCount;
  }

  getAttributes(): ConfigurationAttribute[] {
    return this.#current.readOnly ? ['READ_ONLY'] : [];
  }

  addAttributes(...attributes: ConfigurationAttribute[]): void {
    this.#setAttributes(attributes, true);
  }

  removeAttributes(...attributes: ConfigurationAttribute[]): void {
    this.#setAttributes(attributes, false);
  }

  get #current(): Entry {
    const entry = this.#access.repository.get(this.#pid);
    if (entry?.identity === this.#identity) return entry;
    throw new IllegalStateException(`The configuration ${this.#pid} has been deleted.`, {
      remedy: 'Get it from Configuration Admin again.',
    });
  }

  /** Checked at each use, since it may have been bound elsewhere meanwhile. */
  get #permitted(): Entry {
    const entry = this.#current;
    checkConfigure(this.#access, entry.location);
    return entry;
  }

  #update(properties: unknown, always: boolean): boolean {
    // Reading them may run the bundle's getters, so the checks come after.
    const values = valuesOf(properties);
    const entry = this.#permitted;
    assertWritable(entry);
    if (!always && entry.values && sameValues(entry.values, values)) return false;
    this.#access.repository.put(withValues(entry, values));
    return true;
  }

  #setAttributes(attributes: readonly unknown[], readOnly: boolean): void {
    if (attributes.some((attribute) => attribute !== 'READ_ONLY'))
      throw new IllegalArgumentException('The only attribute of a configuration is READ_ONLY.');
    const entry = this.#current;
    this.#access.host.check(new ConfigurationPermission(entry.location ?? '*', 'attribute'));
    if (attributes.length > 0) this.#access.repository.put(revised(entry, { readOnly }));
  }
}
sealClass(ConfigurationFacade);

function instancePid(factoryPid: unknown, name: unknown): string {
  if (checkPid(factoryPid).includes('~') || typeof name !== 'string')
    throw new IllegalArgumentException('A factory configuration needs a factory PID without ~, and a name.');
  return `${factoryPid as string}~${name}`;
}

export function createAdmin(access: Access): ConfigurationAdmin {
  const { host, repository, home } = access;
  function getConfiguration(pid: string, given?: string | null): Configuration {
    const location = given === undefined ? home : checkLocation(given);
    checkConfigure(access, location);
    let entry = repository.get(checkPid(pid));
    if (!entry) entry = repository.put(blank(pid, location));
    else if (entry.location === undefined && given === undefined)
      entry = repository.put({ ...entry, location: home, learned: true });
    else checkConfigure(access, entry.location);
    return new ConfigurationFacade(access, entry);
  }
  return Object.freeze<ConfigurationAdmin>({
    getConfiguration,
    getFactoryConfiguration: (factoryPid, name, location) => getConfiguration(instancePid(factoryPid, name), location),
    createFactoryConfiguration: (factoryPid, location) =>
      getConfiguration(instancePid(factoryPid, randomUUID()), location),
    listConfigurations(text) {
      const filter = text === undefined || text === null ? undefined : Filter.parse(String(text));
      return repository
        .all()
        .filter((entry) => entry.values && (!filter || matchesFilter(filter, entry)))
        .filter(({ location }) => location === home || host.allows(toConfigure(location)))
        .map((entry) => new ConfigurationFacade(access, entry));
    },
  });
}
