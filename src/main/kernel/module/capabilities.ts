import { type Attributes, type AttributeValue, type Directives, Namespace, Version } from '../../../api';
import { typedAttributes } from './attributes';
import { type Clause, emptyRecord, splitList } from './clauses';
import {
  checkClause,
  inHeader,
  packageVersionText,
  parsedOnce,
  readClauses,
  type Reading,
  refuse,
} from './header-reader';
import { isWiringNamespace, versionAttributeOf } from './matching';
import type { Capability, Revision } from './revision';

/** Only the framework may offer these. */
const FRAMEWORK_NAMESPACES: readonly string[] = [Namespace.EXECUTION_ENVIRONMENT, Namespace.NATIVE];
const RESERVED_ATTRIBUTES = ['bundle-symbolic-name', 'bundle-version'];

/** The paths of a clause share these. */
const listsOf = ({ uses, mandatory }: Directives): Pick<Capability, 'uses' | 'mandatory'> => ({
  uses: splitList(uses),
  mandatory: splitList(mandatory),
});

function capability(
  revision: Revision,
  namespace: string,
  attributes: Attributes,
  directives: Directives,
  lists = listsOf(directives),
): Capability {
  const version = attributes[versionAttributeOf(namespace)];
  const name = attributes[namespace];
  return {
    revision,
    namespace,
    names: typeof name === 'string' ? [name] : [name ?? []].flat().map(String),
    version: version instanceof Version ? version : Version.emptyVersion,
    attributes: Object.freeze(attributes),
    directives: Object.freeze(directives),
    uses: lists.uses,
    mandatory: isWiringNamespace(namespace) ? lists.mandatory : [],
    effective: isWiringNamespace(namespace) || (directives.effective ?? 'resolve') === 'resolve',
  };
}

function identityCapabilities(revision: Revision, clause: Clause, name: AttributeValue): Capability[] {
  const own = inHeader('Bundle-SymbolicName', () => typedAttributes(clause));
  const named = (namespace: string): Capability =>
    capability(
      revision,
      namespace,
      { ...own, [namespace]: name, 'bundle-version': revision.version },
      clause.directives,
    );
  const identity = capability(
    revision,
    Namespace.IDENTITY,
    {
      ...own,
      [Namespace.IDENTITY]: revision.symbolicName ?? '',
      version: revision.version,
      type: revision.isFragment ? 'osgi.fragment' : 'osgi.bundle',
    },
    revision.singleton ? { singleton: 'true' } : {},
  );
  if (revision.isFragment) return [identity];
  const hosts = clause.directives['fragment-attachment'] === 'never' ? [] : [named(Namespace.HOST)];
  return [identity, named(Namespace.BUNDLE), ...hosts];
}

function exportsOf(reading: Reading, clause: Clause, bundleName: AttributeValue | undefined): Capability[] {
  const { revision, legacy } = reading;
  checkClause(reading, 'Export-Package', clause);
  const reserved = RESERVED_ATTRIBUTES.find((name) => name in clause.attributes);
  if (reserved && !legacy)
    refuse(`${clause.paths[0]} sets ${reserved}.`, 'Remove it: the framework adds that attribute.');
  const version = parsedOnce(reading.versions, packageVersionText(reading, clause) ?? '', Version.parse);
  const typed = typedAttributes(clause);
  if ('specification-version' in typed) delete typed['specification-version'];
  if (reserved) delete typed['bundle-symbolic-name'];
  const lists = listsOf(clause.directives);
  return clause.paths.map((name) => {
    if (name.startsWith('java.') && revision.bundleId !== 0 && !legacy) {
      refuse(`only the framework may export ${name}.`, 'Remove the java.* packages from the header.');
    }
    const attributes = clause.paths.length === 1 ? typed : Object.assign(emptyRecord<AttributeValue>(), typed);
    attributes[Namespace.PACKAGE] = name;
    attributes.version = version;
    if (bundleName !== undefined) attributes['bundle-symbolic-name'] = bundleName;
    attributes['bundle-version'] = revision.version;
    return capability(revision, Namespace.PACKAGE, attributes, clause.directives, lists);
  });
}

function exportedPackages(reading: Reading, bundleName: AttributeValue | undefined): Capability[] {
  const read = (header: string): Capability[] =>
    readClauses(reading.revision.headers, header, (clause) => exportsOf(reading, clause, bundleName));
  const exports = read('Export-Package');
  // Eclipse's forerunner of Export-Package.
  const provided = read('Provide-Package');
  if (provided.length === 0) return exports;
  const exported = new Set(exports.map(({ names }) => names[0]));
  return [...exports, ...provided.filter(({ names }) => !exported.has(names[0]))];
}

function providedBy(revision: Revision, clause: Clause): Capability[] {
  const attributes = typedAttributes(clause);
  const lists = listsOf(clause.directives);
  return clause.paths.map((namespace) => {
    if (
      isWiringNamespace(namespace) ||
      namespace === Namespace.IDENTITY ||
      (FRAMEWORK_NAMESPACES.includes(namespace) && revision.bundleId !== 0)
    ) {
      refuse(
        `a bundle may not provide ${namespace} here.`,
        'Use Export-Package for packages, or a namespace of your own.',
      );
    }
    return capability(revision, namespace, attributes, clause.directives, lists);
  });
}

/** `identity` is the clause of Bundle-SymbolicName, and `aliases` are further names that the bundle answers to. */
export function readCapabilities(
  reading: Reading,
  identity: Clause | undefined,
  aliases: readonly string[],
): Capability[] {
  const { revision } = reading;
  const { headers, symbolicName } = revision;
  const name =
    symbolicName !== undefined && aliases.length > 0 ? Object.freeze([symbolicName, ...aliases]) : symbolicName;
  return [
    ...(identity && name !== undefined ? identityCapabilities(revision, identity, name) : []),
    ...exportedPackages(reading, name),
    ...readClauses(headers, 'Provide-Capability', (clause) => providedBy(revision, clause)),
  ];
}
