import { ConfigurationException, type ManagedService, type ManagedServiceFactory } from '../../../api';
import { basePidOf, factoryPidOf } from '../../../api/config/pids';
import { isSecretKey, MASK } from '../../../api/config/typed';
import { messageOf } from '../../../api/errors';
import { type Fault, Mailbox } from '../event/mailbox';
import { listOf, type Offer, type Taken } from '../event/whiteboard';
import type { ServiceHost } from '../host';
import type { Log } from '../log/log';
import { LOGGER, mayTarget, type Plugins } from './plugins';
import type { Entry, Repository } from './repository';

/** With more than this waiting, a target gets only the newest state of each configuration. */
export const COALESCE_AFTER = 1_000;
const MAX_WAITING = 100_000;

export interface Surroundings {
  readonly host: ServiceHost;
  readonly log: Log;
  readonly repository: Repository;
  readonly plugins: Plugins;
  /** What there is to say about a PID has changed. */
  touched(pid: string): void;
}

export interface Outcome {
  readonly state: 'pending' | 'applied' | 'failed' | 'hanging' | 'denied' | 'overridden';
  readonly problem?: string;
  /** The one that a ConfigurationException names. */
  readonly property?: string;
}

interface Delivery {
  /** Nothing says that there is no configuration. */
  entry: Entry | undefined;
  started: boolean;
  outcome: Outcome;
}

/** A target's own error may quote what it was given. */
function withoutSecrets(text: string, entry: Entry | undefined): string {
  const secrets = entry?.values?.filter(([key]) => isSecretKey(key)).flatMap(([, value]) => listOf(value).map(String));
  return (secrets ?? [])
    .reduce((rest, secret) => (secret ? rest.replaceAll(secret, MASK) : rest), text)
    .slice(0, 1_000);
}

function refusalOf(error: unknown): { problem: string; property?: string } {
  try {
    if (error instanceof ConfigurationException && typeof error.property === 'string')
      return { problem: messageOf(error), property: String(error.property) };
  } catch {
    // What was thrown resists being read.
  }
  return { problem: messageOf(error) };
}

/**
 * A managed service or factory, kept in step with the configurations that it may see (Compendium 104.5, 104.6).
 * It has a slot for each PID of a managed service, and for each configuration of a factory.
 */
export class Target implements Taken {
  pids: readonly string[] = [];
  readonly #slots = new Map<string, Delivery>();
  readonly #mailbox: Mailbox;
  readonly #location: string;
  /** What may follow a PID to aim it at this bundle, most specific first. */
  readonly #suffixes: string[];
  #closed = false;

  constructor(
    private readonly around: Surroundings,
    readonly offer: Offer<ManagedService | ManagedServiceFactory>,
    readonly isFactory: boolean,
    private readonly onClose: (target: Target) => void,
  ) {
    const { bundle, id } = offer;
    const recipient = `${isFactory ? 'Managed service factory' : 'Managed service'} ${id}`;
    this.#mailbox = new Mailbox(around.host, around.log, bundle, { logger: LOGGER, recipient });
    this.#mailbox.capacity = MAX_WAITING;
    this.#location = bundle.getLocation();
    const parts = ['', bundle.getSymbolicName() ?? '', String(bundle.getVersion()), this.#location];
    this.#suffixes = [4, 3, 2, 1].map((length) => parts.slice(0, length).join('|'));
  }

  /** Follows `service.pid`. */
  modified(): void {
    const before = this.pids;
    const given = listOf(this.offer.reference.getProperty('service.pid'));
    this.pids = [...new Set(given.filter((pid): pid is string => typeof pid === 'string' && /^[^|~]+$/.test(pid)))];
    if (this.pids.length < Math.max(1, new Set(given).size)) {
      const message = `Service ${this.offer.id} cannot be configured in full: service.pid must name its PIDs, without | or ~.`;
      this.around.log.addFor(this.offer.bundle, 'WARN', LOGGER, message);
    }
    for (const slot of this.#slots.keys()) if (!this.pids.includes(basePidOf(slot))) this.#slots.delete(slot);
    this.refreshAll([...before, ...this.pids]);
  }

  refreshAll(bases = this.pids): void {
    for (const pid of this.#concerning(bases)) this.refresh(pid);
  }

  close(): void {
    this.#closed = true;
    this.#mailbox.close();
    this.onClose(this);
    for (const pid of this.#concerning(this.pids)) this.around.touched(pid);
  }

  /** Delivers what has changed around a PID. `again` delivers that configuration even if nothing has. */
  refresh(pid: string, again = false): void {
    this.around.touched(pid);
    if (!this.#isAddressedBy(pid)) return;
    const slot = this.#slotOf(pid);
    const unbound = this.#best(slot, (entry) => entry.location === undefined || this.#maySee(entry));
    if (unbound && unbound.location === undefined) this.#bind(unbound);
    const entry = this.#best(slot, (each) => this.#maySee(each));
    const last = this.#slots.get(slot);
    const same = last ? last.entry?.values === entry?.values : this.isFactory && !entry;
    if (!this.#closed && (!same || (again && entry?.pid === pid))) this.#deliver(slot, entry);
  }

  /** How a configuration fares with this target, if it is meant for it. */
  outcomeOf(pid: string): Outcome | undefined {
    if (!this.#isAddressedBy(pid)) return undefined;
    const entry = this.around.repository.get(pid);
    const delivery = this.#slots.get(this.#slotOf(pid));
    if (delivery?.entry?.pid === pid || (!entry?.values && !delivery?.entry)) return delivery?.outcome;
    if (!entry?.values) return undefined;
    if (delivery?.entry && (entry.location === undefined || this.#maySee(entry)))
      return { state: 'overridden', problem: `It has the more specific ${delivery.entry.pid}.` };
    const problem = entry.location?.startsWith('?')
      ? `Its bundle lacks ConfigurationPermission("${entry.location}", "target").`
      : `The configuration is bound to ${entry.location ?? 'no bundle yet'}, and not to its bundle.`;
    return { state: 'denied', problem };
  }

  #concerning(bases: readonly string[]): Set<string> {
    const stored = this.around.repository.all().map(({ pid }) => pid);
    return new Set([...bases, ...stored.filter((pid) => bases.includes(basePidOf(pid)))]);
  }

  #slotOf(pid: string): string {
    return this.isFactory ? pid : basePidOf(pid);
  }

  #isAddressedBy(pid: string): boolean {
    const base = basePidOf(pid);
    const address = this.isFactory ? factoryPidOf(pid) : pid;
    return this.pids.includes(base) && this.#suffixes.some((suffix) => base + suffix === address);
  }

  #best(slot: string, usable: (entry: Entry) => boolean): Entry | undefined {
    return (this.isFactory ? [slot] : this.#suffixes.map((suffix) => slot + suffix))
      .map((pid) => this.around.repository.get(pid))
      .find((entry) => entry?.values && usable(entry));
  }

  #maySee({ location }: Entry): boolean {
    if (location === this.#location) return true;
    return (
      location !== undefined && location.startsWith('?') && mayTarget(this.around.host, this.offer.bundle, location)
    );
  }

  #bind(entry: Entry): void {
    try {
      this.around.repository.put({ ...entry, location: this.#location, learned: true });
    } catch (error) {
      // The change that led here is durable, and must not seem to have failed.
      this.around.host.report(this.around.host.context.getBundle(), error);
    }
  }

  #deliver(slot: string, entry: Entry | undefined): void {
    const last = this.#slots.get(slot);
    for (const pid of [slot, last?.entry?.pid, entry?.pid]) if (pid) this.around.touched(pid);
    if (last && !last.started && this.#mailbox.waiting > COALESCE_AFTER) {
      last.entry = entry;
      return;
    }
    const delivery: Delivery = { entry, started: false, outcome: { state: 'pending' } };
    this.#slots.set(slot, delivery);
    this.#mailbox.post({
      about: slot,
      deliver: () => this.#call(slot, delivery),
      done: (fault) => this.#finish(slot, delivery, fault),
    });
  }

  #call(slot: string, delivery: Delivery): unknown {
    delivery.started = true;
    const { entry } = delivery;
    const { service, reference } = this.offer;
    const properties = entry?.values && this.around.plugins.process(entry, entry.values, reference);
    if (!this.isFactory) return (service as ManagedService).updated(properties);
    const factory = service as ManagedServiceFactory;
    return properties ? factory.updated(slot, properties) : factory.deleted(slot);
  }

  #finish(slot: string, delivery: Delivery, fault: Fault | undefined): void {
    const { host, log, touched } = this.around;
    const { bundle, id } = this.offer;
    const { entry } = delivery;
    const pid = entry?.pid ?? slot;
    if (fault?.kind === 'failed') {
      const { problem, property } = host.callAs(bundle, () => refusalOf(fault.error));
      delivery.outcome = { state: 'failed', problem: withoutSecrets(problem, entry), property };
      const what = entry ? 'the configuration' : 'the absence of';
      log.addFor(bundle, 'ERROR', LOGGER, `Service ${id} refused ${what} ${pid}. ${delivery.outcome.problem}`);
    } else if (fault) {
      const problem = `Service ${id} ${this.#mailbox.describe(fault, pid)}`;
      delivery.outcome = { state: 'hanging', problem };
      log.addFor(bundle, 'WARN', LOGGER, problem);
    } else {
      delivery.outcome = { state: 'applied' };
    }
    if (this.isFactory && !entry && this.#slots.get(slot) === delivery) this.#slots.delete(slot);
    touched(pid);
  }
}
