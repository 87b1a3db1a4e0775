// What is done about a deployment that did not reach its end.
import { messageOf } from '../../../api/errors';
import type { Debt, HistoryEntry, Journal, PackageRecord } from '../../store/deployment-records';
import { processedIn, staleResources } from './checks';
import { forgetDataAreas } from './data-areas';
import { closeJournal, finish, rewire, undo } from './journal';
import { titleOf } from './manifest';
import { note, type Site } from './site';
import { type Sides, Sitting } from './sitting';
import { PROCESSORS } from './write-package';

export const isBuiltIn = (pid: string): boolean => Object.values<string>(PROCESSORS).includes(pid);

/** `update of app from 1.0.0 to 2.0.0` */
export function describe({
  operation,
  name,
  from,
  to,
}: Pick<HistoryEntry, 'operation' | 'name' | 'from' | 'to'>): string {
  return `${operation} of ${name} ${from && to ? `from ${from} to ${to}` : (to ?? from)}`;
}

function recovered(site: Site, { historyId, name, committed }: Pick<Journal, 'historyId' | 'name' | 'committed'>) {
  const entry = site.store.historyEntry(historyId);
  const present = site.store.package(name, 'current');
  const result = present ? `${titleOf(present)} is installed, whole` : `Nothing of ${name} is left`;
  const what = entry ? describe(entry) : `deployment of ${name}`;
  const recovery = `The ${what} was cut short, and has been ${committed ? 'finished' : 'rolled back'}. ${result}.`;
  const outcome = entry?.outcome === 'running' ? 'interrupted' : entry?.outcome;
  return { recovery, entry: entry && outcome && { ...entry, outcome, recovery } };
}

/** In a framework that is running, the bundles that a recovery has touched start as they would at a boot. */
async function resume(site: Site, journal: Journal): Promise<void> {
  const { table, container, starter } = site.kernel;
  await rewire(site, container.removalPending());
  for (const record of journal.earlier.flatMap(({ id }) => table.get(id) ?? [])) {
    const { autostart } = record.settings;
    record.wanted = autostart === 'stopped' ? undefined : autostart;
    await starter.settle(record);
  }
}

/** Leaves one whole version. If it throws or is killed, the journal stays for the next try. Gives the package's name. */
export async function recover(site: Site): Promise<string | undefined> {
  const journal = site.store.journal();
  if (!journal) return void forgetDataAreas(site.kernel);
  await (journal.committed ? finish(site, journal) : undo(site, journal));
  const { recovery, entry } = recovered(site, journal);
  note(site, 'WARN', recovery);
  site.log.flush();
  closeJournal(site, entry);
  if (site.kernel.system.state === 'ACTIVE') await resume(site, journal);
  return journal.name;
}

export type SidesOf = (source: PackageRecord | undefined, target: PackageRecord | undefined) => Sides;

/** Plays a committed session again, for one processor. */
async function replay(site: Site, { name, target }: Debt, pid: string, sidesOf: SidesOf): Promise<void> {
  const source = site.store.package(name, 'current');
  const sitting = new Sitting(site, sidesOf(source, target));
  const { participants } = sitting;
  try {
    try {
      if (!source) await participants.use(pid, (service) => service.dropAllResources());
      for (const { path, sha256 } of processedIn(source).filter(({ processor }) => processor === pid))
        await participants.use(pid, (service) => service.process(path, site.store.content(sha256)));
      for (const { path } of source ? staleResources(target, source).filter(({ processor }) => processor === pid) : [])
        await participants.use(pid, (service) => service.dropped(path));
      for (const participant of participants.all) await participants.prepare(participant);
    } catch (error) {
      await participants.end('rollback', () => undefined);
      throw error;
    }
    await participants.end('commit', (error) => {
      throw error;
    });
  } finally {
    sitting.end();
  }
}

/** Has the chosen processors commit what they still owe. One that cannot is asked again at the next boot. */
export async function collect(
  site: Site,
  debt: Debt,
  sidesOf: SidesOf,
  chosen: (pid: string) => boolean,
): Promise<string[]> {
  const warnings: string[] = [];
  const owing = new Set(debt.processors);
  for (const pid of debt.processors.filter(chosen)) {
    try {
      await replay(site, debt, pid, sidesOf);
      owing.delete(pid);
      site.store.putDebt({ ...debt, processors: [...owing] });
    } catch (error) {
      warnings.push(`${pid} has yet to commit its part of ${debt.name}, and will at a later boot. ${messageOf(error)}`);
    }
  }
  return warnings;
}
