import {
  type Bundle,
  IllegalArgumentException,
  MonitorAdmin,
  MonitorListener,
  MonitorPermission,
  SecurityException,
  StatusVariable,
} from '../../../api';
import { splitPath } from '../../../api/monitor/paths';
import type { ServiceHost } from '../host';
import { frozen, Jobs, postStatus } from './jobs';
import type { Publisher } from './publisher';
import { noSuchVariable, pathOf, Publishers, type Target } from './publishers';

/** Monitor Admin (Compendium 119). Bundles reach it as two services, and remote managers through these methods. */
export class Admin {
  /** Hears the changes that a Monitorable's own bundle reports. */
  onUpdate: (publisher: Publisher, variable: StatusVariable) => void = () => undefined;
  readonly publishers: Publishers;
  readonly jobs: Jobs;
  readonly #resets = new Set<{ path: string; notified: boolean }>();

  constructor(private readonly host: ServiceHost) {
    this.publishers = new Publishers(host);
    this.jobs = new Jobs(host, this.publishers);
    host.context.registerServiceFactory(MonitorAdmin, { getService: (bundle) => this.#adminFor(bundle) });
    host.context.registerServiceFactory(MonitorListener, {
      getService: (bundle) =>
        frozen<MonitorListener>({ updated: (pid, variable) => this.#updated(bundle, pid, variable) }),
    });
  }

  async read(path: string): Promise<StatusVariable> {
    const { publisher, name } = this.#reach(path, 'read');
    return publisher.read(name);
  }

  /** A notifying variable that is reset causes one event, whether or not its Monitorable thinks of it. */
  async reset(path: string): Promise<boolean> {
    const { publisher, name } = this.#reach(path, 'reset');
    const reset = { path, notified: false };
    this.#resets.add(reset);
    try {
      if (!(await publisher.reset(name))) return false;
      const variable = !reset.notified && publisher.notifies(name) ? await publisher.read(name) : undefined;
      if (variable && !reset.notified) this.#updated(publisher.bundle, publisher.pid, variable);
      return true;
    } finally {
      this.#resets.delete(reset);
    }
  }

  /** Switches all or, if one is denied, none. Gives their paths. */
  switchEvents(pattern: string, on: boolean): string[] {
    splitPath(pattern, true);
    const targets = pattern.includes('*') ? this.publishers.expand(pattern) : [this.#reach(pattern, 'switchevents')];
    const paths = targets.map(pathOf);
    for (const path of paths) this.host.check(new MonitorPermission(path, 'switchevents'));
    for (const { publisher, name } of targets) publisher.silenced[on ? 'delete' : 'add'](name);
    return paths.sort();
  }

  /** The permission comes first, so that a caller without it does not learn what exists. */
  #reach(path: string, action: string): Target {
    splitPath(path);
    this.host.check(new MonitorPermission(path, action));
    return this.publishers.find(path);
  }

  #readable(publisher: Publisher): string[] {
    const mayRead = (name: string): boolean =>
      this.host.allows(new MonitorPermission(pathOf({ publisher, name }), 'read'));
    return publisher.names().filter(mayRead).sort();
  }

  #updated(reporter: Bundle, pid: string, variable: StatusVariable): void {
    const publisher = this.publishers.require(pid);
    if (!StatusVariable.is(variable))
      throw new IllegalArgumentException('This is not a StatusVariable.', { remedy: 'Make one with its factories.' });
    const name = variable.getID();
    const path = pathOf({ publisher, name });
    if (!publisher.declares(name)) throw noSuchVariable(path);
    if (!publisher.mayPublish(name)) return;
    const own = reporter === publisher.bundle;
    if (!own && !publisher.mayPublish(name, reporter))
      throw new SecurityException(`Reporting a change of ${path} takes the MonitorPermission to publish it.`);
    for (const reset of this.#resets) reset.notified ||= reset.path === path;
    this.host.privileged(() => {
      if (!publisher.silenced.has(name)) postStatus(this.host, pid, variable);
      this.jobs.changed(pid, variable);
      if (own) this.onUpdate(publisher, variable);
    });
  }

  #adminFor(owner: Bundle): MonitorAdmin {
    const { publishers, jobs, host } = this;
    return frozen<MonitorAdmin>({
      getMonitorableNames: () => [...publishers.byPid.keys()].sort(),
      getStatusVariableNames: (pid) => this.#readable(publishers.require(pid)),
      getStatusVariable: (path) => this.read(path),
      getStatusVariables: async (pid) => {
        const publisher = publishers.require(pid);
        const answers = await Promise.allSettled(this.#readable(publisher).map(async (name) => publisher.read(name)));
        return answers.flatMap((answer) => (answer.status === 'fulfilled' ? [answer.value] : []));
      },
      getDescription: (path) => {
        const { publisher, name } = this.#reach(path, 'read');
        return publisher.description(name);
      },
      resetStatusVariable: (path) => this.reset(path),
      switchEvents: (path, on) => void this.switchEvents(path, on),
      startScheduledJob: (initiator, paths, schedule, count) =>
        jobs.start({ initiator, paths, schedule: schedule ?? 0, count, owner }).facade,
      startJob: (initiator, paths, count) => jobs.start({ initiator, paths, count, owner }).facade,
      getRunningJobs: () =>
        [...jobs.running]
          .filter(({ permissions }) => permissions.every((permission) => host.allows(permission)))
          .map(({ facade }) => facade),
    });
  }
}
