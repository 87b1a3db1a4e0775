import { version as packageVersion } from '../../../../package.json';
import java11 from '../../../../resources/profiles/java-11.json';
import java17 from '../../../../resources/profiles/java-17.json';
import java8 from '../../../../resources/profiles/java-8.json';
import corePackages from '../../../../resources/profiles/osgi-core-8.json';
import { IllegalArgumentException, Namespace } from '../../../api';
import { buildRevision } from './build-revision';
import { ECLIPSE_PLATFORM } from './environment';
import { readClauses } from './header-reader';
import { HeaderMap } from './headers';
import { eclipsePlatformCapability, type LaunchProperties, nativeCapability } from './platform';
import { type Revision, SYSTEM_BUNDLE_ALIAS } from './revision';
import type { Wiring } from './wiring';

export interface JavaProfile {
  /** The versions of each execution environment that this Java implements. */
  readonly environments: Readonly<Record<string, readonly string[]>>;
  readonly packages: readonly string[];
}

export const JAVA_PROFILES: Readonly<Record<string, JavaProfile>> = { 8: java8, 11: java11, 17: java17 };
export const JAVA_PROFILE_PROPERTY = 'mortise.java.profile';
export const DEFAULT_JAVA_PROFILE = '17';

const PACKAGES = 'org.osgi.framework.system.packages';
const CAPABILITIES = 'org.osgi.framework.system.capabilities';
const API_EXPORT = 'mortise;version=1.0.0';

function javaProfile(properties: LaunchProperties): JavaProfile {
  const release = properties[JAVA_PROFILE_PROPERTY] ?? DEFAULT_JAVA_PROFILE;
  const profile = Object.hasOwn(JAVA_PROFILES, release) ? JAVA_PROFILES[release] : undefined;
  if (profile) return profile;
  throw new IllegalArgumentException(`There is no profile for Java ${release}.`, {
    remedy: `Choose one of ${Object.keys(JAVA_PROFILES).join(', ')}.`,
  });
}

const join = (...clauses: (string | undefined)[]): string => clauses.filter((clause) => clause?.trim()).join(',');

function environmentClauses({ environments }: JavaProfile): string {
  return Object.entries(environments)
    .map(([name, versions]) => `osgi.ee;osgi.ee="${name}";version:List<Version>="${versions.join(',')}"`)
    .join(',');
}

function coreExports(): string {
  return corePackages
    .map(
      ({ name, version, uses }) => `${name};version=${version}${uses.length > 0 ? `;uses:="${uses.join(',')}"` : ''}`,
    )
    .join(',');
}

/** The headers of Mortise's own system bundle. It exports the JavaScript API whatever the properties say. */
export function systemHeaders(properties: LaunchProperties): HeaderMap {
  const java = javaProfile(properties);
  const packages = properties[PACKAGES] ?? join(coreExports(), java.packages.join(','));
  return new HeaderMap([
    ['Bundle-ManifestVersion', '2'],
    ['Bundle-SymbolicName', 'mortise.framework;singleton:=true'],
    ['Bundle-Version', packageVersion.replace(/[-+](.*)/, (_, label: string) => `.${label.replace(/[.+]/g, '_')}`)],
    ['Bundle-Name', 'Mortise'],
    ['Bundle-Description', 'The system bundle'],
    ['Export-Package', join(API_EXPORT, packages, properties[`${PACKAGES}.extra`])],
    [
      'Provide-Capability',
      join(
        properties[CAPABILITIES] ?? environmentClauses(java),
        properties[`${CAPABILITIES}.extra`],
        nativeCapability(properties),
        eclipsePlatformCapability(properties),
      ),
    ],
  ]);
}

const namesIn = (headers: HeaderMap, header: string): Set<string> =>
  new Set(readClauses(headers, header, ({ paths }) => [...paths]));

/** Whether a manifest was taken from a running framework, and so describes its Java too. */
export function describesJava(headers: HeaderMap): boolean {
  return namesIn(headers, 'Provide-Capability').has(Namespace.EXECUTION_ENVIRONMENT);
}

/** The headers of another framework's system bundle, with what that framework adds when it starts. */
export function foreignSystemHeaders(own: HeaderMap, properties: LaunchProperties): HeaderMap {
  const java = describesJava(own) ? undefined : javaProfile(properties);
  const exported = namesIn(own, 'Export-Package');
  const provided = namesIn(own, 'Provide-Capability');
  const headers: (readonly [string, string])[] = [
    ...own,
    ['Export-Package', join(own.get('Export-Package'), java?.packages.filter((name) => !exported.has(name)).join(','))],
    [
      'Provide-Capability',
      join(
        own.get('Provide-Capability'),
        java && environmentClauses(java),
        provided.has(Namespace.NATIVE) ? undefined : nativeCapability(properties),
        provided.has(ECLIPSE_PLATFORM) ? undefined : eclipsePlatformCapability(properties),
      ),
    ],
  ];
  return new HeaderMap(headers.filter(([, value]) => value !== ''));
}

export function buildSystemRevision(headers: HeaderMap): Revision {
  return buildRevision(0, headers, [SYSTEM_BUNDLE_ALIAS]);
}

/** The system bundle is resolved from the start, and needs nothing. */
export function systemWiring(revision: Revision): Wiring {
  return {
    revision,
    capabilities: revision.capabilities.filter(({ effective }) => effective),
    wires: [],
    fragments: [],
  };
}
