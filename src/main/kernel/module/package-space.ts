import { Namespace } from '../../../api';
import type { Capability, Revision } from './revision';
import type { Wirings } from './wiring';

/** Where a package's content comes from. `provider` is the host, where a fragment declared the export. */
export interface PackageSource {
  readonly provider: Revision;
  readonly capability: Capability;
}

function importOf(wirings: Wirings, revision: Revision, name: string): PackageSource | undefined {
  return wirings
    .get(revision)
    ?.wires.find(({ capability }) => capability.namespace === Namespace.PACKAGE && capability.names[0] === name);
}

function exportOf(wirings: Wirings, provider: Revision, name: string): PackageSource[] {
  const capability = wirings
    .get(provider)
    ?.capabilities.find(({ namespace, names }) => namespace === Namespace.PACKAGE && names[0] === name);
  return capability ? [{ provider, capability }] : [];
}

function declaresExport(wirings: Wirings, revision: Revision, name: string): boolean {
  return [revision, ...(wirings.get(revision)?.fragments ?? [])].some(({ capabilities }) =>
    capabilities.some(({ namespace, names }) => namespace === Namespace.PACKAGE && names[0] === name),
  );
}

/** Depth first through Require-Bundle, as Core 3.13.1 orders the parts of a split package. */
function required(wirings: Wirings, from: Revision, name: string, all: boolean, seen: Set<Revision>): PackageSource[] {
  return (wirings.get(from)?.wires ?? []).flatMap(({ requirement, provider }) => {
    const follow = all || requirement.directives.visibility === 'reexport';
    return requirement.namespace === Namespace.BUNDLE && follow ? offered(wirings, provider, name, seen) : [];
  });
}

/** What a bundle gives of a package to those that require it or import the package from it. */
function offered(wirings: Wirings, provider: Revision, name: string, seen: Set<Revision>): PackageSource[] {
  if (seen.has(provider)) return [];
  seen.add(provider);
  const own = exportOf(wirings, provider, name);
  if (own.length === 0 && declaresExport(wirings, provider, name)) {
    const substitute = importOf(wirings, provider, name);
    if (substitute) return offered(wirings, substitute.provider, name, seen);
  }
  return [...required(wirings, provider, name, own.length > 0, seen), ...own];
}

/**
 * The exports through which a resolved bundle sees a package, in search order (Core 3.9.4).
 * An imported package hides the bundle's own content; a required one comes before it.
 */
export function packageSources(
  wirings: Wirings,
  revision: Revision,
  name: string,
): { readonly imported: boolean; readonly sources: PackageSource[] } {
  const wire = importOf(wirings, revision, name);
  if (wire) {
    const parts = offered(wirings, wire.provider, name, new Set());
    // The wire names the very export, where the provider declares the package more than once.
    return { imported: true, sources: parts.map((part) => (part.provider === wire.provider ? wire : part)) };
  }
  const sources = required(wirings, revision, name, true, new Set([revision]));
  return { imported: false, sources: [...sources, ...exportOf(wirings, revision, name)] };
}
