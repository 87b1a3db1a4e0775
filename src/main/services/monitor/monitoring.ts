import type { StatusValue } from '../../../api';
import type { Documents, ServiceHost } from '../host';
import { Admin } from './admin';
import { History, type HistoryStore } from './history';
import { sparingReporter } from './publisher';
import { SAMPLE_MS, Sampler, type Variable } from './sampler';

const DEFAULT_RETENTION_HOURS = 14 * 24;
const HOUR = 3_600_000;
/** A round aims this far into its second, since a timer may fire a little early. */
const MARGIN_MS = 20;

/** Monitor Admin, and the recorder that samples all its variables each second. */
export class Monitoring {
  onSample: (series: string, time: number, value: StatusValue | undefined) => void = () => undefined;
  onVariable: (variable: Variable) => void = () => undefined;
  readonly admin: Admin;
  readonly sampler: Sampler;
  readonly history: History;
  readonly #settings: Documents<number>;
  readonly #afterRound: ((time: number) => void)[] = [];
  readonly #report: (error: unknown) => void;
  #stopped = false;

  constructor(
    private readonly host: ServiceHost,
    store: HistoryStore,
  ) {
    this.#settings = host.documents('monitor.settings');
    this.#report = sparingReporter(host, host.context.getBundle());
    this.admin = new Admin(host);
    this.history = new History(host.clock, store, this.retentionHours * HOUR);
    this.sampler = new Sampler(host.clock, this.admin.publishers, {
      sampled: (series, time, value) => this.#record(series, time, value),
      described: (variable) => this.onVariable(variable),
    });
    this.admin.onUpdate = (publisher, variable) => this.sampler.updated(publisher, variable);
    this.afterRound(() => this.history.maintain());
    host.own(() => {
      this.#stopped = true;
      this.history.flush();
    });
    this.#plan();
  }

  get retentionHours(): number {
    return this.#settings.get('retentionHours') ?? DEFAULT_RETENTION_HOURS;
  }

  set retentionHours(hours: number) {
    this.#settings.set('retentionHours', hours);
    this.history.retain(hours * HOUR);
  }

  afterRound(task: (time: number) => void): void {
    this.#afterRound.push(task);
  }

  #plan(): void {
    const { clock } = this.host;
    clock.after(SAMPLE_MS - (clock.now() % SAMPLE_MS) + MARGIN_MS, () => {
      this.#plan();
      this.sampler.sampleAll();
      for (const task of this.#afterRound) {
        try {
          task(clock.now());
        } catch (error) {
          this.#report(error);
        }
      }
    });
  }

  /** A fault of the storage is no fault of the variable, and must not keep it from being judged. */
  #record(series: string, time: number, value: StatusValue | undefined): void {
    if (this.#stopped) return;
    this.onSample(series, time, value);
    try {
      this.history.record(series, time, value);
    } catch (error) {
      this.#report(error);
    }
  }
}
