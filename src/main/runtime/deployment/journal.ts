// The way back from a deployment that was not committed, and the way on from one that was. A rollback and the
// recovery at a boot both come here, and each function may be cut short and run again.
import { type Artifact, readArtifact } from '../../kernel/content';
import type { BundleRecord } from '../../kernel/lifecycle/record';
import { startRefusal } from '../../kernel/lifecycle/starter';
import type { EarlierBundle, HistoryEntry, Journal } from '../../store/deployment-records';
import { resolveAll } from '../handlers/bundles';
import { forgetDataAreas, restoreDataAreas } from './data-areas';
import { bundlesOf, locationOf } from './manifest';
import { digestOf, openBundle } from './read-package';
import type { Site } from './site';

/** Notes how a bundle is now. With `willChange`, also keeps its content, so call it within the journal's transaction. */
export function remember({ kernel, store }: Site, record: BundleRecord, willChange: boolean): EarlierBundle {
  const { id, settings, lastModified } = record;
  if (!willChange) return { id, settings, lastModified };
  const { path } = kernel.store.loadBundles().find((stored) => stored.id === id) ?? {};
  if (path !== undefined) return { id, settings, lastModified, content: { path } };
  const archive = kernel.store.readArchive(id);
  const sha256 = digestOf(archive);
  store.putContent(sha256, archive);
  return { id, settings, lastModified, content: { sha256 } };
}

function artifactOf({ store }: Site, name: string, content: NonNullable<EarlierBundle['content']>): Promise<Artifact> {
  return 'path' in content
    ? readArtifact({ ...content, reference: true })
    : openBundle(name, store.content(content.sha256));
}

/** Stops a bundle until it is started again, and leaves its autostart setting as it is. */
export async function hold({ kernel }: Site, record: BundleRecord): Promise<void> {
  if (kernel.table.has(record) && !record.revision.isFragment) await kernel.starter.stop(record, { transient: true });
}

/** Puts the bundles and their data back as they were, and leaves them stopped. Gives those that it has replaced. */
export async function undo(site: Site, journal: Journal): Promise<BundleRecord[]> {
  const { table, installer, events } = site.kernel;
  const added = journal.added.flatMap((location) => table.at(location) ?? []);
  const changed: BundleRecord[] = [];
  for (const record of added.reverse()) {
    await installer.uninstall(record);
    changed.push(record);
  }
  for (const { id, settings, lastModified, content } of journal.earlier.toReversed()) {
    const record = table.get(id);
    if (!record) continue;
    await hold(site, record).catch((error: unknown) => events.error(record, error));
    if (content && record.lastModified !== lastModified) {
      await installer.replace(record, await artifactOf(site, record.label, content), record.label);
      changed.push(record);
    }
    table.saveSettings(record, { flag: undefined, ...settings });
  }
  restoreDataAreas(site.kernel);
  return changed;
}

/** Removes the stale bundles that are left, and marks the package's own to start at every boot. */
export async function finish({ kernel, store }: Site, { name, stale }: Journal): Promise<void> {
  const { table, installer } = kernel;
  for (const record of stale.flatMap((id) => table.get(id) ?? [])) await installer.uninstall(record);
  for (const { bundle } of bundlesOf(store.package(name, 'current'))) {
    const record = table.at(locationOf(bundle.symbolicName));
    if (record) table.saveSettings(record, { autostart: startRefusal(record) ? 'stopped' : 'declared' });
  }
}

export function closeJournal({ kernel, store }: Site, entry: HistoryEntry | undefined): void {
  store.transaction(() => {
    if (entry) store.putHistory(entry);
    store.closeJournal();
  });
  forgetDataAreas(kernel);
}

/** Drops the wires to what has been replaced or removed, and resolves whatever can be. */
export async function rewire(site: Site, changed: readonly BundleRecord[]): Promise<void> {
  await site.kernel.refresher.refresh(changed);
  await resolveAll(site);
}
