import type { Kernel } from '../kernel';
import { dependencyClosure } from '../wires/closure';
import { Lock } from './lock';
import type { BundleRecord } from './record';
import { byStartOrder } from './start-levels';

/** Refreshes bundles: stops them and their dependents, drops their wires, and brings them back (Core 7.5). */
export class Refresher {
  readonly #refreshes = new Lock();

  constructor(private readonly kernel: Kernel) {}

  /** The bundles, uninstalled ones too, that a refresh of `roots` would reach. */
  closure(roots: readonly BundleRecord[]): BundleRecord[] {
    const { container, table } = this.kernel;
    const ids = dependencyClosure(
      container.wirings,
      roots.map(({ id }) => id),
    );
    const wired = [...container.wirings.keys()].map((revision) => table.generationOf(revision).record);
    return [...new Set([...roots, ...wired.filter(({ id }) => ids.has(id))])].sort((a, b) => a.id - b.id);
  }

  /** By default, those whose removal is pending. Gives the installed bundles that it reached. */
  async refresh(roots?: readonly BundleRecord[]): Promise<BundleRecord[]> {
    const { container, calls, events } = this.kernel;
    container.assertNotResolving();
    return calls.detached(() =>
      this.#refreshes.run(async () => {
        try {
          return await this.#refresh(roots ?? container.removalPending());
        } finally {
          events.framework('PACKAGES_REFRESHED');
        }
      }),
    );
  }

  /** Settles once the refreshes asked for so far have ended. */
  idle(): Promise<void> {
    return this.#refreshes.run(() => undefined);
  }

  async #refresh(roots: readonly BundleRecord[]): Promise<BundleRecord[]> {
    const { container, starter, table, events, system } = this.kernel;
    let resume = (): void => undefined;
    const suspension = new Promise<void>((resolve) => (resume = resolve));
    const suspended = new Set<BundleRecord>();
    try {
      // Stopping takes time, in which new dependents may resolve and start. Go on until all are quiet at once.
      for (;;) {
        const closure = this.closure(roots).filter((record) => !record.isSystem);
        for (const record of closure) {
          suspended.add(record);
          record.suspension = suspension;
        }
        const busy = closure.filter((record) => record.activation || record.lock.busy);
        if (busy.length === 0) {
          container.resolve(container.unresolve(closure));
          break;
        }
        for (const record of busy.sort(byStartOrder).reverse()) await starter.pause(record);
      }
    } catch (error) {
      events.error(system, error);
    }
    for (const record of suspended) record.suspension = undefined;
    resume();
    const reached = [...suspended].filter((record) => table.has(record)).sort(byStartOrder);
    for (const record of reached) await starter.settle(record);
    return reached;
  }
}
