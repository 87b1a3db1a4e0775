import { BundleException, IllegalStateException } from '../../../api';
import type { Kernel } from '../kernel';
import type { BundleRecord } from '../lifecycle/record';
import { byStartOrder } from '../lifecycle/start-levels';
import type { Revision } from '../module/revision';
import { systemWiring } from '../module/system-bundle';
import type { Wire, Wiring, Wirings } from '../module/wiring';
import { CapabilityIndex, diagnose, resolve, resolveDynamic } from '../resolver';
import type { Diagnosis } from '../resolver/diagnosis';
import type { Problem, Resolution } from '../resolver/problem';
import { WiringPolicy } from '../security/wiring-policy';
import { unusedRevisions, withoutBundles } from './closure';
import { ResolverHooks } from './resolver-hooks';
import { SavedWirings } from './saved-wirings';

export type Snapshot = Pick<Problem, 'revisions' | 'wirings' | 'wanted'> & {
  /** By default the present policy, with no denial recorded. */
  readonly policy?: WiringPolicy;
};

/** Holds how bundles are wired. The resolver is synchronous, so nothing comes between a snapshot and its commit. */
export class Container {
  readonly saved: SavedWirings;
  #wirings = new Map<Revision, Wiring>();
  #provided: Map<Revision, Wire[]> | undefined;
  #stale: Revision[] | undefined;
  #resolving = false;
  readonly #index = new CapabilityIndex();

  constructor(private readonly kernel: Kernel) {
    this.saved = new SavedWirings(kernel);
  }

  get wirings(): Wirings {
    return this.#wirings;
  }

  snapshot(wanted?: readonly BundleRecord[]): Snapshot {
    const revisions = this.kernel.table.all().map(({ revision }) => revision);
    return { revisions, wirings: this.#wirings, wanted: wanted?.map(({ revision }) => revision) };
  }

  isCurrent(revision: Revision): boolean {
    return this.kernel.table.get(revision.bundleId)?.revision === revision;
  }

  providedWires(revision: Revision): readonly Wire[] {
    this.#provided ??= groupByProvider(this.#wirings);
    return this.#provided.get(revision) ?? [];
  }

  hasDependents(revision: Revision): boolean {
    const attached = revision.isFragment && this.#wirings.has(revision);
    return attached || this.providedWires(revision).some(({ requirer }) => requirer !== revision);
  }

  /** The bundles with a revision that was updated or uninstalled, but is still in use. */
  removalPending(): BundleRecord[] {
    this.#stale ??= [...this.#wirings.keys()].filter((revision) => !this.isCurrent(revision));
    return [...new Set(this.#stale.map((revision) => this.kernel.table.generationOf(revision).record))];
  }

  load(): void {
    const { system, table } = this.kernel;
    this.#replace(this.saved.restore(new Map([[system.revision, systemWiring(system.revision)]])));
    for (const record of table.all())
      if (!record.isSystem && this.#wirings.has(record.revision)) record.state = 'RESOLVED';
  }

  clear(): void {
    this.#replace(new Map());
  }

  assertNotResolving(): void {
    if (!this.#resolving) return;
    throw new IllegalStateException('A resolver hook may not resolve, start or change bundles.', {
      remedy: 'Do it after the resolve has ended.',
    });
  }

  /** Puts a question to the resolver, with the hooks taking part. It changes nothing. */
  ask<T>(snapshot: Snapshot, question: (problem: Problem) => T): T {
    const { configuration, host } = this.kernel;
    this.kernel.assertRunning();
    this.assertNotResolving();
    const hooks = new ResolverHooks(this.kernel);
    const budget = { timeMs: configuration.resolverTimeoutMs, isCancelled: host.probe?.isResolveCancelled };
    this.#resolving = true;
    host.probe?.beginResolve();
    try {
      try {
        hooks.begin(snapshot.wanted ?? snapshot.revisions.filter((revision) => !snapshot.wirings.has(revision)));
        const restrictions = (snapshot.policy ?? new WiringPolicy(this.kernel)).before(hooks);
        return question({ ...snapshot, restrictions, budget, index: this.#index });
      } finally {
        hooks.end();
      }
    } finally {
      this.#resolving = false;
    }
  }

  /** The wirings that resolving a snapshot would add. Throws if the resolver gives up or a hook fails. */
  solve(snapshot: Snapshot, solver: (problem: Problem) => Resolution = resolve): Wirings {
    const resolution = this.ask(snapshot, solver);
    if (resolution.outcome === 'done') return resolution.wirings;
    throw new BundleException('RESOLVE_ERROR', resolution.message, {
      remedy: 'Resolve fewer bundles at once, or raise the framework property mortise.resolver.timeout.',
    });
  }

  /**
   * Resolves what it can of `wanted`, by default every bundle. Bundles that were waiting to start then do so,
   * and the promise settles when they have.
   */
  resolve(
    wanted: readonly BundleRecord[] = this.kernel.table.all(),
    { autostart = true } = {},
  ): { started: Promise<void> } {
    this.assertNotResolving();
    const open = wanted.filter((record) => this.kernel.table.has(record) && !this.#wirings.has(record.revision));
    const resolved = open.length > 0 ? this.#commit(this.solve(this.#inEarnest(this.snapshot(open)))) : [];
    return { started: this.#startWaiting(autostart ? resolved : []) };
  }

  /** Throws a RESOLVE_ERROR that says why, if the bundle cannot be resolved. */
  ensureResolved(record: BundleRecord): void {
    if (this.#wirings.has(record.revision)) return;
    this.resolve([record]);
    if (this.#wirings.has(record.revision)) return;
    const { unresolved, rootCauses } = this.diagnose([record]);
    const entry = unresolved.find(({ bundleId }) => bundleId === record.id);
    throw new BundleException('RESOLVE_ERROR', `${record.label} does not resolve. ${entry?.reason ?? ''}`.trim(), {
      remedy: rootCauses.find(({ id }) => id === entry?.causes[0]?.id)?.remedy,
    });
  }

  /** Tries to wire a package through DynamicImport-Package. */
  importDynamically(revision: Revision, packageName: string): void {
    const snapshot = this.#inEarnest({ ...this.snapshot(), wanted: [revision] });
    const resolved = this.#commit(this.solve(snapshot, (problem) => resolveDynamic(problem, revision, packageName)));
    void this.#startWaiting(resolved);
  }

  diagnose(wanted?: readonly BundleRecord[]): Diagnosis {
    return this.ask(this.snapshot(wanted), (problem) => diagnose(problem));
  }

  /**
   * `replace` takes the record's revision out of the table. Its wiring stays while others use it.
   * True if the bundle was resolved.
   */
  retire(record: BundleRecord, replace: () => void): boolean {
    const wasResolved = this.#wirings.has(record.revision);
    this.#touch([record.revision]);
    replace();
    record.state = 'INSTALLED';
    this.#replace(this.#wirings);
    return wasResolved;
  }

  /** Drops the wires of stopped bundles, closed under dependency. Gives them in the order to resolve them again. */
  unresolve(records: readonly BundleRecord[]): BundleRecord[] {
    const ids = new Set(records.map(({ id }) => id));
    const resolved = records.filter((record) => record.state === 'RESOLVED');
    this.saved.forget([...ids]);
    this.#touch([...this.#wirings.keys()].filter(({ bundleId }) => ids.has(bundleId)));
    this.#replace(withoutBundles(this.#wirings, ids));
    for (const record of resolved) record.state = 'INSTALLED';
    for (const record of resolved) this.kernel.events.bundle('UNRESOLVED', record);
    return [...new Set([...resolved, ...records])];
  }

  #inEarnest(snapshot: Snapshot): Snapshot {
    return { ...snapshot, policy: new WiringPolicy(this.kernel, this.kernel.security.rules, true) };
  }

  #commit(wirings: Wirings): BundleRecord[] {
    if (wirings.size === 0) return [];
    const { table, events, system } = this.kernel;
    const resolved = [...wirings.keys()]
      .filter((revision) => !this.#wirings.has(revision))
      .map((revision) => table.generationOf(revision).record)
      .sort((a, b) => a.id - b.id);
    this.#replace(new Map([...this.#wirings, ...wirings]));
    this.#touch(wirings.keys());
    try {
      this.saved.save([...wirings.values()].filter(({ revision }) => this.isCurrent(revision)));
    } catch (error) {
      // Wires can be worked out again, so a full disk need not keep bundles from running.
      events.framework('WARNING', system, error);
    }
    for (const record of resolved) record.state = 'RESOLVED';
    for (const record of resolved) events.bundle('RESOLVED', record);
    return resolved;
  }

  async #startWaiting(resolved: readonly BundleRecord[]): Promise<void> {
    // One whose lock is taken is being dealt with already.
    const waiting = resolved.filter((record) => record.wanted && !record.suspension && !record.lock.busy);
    for (const record of waiting.sort(byStartOrder)) await this.kernel.starter.settle(record);
  }

  #replace(wirings: Map<Revision, Wiring>): void {
    const before = this.#wirings;
    const unused = unusedRevisions(wirings, (revision) => this.isCurrent(revision));
    this.#touch(unused);
    this.#wirings = new Map(wirings);
    for (const revision of unused) this.#wirings.delete(revision);
    this.#provided = this.#stale = undefined;
    for (const revision of before.keys()) if (!this.#wirings.has(revision)) this.kernel.spaces.release(revision);
  }

  /** Tells observers of both ends of these revisions' wires. */
  #touch(revisions: Iterable<Revision>): void {
    const { table, changes } = this.kernel;
    for (const revision of revisions) {
      const providers = this.#wirings.get(revision)?.wires.map(({ provider }) => provider) ?? [];
      for (const end of new Set([revision, ...providers])) changes.bundle(table.generationOf(end).record);
    }
  }
}

function groupByProvider(wirings: Wirings): Map<Revision, Wire[]> {
  const provided = new Map<Revision, Wire[]>();
  for (const { wires } of wirings.values()) {
    for (const wire of wires) {
      const list = provided.get(wire.provider);
      if (list) list.push(wire);
      else provided.set(wire.provider, [wire]);
    }
  }
  return provided;
}
