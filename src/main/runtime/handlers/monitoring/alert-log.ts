import type { Alert } from '../../../../contract/monitoring/alerts';
import type { Documents, ServiceHost } from '../../../services/host';

const KEPT_ALERTS = 1_000;

/** The alerts that are firing, and the newest of those that were resolved. */
export class AlertLog {
  onChange: (id: number) => void = () => undefined;
  onRaise: (alert: Alert) => void = () => undefined;
  /** Oldest first. */
  readonly alerts: Map<number, Alert>;
  readonly #documents: Documents<Alert>;

  constructor(private readonly host: ServiceHost) {
    this.#documents = host.documents('monitor.alerts');
    this.alerts = new Map(this.#documents.entries().map(([, alert]) => [alert.id, alert]));
  }

  raise(cause: Pick<Alert, 'threshold' | 'value'>): number {
    const alert = { ...cause, id: Math.max(0, ...this.alerts.keys()) + 1, raisedAt: this.host.clock.now() };
    this.#put(alert);
    this.onRaise(alert);
    const resolved = [...this.alerts.values()].filter(({ resolvedAt }) => resolvedAt !== undefined);
    for (const { id } of resolved.slice(0, Math.max(0, this.alerts.size - KEPT_ALERTS))) {
      this.alerts.delete(id);
      this.#documents.delete(String(id));
      this.onChange(id);
    }
    return alert.id;
  }

  update(id: number, change: Partial<Alert>): void {
    const alert = this.alerts.get(id);
    if (alert) this.#put({ ...alert, ...change });
  }

  /** Gives how many had not been acknowledged before. */
  acknowledge(ids: readonly number[]): number {
    const fresh = [...new Set(ids)].filter((id) => this.alerts.get(id)?.acknowledgedAt === undefined);
    this.host.transaction(() => fresh.forEach((id) => this.update(id, { acknowledgedAt: this.host.clock.now() })));
    return fresh.length;
  }

  #put(alert: Alert): void {
    this.#documents.set(String(alert.id), alert);
    this.alerts.set(alert.id, alert);
    this.onChange(alert.id);
  }
}
