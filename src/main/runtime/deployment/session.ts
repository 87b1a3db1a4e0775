// One install, update or uninstall, step by step (Compendium 114.8 and 114.9).
import { setImmediate as nextTurn } from 'node:timers/promises';
import { messageOf, remedyOf } from '../../../api/errors';
import type { Phase } from '../../../contract/deployments';
import type { BundleRecord } from '../../kernel/lifecycle/record';
import { isInterruption } from '../../services/deployment/failures';
import type { Debt, HistoryEntry, Journal, PackageRecord, Resource } from '../../store/deployment-records';
import { startBundle } from '../handlers/bundles';
import { inRegion } from '../staging/stage';
import { holds, processedIn, recordAt, type Source, staleResources } from './checks';
import { saveDataArea } from './data-areas';
import type { Job } from './job';
import { closeJournal, finish, hold, remember, rewire, undo } from './journal';
import { type BundleSection, bundlesOf, bundleTitle, locationOf } from './manifest';
import { openBundle } from './read-package';
import { collect, isBuiltIn, type SidesOf } from './recovery';
import { note, type Site } from './site';
import type { Sitting } from './sitting';

interface Step {
  readonly phase: Phase;
  readonly label: string;
  /** Its failure is only a warning. */
  readonly tolerated?: boolean;
  run(): unknown;
}

export interface Deployment {
  readonly job: Job;
  /** Absent for an uninstall. */
  readonly source: Source | undefined;
  readonly target: PackageRecord | undefined;
  readonly forced: boolean;
  readonly sitting: Sitting;
  readonly sidesOf: SidesOf;
  /** What the history will say. The session fills it in. */
  readonly entry: { -readonly [K in keyof HistoryEntry]: HistoryEntry[K] };
}

const step = (phase: Phase, label: string, run: Step['run'], tolerated = false): Step => ({
  phase,
  label,
  run,
  tolerated,
});

/**
 * All that comes before the one transaction of `#commit` can be undone from the journal, and all that follows can be
 * finished from it. Stale bundles go only afterwards, so that a rollback finds them with their ids and their data.
 */
export class Session {
  readonly #earlier: BundleRecord[];
  readonly #stale: BundleRecord[];
  readonly #incoming: BundleSection<Resource>[];
  readonly #wanted: Map<BundleRecord, BundleRecord['wanted']>;
  readonly #changed: BundleRecord[] = [];
  #journal: Journal | undefined;

  constructor(
    private readonly site: Site,
    private readonly deployment: Deployment,
  ) {
    const { source, target } = deployment;
    const present = (sections: BundleSection[]): BundleRecord[] => sections.flatMap((one) => recordAt(site, one) ?? []);
    this.#earlier = present(bundlesOf(target));
    this.#stale = present(
      bundlesOf(target).filter(({ bundle }) => !holds(source?.record, bundle.symbolicName)),
    ).reverse();
    this.#incoming = bundlesOf(source?.record).filter(
      (section) => recordAt(site, section)?.revision.version.toString() !== section.bundle.version,
    );
    this.#wanted = new Map(this.#earlier.map((record) => [record, record.wanted]));
  }

  /** Throws only before the commit, and then `rollBack` is due. */
  async run(): Promise<void> {
    const { job, sitting } = this.deployment;
    const [tentative, final] = [this.#tentativeSteps(), this.#finalSteps()];
    const steps = [...tentative, ...final];
    job.begin([...new Set(steps.map(({ phase }) => phase))], steps.length);
    job.signal.addEventListener('abort', () => sitting.participants.cancel());
    for (const [done, one] of steps.entries()) {
      const isFinal = done >= tentative.length;
      job.report({ state: isFinal ? 'committed' : 'running', phase: one.phase, step: one.label, done });
      // Lets a cancellation in, and the progress out.
      await nextTurn();
      try {
        if (!isFinal) job.signal.throwIfAborted();
        await one.run();
      } catch (error) {
        if (!isFinal) job.signal.throwIfAborted();
        if (!isFinal && (!one.tolerated || isInterruption(error))) throw error;
        this.#warn(`${one.label}: ${messageOf(error)}`);
      }
    }
  }

  /** The earlier bundles start again only once all is restored. If that fails, the journal stays for another try. */
  async rollBack(): Promise<void> {
    const { site } = this;
    const { job, sitting, entry } = this.deployment;
    if (!this.#journal) return;
    job.report({ state: 'rolling back' });
    await sitting.participants.end('rollback', (error) => this.#warn(`Roll back: ${messageOf(error)}`));
    sitting.end();
    try {
      const changed = await undo(site, this.#journal);
      closeJournal(site, entry);
      if (changed.length > 0) await rewire(site, changed);
    } catch (error) {
      const retry = 'The next boot or deployment restores it, and until then its bundles stay stopped.';
      return this.#warn(`The earlier state could not be restored: ${messageOf(error)} ${retry}`);
    }
    for (const [record, wanted] of this.#wanted) {
      record.wanted = wanted;
      await site.kernel.starter.settle(record);
    }
  }

  #tentativeSteps(): Step[] {
    const { site } = this;
    const { source, target, forced } = this.deployment;
    const leaving = bundlesOf(target).filter(({ bundle }) => !holds(source?.record, bundle.symbolicName));
    const customizers = [...bundlesOf(source?.record), ...leaving].filter(({ bundle }) => bundle.customizer);
    const verb = (section: BundleSection): string => (recordAt(site, section) ? 'Update to' : 'Install');
    return [
      step('journal', 'Record the present state', () => this.#openJournal()),
      ...this.#earlier.toReversed().map((one) => step('stop', `Stop ${one.label}`, () => hold(site, one), true)),
      ...this.#incoming.map((one) => step('bundles', `${verb(one)} ${bundleTitle(one)}`, () => this.#install(one))),
      ...customizers.map((one) =>
        step('customizers', `Start the customizer ${bundleTitle(one)}`, () => this.#customize(one), forced),
      ),
      ...(source ? this.#processingSteps(source) : this.#droppingSteps()),
      step('commit', 'Prepare the resources', () => this.#prepare()),
      step('commit', source ? 'Record the new version' : 'Record the removal', () => this.#commit()),
    ];
  }

  #processingSteps({ record, kept, read }: Source): Step[] {
    const { participants } = this.deployment.sitting;
    const carried = processedIn(record).filter(({ path }) => !kept.has(path));
    return [
      ...carried.map(({ path, processor, sha256 }) =>
        step('resources', `Process ${path}`, () => {
          const bytes = new Uint8Array(read(sha256));
          return participants.use(processor, (service) => service.process(path, bytes));
        }),
      ),
      ...staleResources(this.deployment.target, record).map(({ path, processor }) =>
        step('resources', `Drop ${path}`, () => participants.use(processor, (service) => service.dropped(path)), true),
      ),
    ];
  }

  #droppingSteps(): Step[] {
    const { target, sitting, forced } = this.deployment;
    const dropAll = (pid: string) => () => sitting.participants.use(pid, (service) => service.dropAllResources());
    const pids = new Set(processedIn(target).map(({ processor }) => processor));
    return [...pids].map((pid) => step('resources', `Drop the resources of ${pid}`, dropAll(pid), forced));
  }

  #finalSteps(): Step[] {
    const { site } = this;
    return [
      step('commit', 'Commit the resources', () => this.#commitResources()),
      ...this.#stale.map((one) => step('remove', `Uninstall ${one.label}`, () => site.kernel.installer.uninstall(one))),
      step('refresh', 'Close the journal', () => this.#closeJournal()),
      step('refresh', 'Refresh the wiring', () => rewire(site, [...this.#changed, ...this.#stale])),
      ...bundlesOf(this.deployment.source?.record).map((one) =>
        step('start', `Start ${bundleTitle(one)}`, () => this.#start(one)),
      ),
    ];
  }

  #openJournal(): void {
    const { site } = this;
    const { entry } = this.deployment;
    const updated = new Set(this.#incoming.map((section) => recordAt(site, section)));
    const added = this.#incoming.filter((section) => !recordAt(site, section));
    this.#journal = site.store.transaction(() => {
      const journal = {
        historyId: site.store.addHistory(entry).id,
        name: entry.name,
        committed: false,
        earlier: this.#earlier.map((record) => remember(site, record, updated.has(record))),
        added: added.map(({ bundle }) => locationOf(bundle.symbolicName)),
        stale: this.#stale.map(({ id }) => id),
      };
      site.store.putJournal(journal);
      return journal;
    });
    entry.id = this.#journal.historyId;
  }

  async #install(section: BundleSection<Resource>): Promise<void> {
    const { kernel, system } = this.site;
    const { source } = this.deployment;
    if (!source) return;
    const artifact = await openBundle(section.path, source.read(section.sha256));
    const present = recordAt(this.site, section);
    if (present) {
      this.#changed.push(present);
      await kernel.installer.replace(present, artifact, section.path);
      return;
    }
    const location = locationOf(section.bundle.symbolicName);
    const [outcome] = inRegion(kernel, source.record.region, [location], () =>
      kernel.installer.installAll(system, [{ location, artifact }]),
    );
    if (outcome && 'error' in outcome) throw outcome.error;
  }

  async #customize(section: BundleSection): Promise<void> {
    const record = recordAt(this.site, section);
    if (!record) return;
    saveDataArea(this.site.kernel, record.id);
    await this.site.kernel.starter.start(record, { transient: true });
  }

  async #prepare(): Promise<void> {
    const { sitting, forced, job } = this.deployment;
    for (const participant of sitting.participants.all) {
      job.signal.throwIfAborted();
      await sitting.participants.prepare(participant).catch((error: unknown) => {
        if (!forced || isInterruption(error)) throw error;
        this.#warn(`Prepare the resources: ${messageOf(error)}`);
      });
    }
  }

  /** A customizer that is about to go cannot be asked again, and what it kept goes with it. */
  #debtOf(owing: readonly { pid: string; bundle: BundleRecord['bundle'] }[]): Debt {
    const { entry, target } = this.deployment;
    const staying = owing.filter(({ bundle }) => !this.#stale.some((record) => record.bundle === bundle));
    return { historyId: entry.id, name: entry.name, target, processors: staying.map(({ pid }) => pid) };
  }

  #commit(): void {
    const { store } = this.site;
    const { source, entry, sitting, job } = this.deployment;
    const journal = this.#journal && { ...this.#journal, committed: true };
    const { resources = [], localization = {} } = source?.record ?? {};
    store.transaction(() => {
      for (const sha256 of [...resources.map((resource) => resource.sha256), ...Object.values(localization)])
        if (source) store.putContent(sha256, source.read(sha256));
      store.setPackage(entry.name, source?.record);
      store.putDebt(this.#debtOf(sitting.participants.all));
      store.putHistory({ ...entry, outcome: 'succeeded' });
      if (journal) store.putJournal(journal);
    });
    entry.outcome = 'succeeded';
    job.report({ state: 'committed' });
  }

  /** A bundle's processor that fails here is only logged. The built-in ones stay in debt until they have succeeded. */
  async #commitResources(): Promise<void> {
    const { sitting, sidesOf } = this.deployment;
    const failed = await sitting.participants.end('commit', (error) => this.#warn(`Commit: ${messageOf(error)}`));
    sitting.end();
    const debt = this.#debtOf(failed.filter(({ pid }) => isBuiltIn(pid)));
    this.site.store.putDebt(debt);
    for (const warning of await collect(this.site, debt, sidesOf, isBuiltIn)) this.#warn(warning);
  }

  async #closeJournal(): Promise<void> {
    if (this.#journal) await finish(this.site, this.#journal);
    closeJournal(this.site, undefined);
  }

  async #start(section: BundleSection): Promise<void> {
    const record = recordAt(this.site, section);
    if (!record || record.revision.isFragment) return;
    const { notStarted } = this.deployment.entry;
    const { symbolicName } = section.bundle;
    try {
      await startBundle(this.site, record);
      if (!record.activation)
        notStarted.push({ symbolicName, reason: `It waits for start level ${record.settings.startLevel}.` });
    } catch (error) {
      notStarted.push({ symbolicName, reason: `${messageOf(error)} ${remedyOf(error) ?? ''}`.trim() });
      note(this.site, 'WARN', `${bundleTitle(section)} was not started. ${messageOf(error)}`);
    }
  }

  #warn(message: string): void {
    this.deployment.entry.warnings.push(message);
    note(this.site, 'WARN', `${this.deployment.entry.name}: ${message}`);
  }
}
