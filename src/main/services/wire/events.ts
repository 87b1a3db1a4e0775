import {
  type Bundle,
  type Properties,
  type ServiceReference,
  ServiceTracker,
  type Wire,
  type WireAdmin,
  WireAdminEvent,
  type WireAdminEventType,
  WireAdminListener,
  WireConstants,
} from '../../../api';
import type { ServiceHost } from '../host';
import type { WireCalls } from './calls';
import { namesOf, type Party } from './party';

const TOPIC = 'org/osgi/service/wireadmin/WireAdminEvent/';
const EVENT_HANDLER = 'org.osgi.service.event.EventHandler';
/** Past this many undelivered events, a listener misses traces and exceptions. It never misses a change. */
const MAX_BACKLOG = 10_000;
const FREQUENT = WireAdminEvent.WIRE_TRACE | WireAdminEvent.PRODUCER_EXCEPTION | WireAdminEvent.CONSUMER_EXCEPTION;
/** A service that fails on every value reaches the log and Event Admin once in this time. */
const QUIET_MS = 10_000;

interface Listener {
  readonly bundle: Bundle;
  readonly service: WireAdminListener;
  mask: number;
  backlog: WireAdminEvent[];
}

function maskOf(reference: ServiceReference): number {
  const mask = reference.getProperty(WireConstants.WIREADMIN_EVENTS);
  return typeof mask === 'number' ? mask | 0 : 0;
}

function wantsTraces(handler: ServiceReference): boolean {
  const trace = `${TOPIC}WIRE_TRACE`;
  const covers = (topic: string): boolean =>
    topic === '*' || topic === trace || (topic.endsWith('/*') && trace.startsWith(topic.slice(0, -1)));
  return namesOf(handler, 'event.topics')?.some(covers) ?? false;
}

/** Compendium 108.11.1. */
function propertiesOf(event: WireAdminEvent): Properties {
  const { wire, error, reference } = event;
  const all = {
    event,
    service: reference,
    'service.id': reference.getProperty('service.id'),
    'service.objectClass': reference.getProperty('objectClass'),
    'service.pid': reference.getProperty('service.pid'),
    wire,
    [WireConstants.WIREADMIN_PID]: wire?.getProperty(WireConstants.WIREADMIN_PID),
    'wire.flavors': wire?.getFlavors(),
    'wire.scope': wire?.getScope(),
    'wire.connected': wire?.isConnected(),
    'wire.valid': wire?.isValid(),
    exception: error,
    'exception.class': error?.name,
    'exception.message': error?.message,
  };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined));
}

/** Tells listeners and Event Admin what happens to wires. */
export class WireEvents {
  readonly #listeners = new Set<Listener>();
  readonly #traceHandlers = new Set<ServiceReference>();
  readonly #announced = new WeakMap<object, number>();
  #reference: ServiceReference<WireAdmin> | undefined;

  constructor(
    private readonly host: ServiceHost,
    private readonly calls: WireCalls,
  ) {}

  open(reference: ServiceReference<WireAdmin>): Disposable[] {
    this.#reference = reference;
    return [this.#trackListeners(), this.#trackHandlers()];
  }

  changed(type: WireAdminEventType, wire: Wire): void {
    this.#send(type, true, wire);
  }

  /** Costs next to nothing unless someone has asked for traces. */
  trace(wire: Wire): void {
    const post = this.#traceHandlers.size > 0;
    if (post || this.#listeners.size > 0) this.#send('WIRE_TRACE', post, wire);
  }

  failed(party: Party, error: Error, wire?: Wire): void {
    const now = this.host.clock.now();
    const news = now - (this.#announced.get(wire ?? party) ?? -Infinity) >= QUIET_MS;
    if (news) {
      this.#announced.set(wire ?? party, now);
      this.host.privileged(() => this.host.report(party.bundle, error));
    }
    this.#send(party.side === 'producer' ? 'PRODUCER_EXCEPTION' : 'CONSUMER_EXCEPTION', news, wire, error);
  }

  #send(type: WireAdminEventType, post: boolean, wire?: Wire, error?: Error): void {
    if (!this.#reference) return;
    const event = Object.freeze({ type, reference: this.#reference, wire, error });
    const bit = WireAdminEvent[type];
    for (const listener of this.#listeners) {
      if (!(listener.mask & bit) || (bit & FREQUENT && listener.backlog.length >= MAX_BACKLOG)) continue;
      if (listener.backlog.push(event) === 1) this.calls.later(() => this.#deliver(listener));
    }
    if (post) this.host.privileged(() => this.host.post(TOPIC + type, propertiesOf(event)));
  }

  #deliver(listener: Listener): void {
    const { bundle, service, backlog } = listener;
    listener.backlog = [];
    for (const event of backlog) {
      if (!this.#listeners.has(listener)) return;
      this.calls.run(
        bundle,
        () => service.wireAdminEvent(event),
        () => undefined,
        (error) => this.host.report(bundle, error),
      );
    }
  }

  #trackListeners(): Disposable {
    const { context } = this.host;
    return new ServiceTracker<WireAdminListener, Listener>(context, WireAdminListener, {
      addingService: (reference) => {
        const [bundle, service] = [reference.getBundle(), context.getService(reference)];
        if (!bundle || !service) return undefined;
        const listener = { bundle, service, mask: maskOf(reference), backlog: [] };
        this.#listeners.add(listener);
        return listener;
      },
      modifiedService: (reference, listener) => (listener.mask = maskOf(reference)),
      removedService: (_, listener) => this.#listeners.delete(listener),
    }).open(true);
  }

  #trackHandlers(): Disposable {
    const note = (reference: ServiceReference): ServiceReference => {
      if (wantsTraces(reference)) this.#traceHandlers.add(reference);
      else this.#traceHandlers.delete(reference);
      return reference;
    };
    return new ServiceTracker<object, ServiceReference>(this.host.context, EVENT_HANDLER, {
      addingService: note,
      modifiedService: note,
      removedService: (reference) => this.#traceHandlers.delete(reference),
    }).open(true);
  }
}
