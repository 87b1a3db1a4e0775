import { type Attributes, type AttributeValue, type Directives, Namespace, Version } from '../../../api';
import { typedAttributes } from './attributes';
import { type Clause, splitList } from './clauses';
import { inHeader, packageVersionText, readClauses, refuse, refuseRepeats } from './header-reader';
import { isWiringNamespace, versionAttributeOf } from './matching';
import type { Capability, Revision } from './revision';

/** Only the framework may offer these. */
const FRAMEWORK_NAMESPACES: readonly string[] = [Namespace.EXECUTION_ENVIRONMENT, Namespace.NATIVE];

function capability(revision: Revision, namespace: string, attributes: Attributes, directives: Directives): Capability {
  const version = attributes[versionAttributeOf(namespace)];
  return {
    revision,
    namespace,
    names: [attributes[namespace]].flat().filter((name) => typeof name === 'string'),
    version: version instanceof Version ? version : Version.emptyVersion,
    attributes: Object.freeze(attributes),
    directives: Object.freeze(directives),
    uses: splitList(directives.uses),
    mandatory: isWiringNamespace(namespace) ? splitList(directives.mandatory) : [],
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

function exportsOf(revision: Revision, clause: Clause, bundleName: AttributeValue | undefined): Capability[] {
  refuseRepeats(clause);
  const reserved = ['bundle-symbolic-name', 'bundle-version'].find((name) => name in clause.attributes);
  if (reserved) refuse(`${clause.paths[0]} sets ${reserved}.`, 'Remove it: the framework adds that attribute.');
  const shared = typedAttributes(clause);
  delete shared['specification-version'];
  shared.version = Version.parse(packageVersionText(clause) ?? '');
  if (bundleName !== undefined) shared['bundle-symbolic-name'] = bundleName;
  shared['bundle-version'] = revision.version;
  return clause.paths.map((name) => {
    if (name.startsWith('java.') && revision.bundleId !== 0) {
      refuse(`only the framework may export ${name}.`, 'Remove the java.* packages from the header.');
    }
    return capability(revision, Namespace.PACKAGE, { ...shared, [Namespace.PACKAGE]: name }, clause.directives);
  });
}

function providedBy(revision: Revision, clause: Clause): Capability[] {
  return clause.paths.map((namespace) => {
    if (isWiringNamespace(namespace) || (FRAMEWORK_NAMESPACES.includes(namespace) && revision.bundleId !== 0)) {
      refuse(
        `a bundle may not provide ${namespace} here.`,
        'Use Export-Package for packages, or a namespace of your own.',
      );
    }
    return capability(revision, namespace, typedAttributes(clause), clause.directives);
  });
}

/** `identity` is the clause of Bundle-SymbolicName, and `aliases` are further names that the bundle answers to. */
export function readCapabilities(
  revision: Revision,
  identity: Clause | undefined,
  aliases: readonly string[],
): Capability[] {
  const { headers, symbolicName } = revision;
  const name =
    symbolicName !== undefined && aliases.length > 0 ? Object.freeze([symbolicName, ...aliases]) : symbolicName;
  return [
    ...(identity && name !== undefined ? identityCapabilities(revision, identity, name) : []),
    ...readClauses(headers, 'Export-Package', (clause) => exportsOf(revision, clause, name)),
    ...readClauses(headers, 'Provide-Capability', (clause) => providedBy(revision, clause)),
  ];
}
