import { type Attributes, type Directives, Filter, InvalidSyntaxException, Namespace } from '../../../api';
import { conjuncts } from '../../../api/filter-syntax';
import { MAX_FILTER_LENGTH } from '../../../api/filter-syntax';
import { typedAttributes } from './attributes';
import { ECLIPSE_PLATFORM, environmentFilter, nativeDirectives } from './environment';
import { inHeader, readClauses, type Reading, refuse } from './header-reader';
import { isWiringNamespace } from './matching';
import type { Requirement, Revision } from './revision';
import { NONE, wiringRequirements } from './wiring-requirements';

/** The one value that a filter demands of the namespace's own attribute. A number has many spellings, so is none. */
function demandedName(namespace: string, filter: Filter | undefined): string | undefined {
  for (const node of filter ? conjuncts(filter.root) : []) {
    if (node.op === '=' && node.attribute === namespace && !/^[\s\d+.-]/.test(node.value)) return node.value;
  }
  return undefined;
}

export function genericRequirement(
  revision: Revision,
  header: string,
  namespace: string,
  directives: Directives,
  attributes: Attributes = NONE,
): Requirement {
  const filter = directives.filter === undefined ? undefined : Filter.parse(directives.filter);
  return {
    revision,
    namespace,
    header,
    name: demandedName(namespace, filter),
    range: undefined,
    filter,
    attributes: Object.freeze(attributes),
    directives: Object.freeze(directives),
    resolution: /^(optional|dynamic)$/i.test(directives.resolution ?? '') ? 'optional' : 'mandatory',
    multiple: directives.cardinality === 'multiple',
    effective: (directives.effective ?? 'resolve') === 'resolve',
  };
}

/** As in Equinox, a bundle with an invalid filter installs, and that requirement matches nothing. */
function declared(
  { revision, warnings }: Reading,
  header: string,
  namespace: string,
  directives: Directives,
  attributes?: Attributes,
): Requirement {
  try {
    return genericRequirement(revision, header, namespace, directives, attributes);
  } catch (error) {
    if (!(error instanceof InvalidSyntaxException)) throw error;
    warnings.push(`${header}: ${error.message} It matches nothing. ${error.remedy}`);
    const filter = `(invalid filter=${Filter.escape(error.filter.slice(0, MAX_FILTER_LENGTH / 4))})`;
    const invalid = { message: error.message, remedy: error.remedy };
    return { ...genericRequirement(revision, header, namespace, { ...directives, filter }, attributes), invalid };
  }
}

function requiredCapabilities(reading: Reading): Requirement[] {
  return readClauses(reading.revision.headers, 'Require-Capability', (clause) =>
    clause.paths.map((namespace) => {
      const requirement = declared(
        reading,
        'Require-Capability',
        namespace,
        clause.directives,
        typedAttributes(clause),
      );
      const { name, effective, multiple } = requirement;
      // OSGi forbids these namespaces here, but Equinox takes one named package or bundle for an import.
      if (
        isWiringNamespace(namespace) &&
        effective &&
        (name === undefined || multiple || namespace === Namespace.HOST)
      ) {
        refuse(`a bundle may not require ${namespace} here.`, 'Use Import-Package, Require-Bundle or Fragment-Host.');
      }
      return requirement;
    }),
  );
}

/** What the older headers ask of Java and of the machine. */
function environmentRequirements(reading: Reading): Requirement[] {
  const { headers } = reading.revision;
  const found: Requirement[] = [];
  const add = (header: string, namespace: string, directivesOf: (text: string) => Directives | undefined): void => {
    const text = headers.get(header);
    const directives = text === undefined ? undefined : directivesOf(text);
    if (directives) found.push(declared(reading, header, namespace, directives));
  };
  add('Bundle-RequiredExecutionEnvironment', Namespace.EXECUTION_ENVIRONMENT, (text) => {
    const filter = environmentFilter(text);
    return filter === undefined ? undefined : { filter };
  });
  add('Eclipse-PlatformFilter', ECLIPSE_PLATFORM, (filter) => ({ filter }));
  add('Bundle-NativeCode', Namespace.NATIVE, () => {
    const clauses = readClauses(headers, 'Bundle-NativeCode', (clause) => [clause]);
    return inHeader('Bundle-NativeCode', () => nativeDirectives(clauses));
  });
  return found;
}

export function readRequirements(reading: Reading): Requirement[] {
  return wiringRequirements(reading).concat(requiredCapabilities(reading), environmentRequirements(reading));
}
