import validRange from 'semver/ranges/valid.js';
import { type Directives, Filter, Namespace, VersionRange } from '../../../api';
import type { Clause } from './clauses';
import { combine } from './environment';
import {
  checkClause,
  checkNpmRangeLength,
  inHeader,
  packageVersionText,
  parsedOnce,
  readClauses,
  type Reading,
  refuse,
} from './header-reader';
import { versionAttributeOf } from './matching';
import { type Requirement, SYSTEM_BUNDLE_ALIAS } from './revision';

export const NONE = Object.freeze({});

/** The hosts that make a fragment an extension. A manifest is read without knowing which framework runs. */
const FRAMEWORK_NAMES: readonly (string | undefined)[] = [
  SYSTEM_BUNDLE_ALIAS,
  'mortise.framework',
  'org.eclipse.osgi',
  'org.apache.felix.framework',
  'org.knopflerfish.framework',
];

/** The attributes beyond name and version that a match must have. A `*` in a value is a wildcard, as in Equinox. */
function attributeFilter(namespace: string, { attributes }: Clause): Filter | undefined {
  const terms: string[] = [];
  for (const name in attributes) {
    if (name === versionAttributeOf(namespace)) continue;
    if (name === 'specification-version' && namespace === Namespace.PACKAGE) continue;
    if (/[()~<>=]/.test(name))
      refuse(`"${name}" cannot be an attribute's name.`, 'Use letters, digits, _, - and dots.');
    const value = attributes[name] ?? '';
    terms.push(
      name === 'bundle-version'
        ? VersionRange.parse(value).toFilterString(name)
        : `(${name}=${value.split('*').map(Filter.escape).join('*')})`,
    );
  }
  return terms.length === 0 ? undefined : Filter.parse(combine('&', terms));
}

/** Early Eclipse wrote Require-Bundle's directives as the attributes `optional` and `reprovide`. */
function modernised(clause: Clause): Clause {
  const { optional, reprovide, ...attributes } = clause.attributes;
  if (optional === undefined && reprovide === undefined) return clause;
  const directives = {
    ...(optional === 'true' && { resolution: 'optional' }),
    ...(reprovide === 'true' && { visibility: 'reexport' }),
    ...clause.directives,
  };
  return { ...clause, attributes, directives };
}

function resolutionOf(header: string, name: string, directives: Directives): Requirement['resolution'] {
  if (header === 'Fragment-Host') return 'mandatory';
  if (header === 'DynamicImport-Package') return 'dynamic';
  const resolution = directives.resolution?.toLowerCase();
  if (header === 'Import-Package' && resolution === 'dynamic') return 'dynamic';
  // A lone * is a build instruction that was never expanded. Equinox lets any package satisfy it.
  return resolution === 'optional' || name === '*' ? 'optional' : 'mandatory';
}

function readHeader(reading: Reading, header: string, namespace: string): Requirement[] {
  const { revision } = reading;
  return readClauses(revision.headers, header, (written) => {
    checkClause(reading, header, written);
    const clause = namespace === Namespace.BUNDLE ? modernised(written) : written;
    const directives = Object.freeze(clause.directives);
    checkNpmRangeLength(directives.semver ?? '');
    if (directives.semver !== undefined && validRange(directives.semver) === null) {
      refuse(`"${directives.semver}" is not an npm version range.`, 'Write a range such as ^1.2.0.');
    }
    const rangeText =
      namespace === Namespace.PACKAGE ? packageVersionText(reading, clause) : clause.attributes['bundle-version'];
    const range = rangeText === undefined ? undefined : parsedOnce(reading.ranges, rangeText, parseRange);
    const filter = attributeFilter(namespace, clause);
    return clause.paths.map((name) => ({
      revision,
      namespace,
      header,
      name,
      range,
      filter,
      attributes: NONE,
      directives,
      resolution: resolutionOf(header, name, directives),
      multiple: namespace === Namespace.HOST,
      effective: true,
    }));
  });
}

function parseRange(text: string): VersionRange {
  if ((text[0] === '[' || text[0] === '(') && !text.includes(',')) {
    refuse(`"${text}" is not a valid version range.`, 'Put an interval in quotes, as in version="[1.2,2)".');
  }
  return VersionRange.parse(text);
}

/** What an extension of the framework may not do (Core 3.15.1). */
function checkExtension({ revision: { headers } }: Reading, { name, directives: { extension } }: Requirement): void {
  if (!FRAMEWORK_NAMES.includes(name)) {
    if (extension === undefined) return;
    refuse(`${name} is not the framework, so it takes no extension.`, 'Remove extension:=, or name system.bundle.');
  }
  if (extension === 'bootclasspath') refuse('the boot class path cannot be extended.', 'Write extension:=framework.');
  const barred = ['Require-Bundle', 'Bundle-NativeCode'].find((header) => headers.get(header) !== undefined);
  if (barred) refuse(`an extension of the framework may not have ${barred}.`, `Remove ${barred}.`);
}

function hostRequirements(reading: Reading): Requirement[] {
  const [host, other] = readHeader(reading, 'Fragment-Host', Namespace.HOST);
  if (!host) return [];
  if (other) reading.warnings.push(`Fragment-Host: only the first name counts, not ${other.name}. Name one host.`);
  inHeader('Fragment-Host', () => checkExtension(reading, host));
  return [host];
}

/** One import for each package. Before OSGi R4 it could be imported twice, and exporting it imported it too. */
function imports(reading: Reading): Requirement[] {
  const { revision, legacy } = reading;
  const byName = new Map<string | undefined, Requirement>();
  for (const next of readHeader(reading, 'Import-Package', Namespace.PACKAGE)) {
    const first = byName.get(next.name);
    if (first && !legacy)
      inHeader('Import-Package', () => refuse(`${next.name} is imported twice.`, 'Keep one import.'));
    const range = first?.range && next.range ? first.range.intersection(next.range) : (first?.range ?? next.range);
    byName.set(next.name, first ? { ...(first.resolution === 'mandatory' ? first : next), range } : next);
  }
  for (const { namespace, names, version } of legacy ? revision.capabilities : []) {
    if (namespace !== Namespace.PACKAGE || byName.has(names[0])) continue;
    byName.set(names[0], {
      revision,
      namespace,
      header: 'Export-Package',
      name: names[0],
      range: new VersionRange('[', version),
      filter: undefined,
      attributes: NONE,
      directives: NONE,
      resolution: 'mandatory',
      multiple: false,
      effective: true,
    });
  }
  return [...byName.values()];
}

/** The requirements on hosts, packages and bundles. */
export function wiringRequirements(reading: Reading): Requirement[] {
  return hostRequirements(reading).concat(
    imports(reading),
    readHeader(reading, 'DynamicImport-Package', Namespace.PACKAGE),
    readHeader(reading, 'Require-Bundle', Namespace.BUNDLE),
  );
}
