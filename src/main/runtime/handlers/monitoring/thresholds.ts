import { isDeepStrictEqual } from 'node:util';
import type { StatusValue } from '../../../../api';
import type { Threshold, ThresholdRow } from '../../../../contract/monitoring/alerts';
import { seriesName } from '../../../../contract/monitoring/terms';
import { callError } from '../../../../contract/transport/failures';
import type { Documents, ServiceHost } from '../../../services/host';
import type { Monitoring } from '../../../services/monitor/monitoring';
import { AlertLog } from './alert-log';

const MAX_THRESHOLDS = 1_000;
/** While a runtime boots, its variables are not missed. */
const BOOT_GRACE_MS = 15_000;
/** Rounds are a second apart only to within this. */
const JITTER_MS = 100;

export interface Watch extends ThresholdRow {
  /** Since when the condition holds. */
  since?: number;
  /** The sample with which it had held for long enough, if there was one in this round. */
  due?: { value?: StatusValue };
  /** The alert that is firing. */
  alertId?: number;
}

/** Whether the condition holds, or nothing if the value cannot say. */
function holds({ threshold, alertId }: Watch, value: StatusValue | undefined): boolean | undefined {
  if (threshold.condition === 'absent') return value === undefined;
  if (value === undefined) return undefined;
  if (threshold.condition === 'equals') return String(value) === String(threshold.value);
  if (typeof value !== 'number') return undefined;
  const slack = alertId === undefined ? 0 : (threshold.hysteresis ?? 0);
  const limit = Number(threshold.value);
  return threshold.condition === 'above' ? value > limit - slack : value < limit + slack;
}

function observe(watch: Watch, time: number, value: StatusValue | undefined): void {
  if (watch.threshold.paused || !holds(watch, value)) return void (watch.since = undefined);
  watch.since = Math.min(watch.since ?? time, time);
  if (time - watch.since >= (watch.threshold.forSeconds ?? 0) * 1000 - JITTER_MS) watch.due ??= { value };
}

const testOf = (threshold: Threshold): unknown[] => [seriesName(threshold), threshold.condition, threshold.value];

/** Judges each sample, and raises and resolves alerts once a round, so that a flood of changes is no flood of alerts. */
export class Thresholds {
  onChange: (watch: Watch) => void = () => undefined;
  readonly log: AlertLog;
  /** By name. */
  readonly watches = new Map<string, Watch>();
  readonly #documents: Documents<Threshold>;
  readonly #bootedAt: number;
  #bySeries = new Map<string, Watch[]>();
  #nextId = 1;

  constructor(
    private readonly host: ServiceHost,
    private readonly monitoring: Monitoring,
  ) {
    this.log = new AlertLog(host);
    this.#documents = host.documents('monitor.thresholds');
    this.#bootedAt = host.clock.now();
    for (const [name, threshold] of this.#documents.entries())
      this.watches.set(name, { id: this.#nextId++, threshold, state: threshold.paused ? 'paused' : 'no data' });
    for (const { id, threshold, resolvedAt } of this.log.alerts.values()) {
      const watch = this.watches.get(threshold.name);
      if (watch && resolvedAt === undefined) Object.assign(watch, { alertId: id, state: 'firing' });
    }
    this.#index();
    monitoring.onSample = (series, time, value) =>
      this.#bySeries.get(series)?.forEach((watch) => observe(watch, time, value));
    monitoring.afterRound((time) => host.transaction(() => this.watches.forEach((watch) => this.#judge(watch, time))));
  }

  require(name: string): Watch {
    const watch = this.watches.get(name);
    if (!watch) throw callError('NOT_FOUND', `There is no threshold "${name}".`, '"threshold list" shows them.');
    return watch;
  }

  checkRoom(more: number): void {
    if (this.watches.size + more > MAX_THRESHOLDS)
      throw callError('TOO_LARGE', `A runtime has at most ${MAX_THRESHOLDS} thresholds.`, 'Delete some first.');
  }

  /** An alert outlasts an edit of its threshold, unless that changes what is tested. */
  save(threshold: Threshold, replaces?: string): Watch {
    const { name } = threshold;
    const before = replaces === undefined ? undefined : this.require(replaces);
    if (name !== replaces && this.watches.has(name))
      throw callError('EXISTS', `There is a threshold "${name}" already.`, 'Choose another name, or edit that one.');
    if (!before) this.checkRoom(1);
    const watch: Watch = before ?? { id: this.#nextId++, threshold, state: 'no data' };
    this.host.transaction(() => {
      if (replaces !== undefined && replaces !== name) this.#documents.delete(replaces);
      this.#documents.set(name, threshold);
      if (threshold.paused || !isDeepStrictEqual(testOf(threshold), testOf(watch.threshold))) this.#resolve(watch);
      else if (watch.alertId !== undefined) this.log.update(watch.alertId, { threshold });
    });
    this.watches.delete(watch.threshold.name);
    this.watches.set(name, Object.assign(watch, { threshold }));
    watch.state = this.#stateOf(watch);
    this.#index();
    this.onChange(watch);
    return watch;
  }

  delete(name: string): void {
    const watch = this.require(name);
    this.host.transaction(() => {
      this.#documents.delete(name);
      this.#resolve(watch);
    });
    this.watches.delete(name);
    this.#index();
    this.onChange(watch);
  }

  #index(): void {
    this.#bySeries = Map.groupBy(this.watches.values(), ({ threshold }) => seriesName(threshold));
  }

  #valueOf({ threshold }: Watch): StatusValue | undefined {
    return this.monitoring.sampler.current(seriesName(threshold)).value;
  }

  #judge(watch: Watch, time: number): void {
    const value = this.#valueOf(watch);
    if (value === undefined && Math.abs(time - this.#bootedAt) >= BOOT_GRACE_MS) observe(watch, time, undefined);
    if (watch.alertId === undefined) {
      if (watch.due) watch.alertId = this.log.raise({ threshold: watch.threshold, ...watch.due });
    } else if (!watch.due && holds(watch, value) === false) {
      this.#resolve(watch);
    }
    watch.due = undefined;
    const state = this.#stateOf(watch);
    if (state === watch.state) return;
    watch.state = state;
    this.onChange(watch);
  }

  #resolve(watch: Watch): void {
    if (watch.alertId !== undefined) this.log.update(watch.alertId, { resolvedAt: this.host.clock.now() });
    watch.alertId = watch.since = watch.due = undefined;
  }

  #stateOf(watch: Watch): ThresholdRow['state'] {
    if (watch.threshold.paused) return 'paused';
    if (watch.alertId !== undefined) return 'firing';
    const holding = holds(watch, this.#valueOf(watch));
    if (holding === undefined) return 'no data';
    return holding ? 'pending' : 'normal';
  }
}
