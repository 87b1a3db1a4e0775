import type { Kernel } from '../kernel';
import type { BundleRecord } from '../lifecycle/record';
import type { Revision } from '../module/revision';
import type { Wirings } from '../module/wiring';
import { diagnose } from '../resolver';
import type { Diagnosis } from '../resolver/diagnosis';
import type { WiringPolicy } from '../security/wiring-policy';
import { dependencyClosure, withoutBundles } from './closure';

/** What an operator is about to do, followed by a refresh. */
export interface Change {
  /** New bundles' revisions, and those that replace the revision of the same id. */
  readonly revisions?: readonly Revision[];
  readonly uninstall?: readonly BundleRecord[];
  readonly refresh?: readonly BundleRecord[];
  /** In place of the present one. */
  readonly policy?: WiringPolicy;
}

export interface Forecast {
  /** The current revisions afterwards, by bundle id. */
  readonly revisions: ReadonlyMap<number, Revision>;
  readonly wirings: Wirings;
  /** The bundles that would be stopped and rewired. */
  readonly refreshed: ReadonlySet<number>;
  /** Of the bundles that the change touches and that would not resolve. */
  readonly diagnosis: Diagnosis;
}

/** Plays a change through on a copy, in the same two resolves as the real thing: the refreshed bundles, then the rest. */
export function forecast(kernel: Kernel, change: Change): Forecast {
  const { container, table } = kernel;
  const { revisions: incoming = [], uninstall = [], refresh = [], policy } = change;
  const byId = new Map(table.all().map(({ id, revision }) => [id, revision]));
  const replaced = incoming.map(({ bundleId }) => bundleId).filter((id) => byId.has(id));
  const refreshed = dependencyClosure(container.wirings, [
    ...replaced,
    ...[...uninstall, ...refresh].map(({ id }) => id),
  ]);
  refreshed.delete(0);
  for (const revision of incoming) byId.set(revision.bundleId, revision);
  for (const { id } of uninstall) byId.delete(id);

  const revisions = [...byId.values()];
  const wirings = withoutBundles(container.wirings, refreshed);
  const reached = revisions.filter(({ bundleId }) => refreshed.has(bundleId));
  const resolvedFirst = [...new Set([...reached.filter((revision) => container.wirings.has(revision)), ...reached])];
  for (const group of [resolvedFirst, revisions]) {
    const wanted = group.filter((revision) => !wirings.has(revision));
    if (wanted.length === 0) continue;
    for (const [revision, wiring] of container.solve({ revisions, wirings, wanted, policy }))
      wirings.set(revision, wiring);
  }

  const wanted = [...new Set([...reached, ...incoming])].filter((revision) => !wirings.has(revision));
  const diagnosis =
    wanted.length > 0
      ? container.ask({ revisions, wirings, wanted, policy }, (problem) => diagnose(problem))
      : { rootCauses: [], unresolved: [] };
  return { revisions: byId, wirings, refreshed, diagnosis };
}
