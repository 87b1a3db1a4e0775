// What the settings make of a framework.
import { IllegalArgumentException } from '../../../api';
import type { Failure } from '../../../contract/declare';
import { failureOf } from '../../../contract/transport/failures';
import { readConfiguration } from '../../kernel/configuration';
import type { Kernel } from '../../kernel/kernel';
import { HeaderMap } from '../../kernel/module/headers';
import type { Revision } from '../../kernel/module/revision';
import {
  buildSystemRevision,
  foreignSystemHeaders,
  JAVA_PROFILE_PROPERTY,
  systemHeaders,
} from '../../kernel/module/system-bundle';
import { readSettings, type StoredSettings } from './file';

const PACKAGES = 'org.osgi.framework.system.packages';
const CAPABILITIES = 'org.osgi.framework.system.capabilities';

const RESERVED = new Map([
  ['org.osgi.framework.storage', "The storage is the runtime's own folder."],
  ['org.osgi.framework.storage.clean', 'It would erase the runtime at each boot. Create a new runtime instead.'],
  [JAVA_PROFILE_PROPERTY, 'Set the Java profile instead.'],
]);

export function propertiesOf({ properties, javaProfile }: StoredSettings): Record<string, string> {
  return javaProfile === undefined ? properties : { ...properties, [JAVA_PROFILE_PROPERTY]: javaProfile };
}

/** The other framework's system bundle, with Mortise's API and the extras that the properties name. */
export function standInRevision(headers: HeaderMap, properties: Readonly<Record<string, string>>): Revision {
  const foreign = foreignSystemHeaders(headers, properties);
  const both = (header: string, more: string | undefined): [string, string] => [
    header,
    [foreign.get(header), more].filter(Boolean).join(','),
  ];
  const revision = buildSystemRevision(
    new HeaderMap([
      ...foreign,
      both('Export-Package', systemHeaders({ ...properties, [PACKAGES]: '' }).get('Export-Package')),
      both('Provide-Capability', properties[`${CAPABILITIES}.extra`]),
    ]),
  );
  if (revision.symbolicName !== undefined && !revision.isFragment) return revision;
  throw new IllegalArgumentException('The system bundle cannot stand in for a fragment, or for a plain JAR.', {
    remedy: "Give a framework's JAR, or the manifest of its system bundle.",
  });
}

/** Does what a boot would do with the settings, and throws what that would. */
export function checkLaunch(settings: StoredSettings): void {
  for (const key of Object.keys(settings.properties)) {
    const remedy = RESERVED.get(key);
    if (remedy) throw new IllegalArgumentException(`The framework property ${key} cannot be set.`, { remedy });
  }
  const properties = propertiesOf(settings);
  const { locale } = readConfiguration(properties);
  if (!/^[a-z]{2,8}([_-]\w+)*$/i.test(locale)) {
    throw new IllegalArgumentException(`"${locale}" is not a language.`, { remedy: 'Give one such as en or de_CH.' });
  }
  buildSystemRevision(systemHeaders(properties));
  if (settings.standIn) standInRevision(new HeaderMap(settings.standIn.headers), properties);
}

export interface Launch {
  readonly settings: StoredSettings;
  /** Why the defaults were taken instead. */
  readonly failure?: Failure;
}

/** A file that was spoilt by hand must not keep the runtime from booting. */
export function loadLaunch(storage: string): Launch {
  try {
    const settings = readSettings(storage);
    checkLaunch(settings);
    return { settings };
  } catch (error) {
    return { settings: { properties: {} }, failure: failureOf(error) };
  }
}

/** Call it before the kernel's init, while nothing is wired to the system bundle. */
export function applyStandIn({ system, table, configuration }: Kernel, { standIn }: StoredSettings): void {
  if (!standIn) return;
  const revision = standInRevision(new HeaderMap(standIn.headers), configuration.properties);
  const { content } = system.generation;
  system.generation = table.createGeneration(system, revision, { form: 'osgi', java: false, credentials: {} });
  system.generation.pin(content);
}
