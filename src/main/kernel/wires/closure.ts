import { Namespace } from '../../../api';
import type { Revision } from '../module/revision';
import type { Wiring, Wirings } from '../module/wiring';

/** The ids of the bundles that a wiring cannot do without: providers, and attached fragments. */
function needs({ revision, wires, fragments }: Wiring): number[] {
  const providers = wires.flatMap(({ provider, capability }) => [provider, capability.revision]);
  // The system bundle stays resolved when an extension leaves it.
  return (revision.bundleId === 0 ? [] : [...providers, ...fragments]).map(({ bundleId }) => bundleId);
}

/** The bundles that must be refreshed along with `roots`, which it includes (Core 7.5.1). */
export function dependencyClosure(wirings: Wirings, roots: Iterable<number>): Set<number> {
  const dependents = new Map<number, Set<number>>();
  for (const wiring of wirings.values()) {
    for (const id of needs(wiring)) dependents.set(id, (dependents.get(id) ?? new Set()).add(wiring.revision.bundleId));
  }
  const closure = new Set(roots);
  for (const id of closure) for (const dependent of dependents.get(id) ?? []) closure.add(dependent);
  return closure;
}

/** The wirings that are left when some bundles lose theirs. `ids` is closed under dependency. */
export function withoutBundles(wirings: Wirings, ids: ReadonlySet<number>): Map<Revision, Wiring> {
  const stays = (revision: Revision): boolean => revision.bundleId === 0 || !ids.has(revision.bundleId);
  const left = new Map([...wirings].filter(([revision]) => stays(revision)));
  for (const [revision, wiring] of left) {
    if (wiring.fragments.every(stays)) continue;
    left.set(revision, {
      revision,
      capabilities: wiring.capabilities.filter((capability) => stays(capability.revision)),
      wires: wiring.wires.filter(({ requirement }) => stays(requirement.revision)),
      fragments: wiring.fragments.filter(stays),
    });
  }
  return left;
}

/** The older revisions that no current wiring leads to any more. */
export function unusedRevisions(wirings: Wirings, isCurrent: (revision: Revision) => boolean): Revision[] {
  const used = new Set([...wirings.keys()].filter(isCurrent));
  if (used.size === wirings.size) return [];
  for (const revision of used) {
    const wiring = wirings.get(revision);
    for (const { provider } of wiring?.wires ?? []) used.add(provider);
    for (const fragment of wiring?.fragments ?? []) used.add(fragment);
  }
  return [...wirings.keys()].filter((revision) => !used.has(revision));
}

/** The hosts to which a fragment is attached. */
export function hostsOf(wiring: Wiring | undefined): Revision[] {
  return (wiring?.wires ?? [])
    .filter(({ requirement }) => requirement.namespace === Namespace.HOST)
    .map(({ provider }) => provider);
}
