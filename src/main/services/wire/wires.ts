import {
  Filter,
  IllegalArgumentException,
  IllegalStateException,
  type Properties,
  type Wire,
  WireAdmin,
  WireConstants,
} from '../../../api';
import type { Documents, ServiceHost } from '../host';
import { WireCalls } from './calls';
import { Channel, type Surroundings } from './channel';
import { WireEvents } from './events';
import { WireFacade } from './facade';
import { checkPid, checkProperties, entriesOf, type WireDefinition, WireProperties } from './properties';
import { Switchboard } from './switchboard';

type Entries = Iterable<readonly [string, unknown]>;

/** The stored wires. It registers the Wire Admin service, and is what the runtime's own parts use. */
export class Wires {
  readonly switchboard: Switchboard;
  readonly #around: Surroundings;
  readonly #channels = new Map<string, Channel>();
  readonly #stored: Documents<Omit<WireDefinition, 'pid'>>;
  readonly #counters: Documents<number>;
  readonly #trackers: Disposable[];
  #closed = false;

  constructor(host: ServiceHost) {
    const calls = new WireCalls(host);
    const events = new WireEvents(host, calls);
    this.#around = { host, calls, events };
    this.#stored = host.documents('wire.wires');
    this.#counters = host.documents('wire.counters');
    this.switchboard = new Switchboard(this.#around);
    for (const [pid, stored] of this.#stored.entries()) this.switchboard.add(this.#adopt({ ...stored, pid }));
    const registration = host.context.registerService(WireAdmin, serviceOver(this), { 'service.pid': WireAdmin });
    this.#trackers = [...events.open(registration.getReference()), ...this.switchboard.open()];
    host.own(() => this.close());
  }

  all(): Channel[] {
    return [...this.#channels.values()];
  }

  get(pid: string): Channel | undefined {
    return this.#channels.get(pid);
  }

  /** With the `pid` of a wire between the same ends, it updates that wire, so a script may run twice. */
  create(producer: string, consumer: string, properties: Entries, pid?: string): Channel {
    const fields = {
      producer: checkPid(producer, 'producer'),
      consumer: checkPid(consumer, 'consumer'),
      properties: checkProperties(properties),
    };
    const existing = pid === undefined ? undefined : this.get(checkPid(pid, 'wire'));
    if (existing) return this.#replace(existing, fields);
    const channel = this.#adopt(
      this.#write(() => {
        const definition = { ...fields, pid: pid ?? this.#nextPid() };
        this.#stored.set(definition.pid, fields);
        return definition;
      }),
    );
    this.#around.events.changed('WIRE_CREATED', channel.wire);
    this.#around.host.privileged(() => this.switchboard.add(channel));
    return channel;
  }

  update(channel: Channel, given: Entries): void {
    const properties = checkProperties(given);
    if (!channel.valid) return;
    const { pid, producer, consumer } = channel.properties.definition;
    this.#write(() => this.#stored.set(pid, { producer, consumer, properties }));
    channel.properties = new WireProperties({ pid, producer, consumer, properties });
    this.switchboard.resend(channel);
    this.#around.events.changed('WIRE_UPDATED', channel.wire);
  }

  delete(channel: Channel): void {
    if (!channel.valid) return;
    const { pid } = channel.properties.definition;
    this.#write(() => this.#stored.delete(pid));
    this.#channels.delete(pid);
    this.switchboard.remove(channel);
    channel.valid = false;
    this.#around.events.changed('WIRE_DELETED', channel.wire);
  }

  /** Disconnects every wire, and tells those services that are still there. */
  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    for (const channel of this.#channels.values()) this.switchboard.remove(channel);
    this.switchboard.tellNow();
    for (const tracker of this.#trackers) tracker[Symbol.dispose]();
  }

  #replace(channel: Channel, { producer, consumer, properties }: Omit<WireDefinition, 'pid'>): Channel {
    const was = channel.properties.definition;
    if (was.producer !== producer || was.consumer !== consumer) {
      throw new IllegalArgumentException(`The wire ${was.pid} exists, from ${was.producer} to ${was.consumer}.`, {
        remedy: 'Choose another PID, or delete that wire first.',
      });
    }
    this.update(channel, properties);
    return channel;
  }

  #adopt(definition: WireDefinition): Channel {
    const channel = new Channel(this.#around, new WireProperties(definition));
    this.#channels.set(definition.pid, channel);
    return channel;
  }

  /** A number is never given twice, even after its wire has been deleted. */
  #nextPid(): string {
    let number = (this.#counters.get('pid') ?? 0) + 1;
    while (this.#channels.has(`wire-${number}`)) number++;
    this.#counters.set('pid', number);
    return `wire-${number}`;
  }

  #write<T>(work: () => T): T {
    if (this.#closed) throw new IllegalStateException('Wire Admin has stopped.');
    return this.#around.host.transaction(work);
  }
}

/** ServicePermission to get it is its only guard. */
function serviceOver(wires: Wires): WireAdmin {
  /** Nothing for a wire that has been deleted. */
  function channelOf(wire: Wire): Channel | undefined {
    if (!(wire instanceof WireFacade))
      throw new IllegalArgumentException('That is not a wire.', { remedy: 'Take one from createWire or getWires.' });
    const channel = wires.get(String(wire.getProperty(WireConstants.WIREADMIN_PID)));
    return channel?.wire === wire ? channel : undefined;
  }
  const service: WireAdmin = {
    createWire: (producer, consumer, properties) => wires.create(producer, consumer, entriesOf(properties)).wire,
    updateWire(wire: Wire, properties?: Properties) {
      const channel = channelOf(wire);
      if (channel) wires.update(channel, entriesOf(properties));
    },
    deleteWire(wire) {
      const channel = channelOf(wire);
      if (channel) wires.delete(channel);
    },
    getWires(filter) {
      const wanted = (filter ?? undefined) === undefined ? undefined : Filter.parse(String(filter));
      return wires.all().flatMap(({ wire, properties }) => (wanted?.match(properties) === false ? [] : [wire]));
    },
  };
  for (const method of Object.values(service)) Object.freeze(method);
  return Object.freeze(service);
}
