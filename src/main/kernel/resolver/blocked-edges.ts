import type { Requirement, Revision } from '../module/revision';
import { Catalog } from './catalog';
import { compareVersions } from './preference';
import type { Problem } from './problem';

export interface BlockedEdge {
  readonly requirer: Revision;
  readonly provider: Revision;
  readonly requirement: Requirement;
}

/** For each requirement of an unresolved revision, the other bundle that it would take first, resolvable or not. */
export function blockedEdges(problem: Problem): BlockedEdge[] {
  const { wirings, wanted, revisions } = problem;
  const catalog = new Catalog(problem);
  const unresolved = (wanted ?? revisions).filter((revision) => !wirings.has(revision));
  return unresolved.flatMap((requirer) =>
    requirer.requirements.flatMap((requirement) => {
      if (!requirement.effective || requirement.resolution === 'dynamic') return [];
      const [best] = catalog
        .matchesOf(requirement)
        .allowed.filter((it) => it.revision.isFragment || (wirings.get(it.revision)?.capabilities.includes(it) ?? true))
        .sort(
          (a, b) =>
            Number(wirings.has(b.revision)) - Number(wirings.has(a.revision)) ||
            compareVersions(b, a) ||
            a.revision.bundleId - b.revision.bundleId,
        );
      return best && best.revision !== requirer ? [{ requirer, provider: best.revision, requirement }] : [];
    }),
  );
}
