import { Version } from '../../../api';
import { readCapabilities } from './capabilities';
import { inHeader, readClauses, refuse, refuseRepeats } from './header-reader';
import type { HeaderMap } from './headers';
import { readRequirements } from './requirements';
import type { Revision } from './revision';

/** Manifests from before OSGi R4, and plain JARs, have version 1 and need no symbolic name. */
function isLegacy(headers: HeaderMap): boolean {
  return inHeader('Bundle-ManifestVersion', () => {
    const text = headers.get('Bundle-ManifestVersion') ?? '1';
    if (!/^\d+$/.test(text)) refuse(`"${text}" is not a whole number.`, 'Write Bundle-ManifestVersion: 2.');
    return Number(text) < 2;
  });
}

/** Reads and validates a bundle's headers. Throws a MANIFEST_ERROR that names the header. */
export function buildRevision(bundleId: number, headers: HeaderMap, aliases: readonly string[] = []): Revision {
  const legacy = isLegacy(headers);
  const [identity] = readClauses(headers, 'Bundle-SymbolicName', (clause) => {
    refuseRepeats(clause);
    return [clause];
  });
  if (!identity && !legacy) {
    inHeader('Bundle-SymbolicName', () =>
      refuse('the header is missing.', 'Add a line such as Bundle-SymbolicName: com.acme.greeter.'),
    );
  }
  const revision: { -readonly [K in keyof Revision]: Revision[K] } = {
    bundleId,
    symbolicName: identity?.paths[0],
    version: inHeader('Bundle-Version', () => Version.parse(headers.get('Bundle-Version') ?? '')),
    headers,
    isFragment: Boolean(headers.get('Fragment-Host')),
    singleton: identity?.directives.singleton?.toLowerCase() === 'true',
    capabilities: [],
    requirements: [],
  };
  revision.capabilities = readCapabilities(revision, identity, aliases);
  if (bundleId !== 0) revision.requirements = readRequirements(revision, legacy);
  return revision;
}
