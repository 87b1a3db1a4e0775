import { Version } from '../../../api';
import { readCapabilities } from './capabilities';
import { checkClause, inHeader, readClauses, type Reading, refuse } from './header-reader';
import type { HeaderMap } from './headers';
import { readRequirements } from './requirements';
import type { Revision } from './revision';

/** Read by the lifecycle and the loader, but a fault in them must stop the install. */
const OTHER_CLAUSE_HEADERS = ['Bundle-ClassPath', 'Bundle-ActivationPolicy'];

function isLegacy(headers: HeaderMap): boolean {
  return inHeader('Bundle-ManifestVersion', () => {
    const text = headers.get('Bundle-ManifestVersion') ?? '1';
    if (!/^\d+$/.test(text)) refuse(`"${text}" is not a whole number.`, 'Write Bundle-ManifestVersion: 2.');
    return Number(text) < 2;
  });
}

function readVersion(headers: HeaderMap, legacy: boolean, warnings: string[]): Version {
  const text = headers.get('Bundle-Version') ?? '';
  if (!legacy || Version.tryParse(text)) return inHeader('Bundle-Version', () => Version.parse(text));
  warnings.push(`Bundle-Version: "${text}" is not a valid version, and counts as 0.0.0. Write one such as 1.2.0.rc1.`);
  return Version.emptyVersion;
}

/** Reads and validates a bundle's headers. Throws a MANIFEST_ERROR that names the header. */
export function buildRevision(bundleId: number, headers: HeaderMap, aliases: readonly string[] = []): Revision {
  const legacy = isLegacy(headers);
  const warnings = [...headers.warnings];
  const [identity] = readClauses(headers, 'Bundle-SymbolicName', (clause) => [clause]);
  if (!identity && !legacy) {
    inHeader('Bundle-SymbolicName', () =>
      refuse('the header is missing.', 'Add a line such as Bundle-SymbolicName: com.acme.greeter.'),
    );
  }
  const revision: { -readonly [K in keyof Revision]: Revision[K] } = {
    bundleId,
    symbolicName: identity?.paths[0],
    version: readVersion(headers, legacy, warnings),
    headers,
    isFragment: headers.get('Fragment-Host') !== undefined,
    // Early Eclipse wrote it as an attribute.
    singleton: (identity?.directives.singleton ?? identity?.attributes.singleton) === 'true',
    capabilities: [],
    requirements: [],
    warnings,
  };
  const reading: Reading = { revision, legacy, warnings, versions: new Map(), ranges: new Map() };
  if (identity) inHeader('Bundle-SymbolicName', () => checkClause(reading, 'Bundle-SymbolicName', identity));
  for (const header of OTHER_CLAUSE_HEADERS) readClauses(headers, header, () => []);
  revision.capabilities = readCapabilities(reading, identity, aliases);
  if (bundleId !== 0) revision.requirements = readRequirements(reading);
  return revision;
}
