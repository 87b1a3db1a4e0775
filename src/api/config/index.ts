import { IllegalStateException, MortiseError, nameError } from '../errors';
import type { Filter } from '../filter';
import { serviceKey, type ServiceReference } from '../service';

/** A bigint has at most 64 bits. An array holds values of one type. */
export type ConfigurationValue =
  string | number | bigint | boolean | readonly string[] | readonly number[] | readonly bigint[] | readonly boolean[];

/** Those that Configuration Admin hands out are private copies, whose keys may be read in any case. */
export type ConfigurationProperties = Record<string, ConfigurationValue | undefined>;

export type ConfigurationAttribute = 'READ_ONLY';

/** The stored properties of one PID (Compendium 104.4). Once it is deleted, its methods throw IllegalStateException. */
export interface Configuration {
  getPid(): string;
  getFactoryPid(): string | undefined;
  /** Nothing before the first update. */
  getProperties(): ConfigurationProperties | undefined;
  /** As the plugins leave them for a target. */
  getProcessedProperties(reference: ServiceReference): ConfigurationProperties | undefined;
  /** Durable when it returns; targets are told later. Without properties, it delivers the present ones again. */
  update(properties?: Readonly<ConfigurationProperties>): void;
  updateIfDifferent(properties: Readonly<ConfigurationProperties>): boolean;
  delete(): void;
  getBundleLocation(): string | undefined;
  setBundleLocation(location: string | null | undefined): void;
  getChangeCount(): number;
  getAttributes(): ConfigurationAttribute[];
  addAttributes(...attributes: ConfigurationAttribute[]): void;
  removeAttributes(...attributes: ConfigurationAttribute[]): void;
}

/**
 * A new configuration is bound to `location`: by default the calling bundle's, with `null` that of the first target,
 * and with a leading `?` every target that has permission. An existing one keeps its own.
 */
export interface ConfigurationAdmin {
  getConfiguration(pid: string, location?: string | null): Configuration;
  /** The configuration `factoryPid~name`. */
  getFactoryConfiguration(factoryPid: string, name: string, location?: string | null): Configuration;
  createFactoryConfiguration(factoryPid: string, location?: string | null): Configuration;
  /** Those that have properties, and that the caller may configure. */
  listConfigurations(filter?: string | Filter): Configuration[];
}
export const ConfigurationAdmin = serviceKey<ConfigurationAdmin>('org.osgi.service.cm.ConfigurationAdmin');

/** Register one with `service.pid`. It is called with nothing while there is no configuration for it. */
export interface ManagedService {
  updated(properties: ConfigurationProperties | undefined): unknown;
}
export const ManagedService = serviceKey<ManagedService>('org.osgi.service.cm.ManagedService');

/** Register one with its factory PID as `service.pid`. */
export interface ManagedServiceFactory {
  updated(pid: string, properties: ConfigurationProperties): unknown;
  deleted(pid: string): unknown;
}
export const ManagedServiceFactory = serviceKey<ManagedServiceFactory>('org.osgi.service.cm.ManagedServiceFactory');

export interface ConfigurationEvent {
  readonly type: 'CM_UPDATED' | 'CM_DELETED' | 'CM_LOCATION_CHANGED';
  readonly pid: string;
  readonly factoryPid: string | undefined;
  readonly reference: ServiceReference<ConfigurationAdmin>;
}

export interface ConfigurationListener {
  configurationEvent(event: ConfigurationEvent): unknown;
}
export const ConfigurationListener = serviceKey<ConfigurationListener>('org.osgi.service.cm.ConfigurationListener');
/** Called before the change returns. */
export const SynchronousConfigurationListener = serviceKey<ConfigurationListener>(
  'org.osgi.service.cm.SynchronousConfigurationListener',
);

/** Changes properties on their way to a target. `service.cmRanking` orders plugins, and `cm.target` limits one. */
export interface ConfigurationPlugin {
  modifyConfiguration(reference: ServiceReference, properties: ConfigurationProperties): void;
}
export const ConfigurationPlugin = serviceKey<ConfigurationPlugin>('org.osgi.service.cm.ConfigurationPlugin');

/** What a target throws to refuse a configuration. The console shows the reason beside the property. */
export class ConfigurationException extends MortiseError {
  constructor(
    readonly property: string | undefined,
    readonly reason: string,
    cause?: unknown,
  ) {
    super(property ? `${property}: ${reason}` : reason, { cause });
  }
}
nameError(ConfigurationException, 'ConfigurationException');

export class ReadOnlyConfigurationException extends IllegalStateException {}
nameError(ReadOnlyConfigurationException, 'ReadOnlyConfigurationException');
