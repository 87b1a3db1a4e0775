import { BasicEnvelope, IllegalStateException, type Wire } from '../../../api';
import type { ServiceHost } from '../host';
import type { WireCalls } from './calls';
import type { WireEvents } from './events';
import { WireFacade } from './facade';
import { flavorsOf, hasFlavor } from './flavors';
import type { Fault, Party } from './party';
import type { WireProperties } from './properties';
import { Rate } from './rate';
import { passes } from './value-filter';
import { copyOf, isObject } from './values';

/** How long a value that came round a cycle waits, so that an endless one leaves the thread to others. */
const LAP_MS = 10;

export interface Connection {
  readonly producer: Party;
  readonly consumer: Party;
  readonly scope: readonly string[] | undefined;
  /** The last value delivered, and when the consumer returned from it. */
  previous?: unknown;
  returnedAt?: number;
  /** The newest value that waits for the next lap of a cycle. */
  held?: { value: unknown };
}

export interface Surroundings {
  readonly host: ServiceHost;
  readonly calls: WireCalls;
  readonly events: WireEvents;
}

/** What a poll gave: a value, or the reason why none. */
export type Polled = { readonly value: unknown } | { readonly problem: string };

/** One wire, and the values that pass along it. Bundles get `wire`. */
export class Channel {
  readonly wire: Wire = new WireFacade(this);
  readonly counts = { delivered: 0, polled: 0, filtered: 0, dropped: 0, looped: 0, errors: 0 };
  readonly rate = new Rate();
  valid = true;
  connection: Connection | undefined;
  lastValue: unknown;
  lastValueAt: number | undefined;
  fault: Fault | undefined;
  /** Whether nothing has succeeded since the fault. */
  failing = false;
  readonly #polling = {};

  constructor(
    private readonly around: Surroundings,
    public properties: WireProperties,
  ) {}

  hasScope(name: string): boolean {
    const scope = this.connection?.scope;
    return !scope || scope.includes(name) || scope.includes('*');
  }

  update(given: unknown): void {
    const { connection } = this;
    if (!connection) return;
    let value: unknown;
    try {
      value = this.#admit(connection, copyOf(given));
    } catch (thrown) {
      const { producer } = connection;
      return this.#fail(producer, this.around.calls.errorOf(producer.bundle, thrown));
    }
    // A getter of the value may have disconnected the wire.
    if (value !== undefined && connection === this.connection) this.#push(connection, value);
  }

  poll(): Promise<Polled> {
    const { connection } = this;
    if (!connection) return Promise.resolve({ problem: 'The wire is not connected.' });
    const { calls, host } = this.around;
    const { producer } = connection;
    const hop = calls.hop(this.#polling);
    return new Promise<Polled>((resolve) => {
      const fail = (error: Error): void => {
        this.#fail(producer, error);
        resolve({ problem: `The producer failed: ${error.message}` });
      };
      if (!hop)
        return fail(Object.freeze(new IllegalStateException('It polls in a cycle, or through too many wires.')));
      const take = (answer: unknown): void => {
        try {
          resolve(this.#polled(connection, host.callAs(producer.bundle, copyOf.bind(undefined, answer))));
        } catch (thrown) {
          fail(calls.errorOf(producer.bundle, thrown));
        }
      };
      calls.along(hop, () => calls.run(producer.bundle, () => producer.service.polled(this.wire), take, fail));
    }).finally(() => hop && (hop.step = undefined));
  }

  #polled(connection: Connection, answer: unknown): Polled {
    if (connection !== this.connection) return { problem: 'The wire was disconnected meanwhile.' };
    if (answer === undefined || answer === null) return { problem: 'The producer has no value.' };
    const value = this.#admit(connection, answer);
    if (value === undefined) return { problem: "The answer is outside the consumer's flavors or the wire's scope." };
    this.counts.polled++;
    this.#succeed(this.lastValueAt ?? 0);
    return { value };
  }

  /** Gives what the consumer may see of a value, and notes it as the last one. */
  #admit({ consumer }: Connection, offered: unknown): unknown {
    const value = isObject(offered) ? this.#inScope(offered) : offered;
    if (value === undefined) return void this.counts.dropped++;
    const { flavors } = consumer.declared;
    if (!hasFlavor(value, flavors)) {
      this.#note(
        'producer',
        `It sent ${flavorsOf(value)[0]}, but the consumer takes ${flavors.join(', ') || 'nothing'}.`,
      );
      return void this.counts.dropped++;
    }
    this.lastValueAt = this.around.host.clock.now();
    return (this.lastValue = value);
  }

  #inScope(value: object): object | undefined {
    const allowed = (part: unknown): boolean => !(part instanceof BasicEnvelope) || this.hasScope(part.getScope());
    if (!Array.isArray(value)) return allowed(value) ? value : undefined;
    const kept = value.filter(allowed);
    return kept.length > 0 || value.length === 0 ? kept : undefined;
  }

  #push(connection: Connection, value: unknown): void {
    const { calls, host } = this.around;
    const { producer, consumer, previous, returnedAt } = connection;
    const hop = connection.held ? undefined : calls.hop(this);
    if (!hop) return this.#hold(connection, value);
    const { filter } = this.properties;
    if (filter && !producer.declared.filtersItself) {
      const elapsed = returnedAt === undefined ? undefined : Math.max(0, host.clock.now() - returnedAt);
      if (!passes(filter, value, previous, elapsed)) return void this.counts.filtered++;
    }
    const deliver = (): unknown => {
      const answer = consumer.service.updated(this.wire, copyOf(value));
      connection.previous = value;
      // Until its promise settles, an asynchronous consumer counts as having returned now.
      if (answer !== undefined) connection.returnedAt = host.clock.now();
      return answer;
    };
    const done = (): void => {
      this.counts.delivered++;
      this.#succeed((connection.returnedAt = host.clock.now()));
    };
    calls.along(hop, () => calls.run(consumer.bundle, deliver, done, (error) => this.#fail(consumer, error)));
  }

  #hold(connection: Connection, value: unknown): void {
    this.counts.looped++;
    if (connection.held) {
      this.counts.dropped++;
      connection.held.value = value;
      return;
    }
    const { calls, host } = this.around;
    const held = (connection.held = { value });
    const release = (): void => {
      connection.held = undefined;
      if (connection !== this.connection) return;
      host.callAs(connection.producer.bundle, () => this.#push(connection, held.value));
    };
    calls.along(undefined, () => host.clock.after(LAP_MS, release));
  }

  #succeed(now: number): void {
    this.failing = false;
    this.rate.count(now);
    this.around.events.trace(this.wire);
  }

  #fail(party: Party, error: Error): void {
    this.counts.errors++;
    this.#note(party.side, error.message);
    this.around.events.failed(party, error, this.wire);
  }

  #note(side: Fault['side'], message: string): void {
    this.fault = { side, message, time: this.around.host.clock.now() };
    this.failing = true;
  }
}
