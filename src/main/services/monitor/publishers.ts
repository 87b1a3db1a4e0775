import { IllegalArgumentException, Monitorable, type ServiceReference, ServiceTracker } from '../../../api';
import { ID_FORM, isMonitorId, matchesPart, quoted, splitPath } from '../../../api/monitor/paths';
import type { ServiceHost } from '../host';
import { Publisher } from './publisher';

export interface Target {
  readonly publisher: Publisher;
  readonly name: string;
}

export const pathOf = ({ publisher, name }: Target): string => `${publisher.pid}/${name}`;

export function noSuchVariable(path: string): Error {
  return new IllegalArgumentException(`There is no status variable ${path}.`, {
    remedy: 'Check that its bundle is active, and has the MonitorPermission to publish it.',
  });
}

/** The Monitorable services by PID. Of several with one PID, the best ranked counts. */
export class Publishers {
  readonly #tracked = new Map<ServiceReference<Monitorable>, Publisher>();
  #byPid: Map<string, Publisher> | undefined;

  constructor(private readonly host: ServiceHost) {
    const tracker = new ServiceTracker<Monitorable>(host.context, Monitorable, {
      addingService: (reference) => {
        const service = host.privileged(() => host.context.getService(reference));
        if (service) this.#admit(reference, service);
        return service;
      },
      modifiedService: (reference, service) => this.#admit(reference, service),
      removedService: (reference) => {
        this.#tracked.delete(reference);
        this.#byPid = undefined;
      },
    });
    tracker.open(true);
  }

  get byPid(): ReadonlyMap<string, Publisher> {
    return (this.#byPid ??= new Map(
      [...this.#tracked].sort(([a], [b]) => a.compareTo(b)).map(([, publisher]) => [publisher.pid, publisher]),
    ));
  }

  require(pid: unknown): Publisher {
    const publisher = this.byPid.get(pid as string);
    if (publisher) return publisher;
    throw new IllegalArgumentException(`${quoted(pid)} is not the PID of a Monitorable.`, {
      remedy: isMonitorId(pid) ? 'Check that its bundle is active.' : ID_FORM,
    });
  }

  find(path: string): Target {
    const [pid, name] = splitPath(path);
    const publisher = this.byPid.get(pid);
    if (!publisher?.names().includes(name)) throw noSuchVariable(path);
    return { publisher, name };
  }

  /** The variables that a path stands for now. Only one without a wildcard has to match. */
  expand(pattern: string): Target[] {
    const [pids, names] = splitPath(pattern, true);
    if (!pattern.includes('*')) return [this.find(pattern)];
    const publishers = pids.endsWith('*') ? [...this.byPid.values()] : [this.require(pids)];
    return publishers
      .filter(({ pid }) => matchesPart(pids, pid))
      .flatMap((publisher) => namesOrNone(publisher).map((name) => ({ publisher, name })))
      .filter(({ name }) => matchesPart(names, name));
  }

  #admit(reference: ServiceReference<Monitorable>, service: Monitorable): void {
    const [pid] = [reference.getProperty('service.pid')].flat();
    const bundle = reference.getBundle();
    this.#byPid = undefined;
    if (!bundle || (pid !== undefined && this.#tracked.get(reference)?.pid === pid)) return;
    this.#tracked.delete(reference);
    if (isMonitorId(pid)) return void this.#tracked.set(reference, new Publisher(this.host, pid, bundle, service));
    const why = pid === undefined ? 'it has no service.pid' : `its service.pid is not valid: ${quoted(pid)}`;
    this.host.report(bundle, new IllegalArgumentException(`A Monitorable is ignored, as ${why}.`, { remedy: ID_FORM }));
  }
}

/** The publisher has reported its fault, which must not spoil a request that also concerns others. */
function namesOrNone(publisher: Publisher): string[] {
  try {
    return publisher.names();
  } catch {
    return [];
  }
}
