// Wire Admin (Compendium 108). Where Java gives null for a list of wires, the list here is empty.
import { IllegalArgumentException } from '../errors';
import type { Filter, Properties } from '../filter';
import { sealClass } from '../seal';
import { serviceKey, type ServiceReference } from '../service';

export const WireConstants = Object.freeze({
  WIREADMIN_PID: 'wireadmin.pid',
  WIREADMIN_PRODUCER_PID: 'wireadmin.producer.pid',
  WIREADMIN_CONSUMER_PID: 'wireadmin.consumer.pid',
  WIREADMIN_FILTER: 'wireadmin.filter',
  WIREADMIN_PRODUCER_FILTERS: 'wireadmin.producer.filters',
  WIREADMIN_PRODUCER_FLAVORS: 'wireadmin.producer.flavors',
  WIREADMIN_CONSUMER_FLAVORS: 'wireadmin.consumer.flavors',
  WIREADMIN_PRODUCER_SCOPE: 'wireadmin.producer.scope',
  WIREADMIN_CONSUMER_SCOPE: 'wireadmin.consumer.scope',
  WIREADMIN_PRODUCER_COMPOSITE: 'wireadmin.producer.composite',
  WIREADMIN_CONSUMER_COMPOSITE: 'wireadmin.consumer.composite',
  WIREADMIN_SCOPE_ALL: Object.freeze(['*'] as const),
  WIREADMIN_EVENTS: 'wireadmin.events',
  WIREVALUE_CURRENT: 'wirevalue.current',
  WIREVALUE_PREVIOUS: 'wirevalue.previous',
  WIREVALUE_DELTA_ABSOLUTE: 'wirevalue.delta.absolute',
  WIREVALUE_DELTA_RELATIVE: 'wirevalue.delta.relative',
  WIREVALUE_ELAPSED: 'wirevalue.elapsed',
} as const);

export interface Wire {
  /** False once it has been deleted. */
  isValid(): boolean;
  /** Whether its producer and its consumer are both registered. */
  isConnected(): boolean;
  /** What the consumer takes, best first. Nothing while disconnected. */
  getFlavors(): readonly string[] | undefined;
  /** Sends a copy of the value to the consumer, if it passes flavors, scope and filter. It never throws. */
  update(value: unknown): void;
  /** Asks the producer, unfiltered. Gives nothing if disconnected, if the producer fails, or for a wrong flavor. */
  poll(): Promise<unknown>;
  /** The last value updated or polled, even one that the filter held back. */
  getLastValue(): unknown;
  getProperties(): Properties;
  /** Keys are compared without regard to case. */
  getProperty(key: string): unknown;
  /** The names of the envelopes that may pass. Nothing unless both ends declare a scope. */
  getScope(): readonly string[] | undefined;
  hasScope(name: string): boolean;
}

export interface WireAdmin {
  /** The wire is stored, and connects whenever both services are registered. */
  createWire(producerPid: string, consumerPid: string, properties?: Properties): Wire;
  /** Replaces the properties. */
  updateWire(wire: Wire, properties?: Properties): void;
  deleteWire(wire: Wire): void;
  getWires(filter?: string | Filter): Wire[];
}
export const WireAdmin = serviceKey<WireAdmin>('org.osgi.service.wireadmin.WireAdmin');

/** Register it with a `service.pid`. Each method may be asynchronous. */
export interface Producer {
  polled(wire: Wire): unknown;
  /** All of its connected wires: after it is registered, and after each change. */
  consumersConnected?(wires: readonly Wire[]): unknown;
}
export const Producer = serviceKey<Producer>('org.osgi.service.wireadmin.Producer');

/** Register it with a `service.pid`. Each method may be asynchronous. */
export interface Consumer {
  updated(wire: Wire, value: unknown): unknown;
  /** All of its connected wires: after it is registered, and after each change. */
  producersConnected?(wires: readonly Wire[]): unknown;
}
export const Consumer = serviceKey<Consumer>('org.osgi.service.wireadmin.Consumer');

/** One of the several kinds of value that a composite producer sends over one wire. */
export interface Envelope {
  getValue(): unknown;
  getIdentification(): unknown;
  getScope(): string;
}

export class BasicEnvelope implements Envelope {
  readonly #value: unknown;
  readonly #identification: unknown;
  readonly #scope: string;

  constructor(value: unknown, identification: unknown, scope: string) {
    if (typeof scope !== 'string') throw new IllegalArgumentException("An envelope's scope must be a string.");
    this.#value = value;
    this.#identification = identification;
    this.#scope = scope;
    Object.freeze(this);
  }

  getValue(): unknown {
    return this.#value;
  }

  getIdentification(): unknown {
    return this.#identification;
  }

  getScope(): string {
    return this.#scope;
  }
}
sealClass(BasicEnvelope);

/** The bits of a listener's `wireadmin.events` mask. */
export const WireAdminEvent = Object.freeze({
  PRODUCER_EXCEPTION: 1,
  CONSUMER_EXCEPTION: 2,
  WIRE_CREATED: 4,
  WIRE_UPDATED: 8,
  WIRE_DELETED: 16,
  WIRE_CONNECTED: 32,
  WIRE_DISCONNECTED: 64,
  WIRE_TRACE: 128,
} as const);
export type WireAdminEventType = keyof typeof WireAdminEvent;

export interface WireAdminEvent {
  readonly type: WireAdminEventType;
  /** Wire Admin's own. */
  readonly reference: ServiceReference<WireAdmin>;
  /** Absent where a service failed to take its list of wires. */
  readonly wire?: Wire;
  readonly error?: Error;
}

/** Register it with a `wireadmin.events` mask. Without one it hears nothing. */
export interface WireAdminListener {
  wireAdminEvent(event: WireAdminEvent): unknown;
}
export const WireAdminListener = serviceKey<WireAdminListener>('org.osgi.service.wireadmin.WireAdminListener');
