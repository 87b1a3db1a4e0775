import validRange from 'semver/ranges/valid.js';
import { Filter, Namespace, Version, VersionRange } from '../../../api';
import { conjuncts } from '../../../api/filter-syntax';
import { typedAttributes } from './attributes';
import type { Clause } from './clauses';
import { inHeader, packageVersionText, readClauses, refuse, refuseRepeats } from './header-reader';
import { isWiringNamespace, versionAttributeOf } from './matching';
import type { Requirement, Revision } from './revision';

const NONE = Object.freeze({});
const BREE = 'Bundle-RequiredExecutionEnvironment';

/** The attributes beyond name and version that a match must have. */
function attributeFilter(namespace: string, { attributes }: Clause): Filter | undefined {
  const terms: string[] = [];
  for (const name in attributes) {
    const value = attributes[name] ?? '';
    if (name === versionAttributeOf(namespace) || name === 'specification-version') continue;
    terms.push(
      name === 'bundle-version' ? VersionRange.parse(value).toFilterString(name) : `(${name}=${Filter.escape(value)})`,
    );
  }
  if (terms.length === 0) return undefined;
  return Filter.parse(terms.length === 1 ? terms.join('') : `(&${terms.join('')})`);
}

function wiringRequirements(revision: Revision, header: string, namespace: string): Requirement[] {
  return readClauses(revision.headers, header, (clause) => {
    refuseRepeats(clause);
    const { directives } = clause;
    if (directives.semver !== undefined && validRange(directives.semver) === null) {
      refuse(`"${directives.semver}" is not an npm version range.`, 'Write a range such as ^1.2.0.');
    }
    const rangeText =
      namespace === Namespace.PACKAGE ? packageVersionText(clause) : clause.attributes['bundle-version'];
    const range = rangeText === undefined ? undefined : VersionRange.parse(rangeText);
    const filter = attributeFilter(namespace, clause);
    const optional = directives.resolution === 'optional' && namespace !== Namespace.HOST;
    return clause.paths.map((name) => ({
      revision,
      namespace,
      header,
      name,
      range,
      filter,
      attributes: NONE,
      directives: Object.freeze(directives),
      resolution: header === 'DynamicImport-Package' ? 'dynamic' : optional ? 'optional' : 'mandatory',
      multiple: namespace === Namespace.HOST,
      effective: true,
    }));
  });
}

/** The one value that a filter demands of the namespace's own attribute, if it does. */
function demandedName(namespace: string, filter: Filter | undefined): string | undefined {
  for (const node of filter ? conjuncts(filter.root) : []) {
    if (node.op === '=' && node.attribute === namespace) return node.value;
  }
  return undefined;
}

export function genericRequirement(
  revision: Revision,
  header: string,
  namespace: string,
  directives: Requirement['directives'],
  attributes: Requirement['attributes'] = NONE,
): Requirement {
  const filter = directives.filter === undefined ? undefined : Filter.parse(directives.filter);
  return {
    revision,
    namespace,
    header,
    name: demandedName(namespace, filter),
    filter,
    attributes: Object.freeze(attributes),
    directives: Object.freeze(directives),
    resolution: directives.resolution === 'optional' ? 'optional' : 'mandatory',
    multiple: directives.cardinality === 'multiple',
    effective: (directives.effective ?? 'resolve') === 'resolve',
  };
}

/** `CDC-1.0/Foundation-1.0` asks for the environment `CDC/Foundation` in version 1.0 (Core 3.4.1). */
function environmentFilter(text: string): string {
  const halves = text.split(/\/(.*)/s, 2).map((half) => {
    const [, name = half, suffix] = /^(.+)-([^-]+)$/s.exec(half) ?? [];
    const version = suffix === undefined ? undefined : Version.tryParse(suffix);
    return { name: version ? name : half, version };
  });
  const [version, other] = halves.flatMap((half) => half.version ?? []);
  if (!version || (other && !other.equals(version))) return `(osgi.ee=${Filter.escape(text)})`;
  const name = halves.map((half) => (half.name === 'J2SE' ? 'JavaSE' : half.name)).join('/');
  return `(&(osgi.ee=${Filter.escape(name)})(version=${version}))`;
}

function environmentRequirements(revision: Revision): Requirement[] {
  const filters = readClauses(revision.headers, BREE, (clause) => clause.paths.map(environmentFilter));
  if (filters.length === 0) return [];
  const filter = filters.length === 1 ? filters.join('') : `(|${filters.join('')})`;
  return [genericRequirement(revision, BREE, Namespace.EXECUTION_ENVIRONMENT, { filter })];
}

function requiredCapabilities(revision: Revision): Requirement[] {
  return readClauses(revision.headers, 'Require-Capability', (clause) =>
    clause.paths.map((namespace) => {
      if (isWiringNamespace(namespace)) {
        refuse(`a bundle may not require ${namespace} here.`, 'Use Import-Package, Require-Bundle or Fragment-Host.');
      }
      return genericRequirement(revision, 'Require-Capability', namespace, clause.directives, typedAttributes(clause));
    }),
  );
}

/** Before OSGi R4, exporting a package also imported it. */
function impliedImports(revision: Revision, imported: ReadonlySet<string | undefined>): Requirement[] {
  return revision.capabilities
    .filter(({ namespace, names }) => namespace === Namespace.PACKAGE && !imported.has(names[0]))
    .map(({ namespace, names, version }) => ({
      ...genericRequirement(revision, 'Export-Package', namespace, NONE),
      name: names[0],
      range: new VersionRange('[', version),
    }));
}

export function readRequirements(revision: Revision, legacy: boolean): Requirement[] {
  const imports = wiringRequirements(revision, 'Import-Package', Namespace.PACKAGE);
  const imported = new Set(imports.map(({ name }) => name));
  if (!legacy && imported.size < imports.length) {
    const twice = imports.find(({ name }) => !imported.delete(name));
    inHeader('Import-Package', () => refuse(`${twice?.name} is imported twice.`, 'Keep one import.'));
  }
  return [
    ...wiringRequirements(revision, 'Fragment-Host', Namespace.HOST).slice(0, 1),
    ...imports,
    ...(legacy ? impliedImports(revision, imported) : []),
    ...wiringRequirements(revision, 'DynamicImport-Package', Namespace.PACKAGE),
    ...wiringRequirements(revision, 'Require-Bundle', Namespace.BUNDLE),
    ...requiredCapabilities(revision),
    ...environmentRequirements(revision),
  ];
}
