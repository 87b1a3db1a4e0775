import {
  type Bundle,
  IllegalArgumentException,
  IllegalStateException,
  MonitorEvent,
  type MonitoringJob,
  MonitorPermission,
  type StatusVariable,
} from '../../../api';
import { messageOf } from '../../../api/errors';
import { splitPath } from '../../../api/monitor/paths';
import type { ServiceHost } from '../host';
import { noSuchVariable, type Publishers } from './publishers';

const MAX_RUNNING_EACH = 200;
const MAX_PATHS = 1_000;
const MAX_INITIATOR = 200;
const MAX_NUMBER = 2 ** 31 - 1;
const KEPT_SAMPLES = 1_000;
const KEPT_SAMPLE_TEXT = 256;
const KEPT_ENDED = 50;
/** A timer cannot wait for longer than 24 days. */
const LONGEST_WAIT_MS = 86_400_000;

export interface JobRequest {
  readonly initiator: string;
  readonly paths: readonly string[];
  /** Absent for a job that follows changes. */
  readonly schedule?: number;
  readonly count: number;
  /** Absent for a remote manager. */
  readonly owner?: Bundle;
}

export interface JobSample {
  sequence: number;
  time: number;
  path: string;
  value?: string;
  error?: string;
}

export interface Job extends JobRequest {
  readonly id: number;
  readonly schedule: number;
  readonly startedAt: number;
  readonly permissions: readonly MonitorPermission[];
  readonly facade: MonitoringJob;
  /** The newest ones. */
  readonly samples: JobSample[];
  /** By path, since the last report. */
  readonly changes: Map<string, number>;
  state: 'running' | 'finished' | 'stopped';
  /** Rounds of samples, or reported changes. */
  reports: number;
  cancel?: () => void;
}

export function postStatus(host: ServiceHost, pid: string, variable: StatusVariable, initiators: string[] = []): void {
  host.post(MonitorEvent.TOPIC, {
    [MonitorEvent.MONITORABLE_PID]: pid,
    [MonitorEvent.STATUSVARIABLE_NAME]: variable.getID(),
    [MonitorEvent.STATUSVARIABLE_VALUE]: variable.getValueText(),
    ...(initiators.length > 0 && { [MonitorEvent.LISTENER_ID]: initiators.length > 1 ? initiators : initiators[0] }),
  });
}

function demand(condition: boolean, message: string, remedy: string): void {
  if (!condition) throw new IllegalArgumentException(message, { remedy });
}

const isWhole = (value: number, least: number): boolean =>
  Number.isInteger(value) && value >= least && value <= MAX_NUMBER;

/** Gives a copy of the paths, each once. */
function validate({ initiator, paths, schedule, count }: JobRequest): string[] {
  const named = typeof initiator === 'string' && initiator !== '' && initiator.length <= MAX_INITIATOR;
  demand(named, 'The job has no valid initiator.', `Name who starts it, in 1 to ${MAX_INITIATOR} characters.`);
  const length = Array.isArray(paths) ? paths.length : 0;
  demand(length > 0 && length <= MAX_PATHS, 'The job has no valid variables.', `List 1 to ${MAX_PATHS} paths.`);
  if (schedule === undefined) {
    demand(isWhole(count, 1), 'The count of changes is not valid.', 'Give a whole number, 1 or more.');
  } else {
    demand(isWhole(schedule, 1), 'The schedule is not valid.', 'Give a whole number of seconds, 1 or more.');
    demand(isWhole(count, 0), 'The count of samples is not valid.', 'Give a whole number, or 0 for no end.');
  }
  return [...new Set(Array.from({ length }, (_, index) => splitPath(paths[index]).join('/')))];
}

/** The monitoring jobs, of bundles and of remote managers (Compendium 119.4.4). A job outlasts an absent variable. */
export class Jobs {
  onChange: (job: Job) => void = () => undefined;
  readonly running = new Set<Job>();
  readonly #ended: Job[] = [];
  #nextId = 1;

  constructor(
    private readonly host: ServiceHost,
    private readonly publishers: Publishers,
  ) {
    host.context.addBundleListener(
      ({ type, bundle }) => {
        if (type === 'STOPPED') for (const job of this.running) if (job.owner === bundle) this.stop(job);
      },
      { synchronous: true },
    );
  }

  /** The running ones, and the last that ended. */
  all(): Job[] {
    return [...this.running, ...this.#ended].sort((a, b) => a.id - b.id);
  }

  start(request: JobRequest): Job {
    const paths = validate(request);
    const { schedule = 0, owner } = request;
    const permissions = paths.map((path) => new MonitorPermission(path, `startjob:${schedule}`));
    for (const permission of permissions) this.host.check(permission);
    for (const path of paths) {
      const { publisher, name } = this.publishers.find(path);
      demand(schedule > 0 || publisher.notifies(name), `${path} does not notify of changes.`, 'Use a scheduled job.');
    }
    if ([...this.running].filter((job) => job.owner === owner).length >= MAX_RUNNING_EACH)
      throw new IllegalStateException(`${MAX_RUNNING_EACH} jobs are running already.`, { remedy: 'Stop one first.' });
    const job: Job = {
      ...request,
      id: this.#nextId++,
      paths,
      schedule,
      permissions,
      startedAt: this.host.clock.now(),
      facade: this.#facade(() => job),
      samples: [],
      changes: new Map(),
      state: 'running',
      reports: 0,
    };
    this.running.add(job);
    if (schedule > 0) this.#plan(job, job.startedAt + schedule * 1000);
    this.onChange(job);
    return job;
  }

  stop(job: Job, state: 'stopped' | 'finished' = 'stopped'): void {
    if (!this.running.delete(job)) return;
    job.state = state;
    job.cancel?.();
    this.#ended.push(job);
    this.onChange(job);
    for (const forgotten of this.#ended.splice(0, this.#ended.length - KEPT_ENDED)) this.onChange(forgotten);
  }

  /** Counts a change, and posts one event for all the jobs that it makes due. */
  changed(pid: string, variable: StatusVariable): void {
    const path = `${pid}/${variable.getID()}`;
    const initiators: string[] = [];
    for (const job of this.running) {
      if (job.schedule > 0 || !job.paths.includes(path)) continue;
      const changes = ((job.changes.get(path) ?? 0) + 1) % job.count;
      job.changes.set(path, changes);
      if (changes > 0) continue;
      job.reports++;
      this.#note(job, path, { value: variable.getValueText() });
      initiators.push(job.initiator);
    }
    if (initiators.length > 0) postStatus(this.host, pid, variable, initiators);
  }

  #plan(job: Job, due: number): void {
    const { clock } = this.host;
    const period = job.schedule * 1000;
    const wait = Math.min(due - clock.now(), period);
    job.cancel = clock.after(Math.min(wait, LONGEST_WAIT_MS), () => {
      if (wait > LONGEST_WAIT_MS) return this.#plan(job, due);
      const last = ++job.reports === job.count;
      // Rounds that a sleeping machine missed are not made up for.
      if (!last) this.#plan(job, due + period > clock.now() ? due + period : clock.now() + period);
      void Promise.all(job.paths.map((path) => this.#sample(job, path))).then(() => last && this.stop(job, 'finished'));
    });
  }

  async #sample(job: Job, path: string): Promise<void> {
    try {
      const [pid, name] = splitPath(path);
      const publisher = this.publishers.byPid.get(pid);
      if (!publisher?.declares(name) || !publisher.mayPublish(name)) throw noSuchVariable(path);
      const variable = await publisher.read(name);
      if (job.state !== 'running') return;
      this.#note(job, path, { value: variable.getValueText() });
      postStatus(this.host, pid, variable, [job.initiator]);
    } catch (error) {
      if (job.state === 'running') this.#note(job, path, { error: messageOf(error) });
    }
  }

  #note(job: Job, path: string, { value, error }: Pick<JobSample, 'value' | 'error'>): void {
    const sequence = (job.samples.at(-1)?.sequence ?? 0) + 1;
    job.samples.push({ sequence, time: this.host.clock.now(), path, value: value?.slice(0, KEPT_SAMPLE_TEXT), error });
    if (job.samples.length > KEPT_SAMPLES) job.samples.shift();
    this.onChange(job);
  }

  #facade(job: () => Job): MonitoringJob {
    const stop = (): void => this.stop(job());
    return frozen({
      stop,
      [Symbol.dispose]: stop,
      getInitiator: () => job().initiator,
      getStatusVariableNames: () => [...job().paths],
      getSchedule: () => job().schedule,
      getReportCount: () => job().count,
      isLocal: () => job().owner !== undefined,
      isRunning: () => job().state === 'running',
    });
  }
}

/** Freezes an object of functions that bundles will share. */
export function frozen<T extends object>(methods: T): T {
  for (const method of Object.values(methods)) Object.freeze(method);
  return Object.freeze(methods);
}
