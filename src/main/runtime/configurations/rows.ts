import { basePidOf, factoryPidOf } from '../../../api/config/pids';
import type { ConfigurationRow, ConfigurationTarget } from '../../../contract/configurations';
import type { ConfigurationService } from '../../services/config/configuration-admin';
import { shownProperties } from '../../services/config/editing';
import type { Outcome, Target } from '../../services/config/target';

const EMPTY = { learned: false, readOnly: false, changeCount: 0, properties: [] };

const targetRow = ({ offer }: Target, outcome: Outcome): ConfigurationTarget => ({
  serviceId: offer.id,
  bundleId: offer.bundle.getBundleId(),
  ...outcome,
});

/** Configurations as consoles see them: one row for each PID that is stored or asked for. */
export class Rows {
  readonly #ids = new Map<string, number>();
  #nextId = 0;

  constructor(private readonly service: ConfigurationService) {}

  all(): ConfigurationRow[] {
    const { repository, targets } = this.service;
    const pids = [...repository.all().map(({ pid }) => pid), ...[...targets].flatMap((target) => target.pids)];
    return [...new Set(pids)].sort().flatMap((pid) => this.#row(pid) ?? []);
  }

  delta(touched: readonly string[]): { upserted: ConfigurationRow[]; removed: number[] } {
    const delta = { upserted: [] as ConfigurationRow[], removed: [] as number[] };
    for (const pid of new Set([...touched, ...touched.map(basePidOf)])) {
      const row = this.#row(pid);
      const id = this.#ids.get(pid);
      if (row) delta.upserted.push(row);
      else if (id !== undefined && this.#ids.delete(pid)) delta.removed.push(id);
    }
    return delta;
  }

  targetsOf(pid: string): ConfigurationTarget[] {
    return [...this.service.targets].flatMap((target) => {
      const outcome = target.outcomeOf(pid);
      return outcome ? [targetRow(target, outcome)] : [];
    });
  }

  #row(pid: string): ConfigurationRow | undefined {
    const facts = this.#facts(pid);
    if (!facts) return undefined;
    const id = this.#ids.get(pid) ?? this.#nextId++;
    this.#ids.set(pid, id);
    return { id, pid, factoryPid: factoryPidOf(pid), ...facts };
  }

  #facts(pid: string): Omit<ConfigurationRow, 'id' | 'pid'> | undefined {
    const entry = this.service.repository.get(pid);
    const targets = this.targetsOf(pid);
    if (entry?.values) {
      const { location, learned = false, readOnly = false, changeCount, revision } = entry;
      const properties = shownProperties(entry, false);
      return { kind: 'configuration', location, learned, readOnly, changeCount, revision, properties, targets };
    }
    const factories = [...this.service.targets].filter(({ isFactory, pids }) => isFactory && pids.includes(pid));
    if (factories.length > 0)
      return { ...EMPTY, kind: 'factory', targets: factories.map((each) => targetRow(each, { state: 'applied' })) };
    return targets.length > 0 && pid === basePidOf(pid) ? { ...EMPTY, kind: 'awaited', targets } : undefined;
  }
}
