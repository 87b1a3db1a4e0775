import { Consumer, Producer, ServiceTracker } from '../../../api';
import type { Channel, Surroundings } from './channel';
import { commonScope, Party, type Side } from './party';

/** Things by the PID of a service. */
class ByPid<T> {
  readonly #sets = new Map<string, Set<T>>();

  get(pid: string): T[] {
    return [...(this.#sets.get(pid) ?? [])];
  }

  pids(): string[] {
    return [...this.#sets.keys()];
  }

  add(pid: string, item: T): void {
    this.#sets.set(pid, (this.#sets.get(pid) ?? new Set<T>()).add(item));
  }

  delete(pid: string, item: T): void {
    const set = this.#sets.get(pid);
    if (set?.delete(item) && set.size === 0) this.#sets.delete(pid);
  }
}

const SIDES = ['consumer', 'producer'] as const;

/** Connects wires as their services come and go, and tells each service its wires. */
export class Switchboard {
  readonly #parties = { producer: new ByPid<Party>(), consumer: new ByPid<Party>() };
  readonly #channels = { producer: new ByPid<Channel>(), consumer: new ByPid<Channel>() };
  readonly #registered = new Set<Party>();
  readonly #untold = new Set<Party>();

  constructor(private readonly around: Surroundings) {}

  open(): Disposable[] {
    return SIDES.map((side) => this.#track(side));
  }

  /** The PIDs of the registered producers and consumers. */
  pids(): string[] {
    return [...new Set(SIDES.flatMap((side) => this.#parties[side].pids()))];
  }

  /** Of several services with one PID, the best ranked. */
  partyOf(side: Side, pid: string): Party | undefined {
    return this.#parties[side].get(pid).sort((a, b) => b.reference.compareTo(a.reference))[0];
  }

  add(channel: Channel): void {
    for (const side of SIDES) this.#channels[side].add(channel.properties.definition[side], channel);
    this.#connect(channel);
  }

  remove(channel: Channel): void {
    for (const side of SIDES) this.#channels[side].delete(channel.properties.definition[side], channel);
    this.#disconnect(channel);
  }

  /** Sends both ends of a connected wire their lists again. */
  resend({ connection }: Channel): void {
    if (connection) for (const side of SIDES) this.#tellSoon(connection[side]);
  }

  /** Consumers come first, so that each knows a wire before its producer can use it. */
  tellNow(): void {
    const parties = [...this.#untold];
    this.#untold.clear();
    for (const side of SIDES) for (const party of parties) if (party.side === side) this.#tell(party);
  }

  #connect(channel: Channel): void {
    const { definition } = channel.properties;
    const [consumer, producer] = SIDES.map((side) => this.partyOf(side, definition[side]));
    if (channel.connection?.producer === producer && channel.connection?.consumer === consumer) return;
    this.#disconnect(channel);
    if (!producer || !consumer) return;
    channel.connection = { producer, consumer, scope: commonScope(this.around.host, producer, consumer) };
    channel.failing = false;
    this.resend(channel);
    this.around.events.changed('WIRE_CONNECTED', channel.wire);
  }

  #disconnect(channel: Channel): void {
    if (!channel.connection) return;
    this.resend(channel);
    channel.connection = undefined;
    this.around.events.changed('WIRE_DISCONNECTED', channel.wire);
  }

  #channelsOf({ side, declared }: Party): Channel[] {
    return declared.pids.flatMap((pid) => this.#channels[side].get(pid));
  }

  #tellSoon(party: Party): void {
    if (this.#untold.size === 0) this.around.calls.later(() => this.tellNow());
    this.#untold.add(party);
  }

  #tell(party: Party): void {
    if (!this.#registered.has(party)) return;
    const { calls, events, host } = this.around;
    const { side, service, bundle } = party;
    const connected = this.#channelsOf(party).filter(({ connection }) => connection?.[side] === party);
    const wires = Object.freeze(connected.map(({ wire }) => wire));
    calls.run(
      bundle,
      () => (side === 'producer' ? service.consumersConnected?.(wires) : service.producersConnected?.(wires)),
      () => (party.fault = undefined),
      (error) => {
        party.fault = { side, message: error.message, time: host.clock.now() };
        events.failed(party, error);
      },
    );
  }

  /** Files a party under its present PIDs, or under none once it has gone, and reconnects what that touches. */
  #refile(party: Party): void {
    const index = this.#parties[party.side];
    const before = this.#channelsOf(party);
    for (const pid of party.declared.pids) index.delete(pid, party);
    party.reread();
    if (this.#registered.has(party)) for (const pid of party.declared.pids) index.add(pid, party);
    for (const channel of new Set([...before, ...this.#channelsOf(party)])) this.#connect(channel);
  }

  #track(side: Side): Disposable {
    const { context } = this.around.host;
    return new ServiceTracker<object, Party>(context, side === 'producer' ? Producer : Consumer, {
      addingService: (reference) => {
        const [bundle, service] = [reference.getBundle(), context.getService(reference)];
        if (!bundle || !service) return undefined;
        const party = new Party(side, reference, bundle, service as Producer & Consumer);
        this.#registered.add(party);
        this.#tellSoon(party);
        this.#refile(party);
        return party;
      },
      modifiedService: (_, party) => this.#refile(party),
      removedService: (_, party) => {
        this.#registered.delete(party);
        this.#refile(party);
      },
    }).open(true);
  }
}
