import {
  type Bundle,
  EndpointDescription,
  Event,
  EventAdmin,
  type EventData,
  EventHandler,
  IllegalStateException,
  type Properties,
  type ServiceTracker,
  TopicPermission,
} from '../../../api';
import { Snapshot } from '../../../api/event/snapshot';
import { checkTopic } from '../../../api/event/topics';
import type { ServiceHost } from '../host';
import type { Log } from '../log/log';
import { REMOTE_TOPICS } from '../remote/events';
import { Guard } from '../remote/guard';
import { Bridge } from './bridge';
import { Handler } from './handler';
import { bridgeLog } from './log-bridge';
import { type Publication, Router, sees, type Subscriber } from './router';
import { whiteboard } from './whiteboard';

/** How deep `sendEvent` may be called from within handlers. */
export const MAX_NESTED_SENDS = 16;

/** The endpoint that an event of the framework's Remote Service Admin is about. */
function endpointOf(publisher: Bundle, event: Event): EndpointDescription | undefined {
  if (publisher.getBundleId() !== 0 || !event.topic.startsWith(REMOTE_TOPICS)) return undefined;
  const { endpoint } = (event.getProperty('event') ?? {}) as { endpoint?: unknown };
  return endpoint instanceof EndpointDescription ? endpoint : undefined;
}

/** What a handler must see to hear an event: its publisher, or the bundle or endpoint that the framework's is about. */
function reachOf(host: ServiceHost, publisher: Bundle, event: Event): Publication['reaches'] {
  const endpoint = endpointOf(publisher, event);
  if (endpoint) {
    const guard = new Guard(host, host.privileged(() => host.context.getProperty('org.osgi.framework.uuid')) ?? '');
    return (context) => guard.holds(context.getBundle(), endpoint, 'read');
  }
  const subject = publisher.getBundleId() || event.getProperty('bundle.id');
  return typeof subject === 'number' && subject !== 0 ? (context) => sees(context, subject) : undefined;
}

/** Event Admin (Compendium 113). Making one registers it. */
export class EventService {
  readonly router: Router;
  readonly #bridge: Bridge;
  readonly #handlers: ServiceTracker<EventHandler, Handler>;
  #depth = 0;

  constructor(
    private readonly host: ServiceHost,
    log: Log,
  ) {
    this.router = new Router(host);
    this.#bridge = new Bridge(host, this.router);
    bridgeLog(host, log, this.router);
    this.#handlers = whiteboard(host, EventHandler, (offer) => new Handler(host, log, offer, (s) => this.subscribe(s)));
    // Each bundle has its own object, which is how the publisher of an event is known.
    const registration = host.context.registerServiceFactory(EventAdmin, {
      getService: (bundle) => this.adminFor(bundle),
    });
    // Held, or each post of a built-in service would make and release the framework's own.
    host.context.getService(registration.getReference());
  }

  get handlers(): Handler[] {
    return this.#handlers.getServices();
  }

  /** Returns what ends the subscription. */
  subscribe(subscriber: Subscriber): () => void {
    const remove = this.router.add(subscriber);
    const leave = this.#bridge.join(subscriber.context, subscriber.topics);
    return () => {
      remove();
      leave();
    };
  }

  adminFor(publisher: Bundle): EventAdmin {
    return Object.freeze({
      postEvent: (data: EventData) => void this.#publish(publisher, data, false),
      sendEvent: (data: EventData) => this.#send(publisher, data),
    });
  }

  #send(publisher: Bundle, data: EventData): Promise<void> {
    if (this.#depth >= MAX_NESTED_SENDS) {
      throw new IllegalStateException(`Handlers have sent events within each other ${MAX_NESTED_SENDS} deep.`, {
        remedy: 'Look for a handler that hears what it sends, or use postEvent.',
      });
    }
    this.#depth++;
    try {
      return Promise.all(this.#publish(publisher, data, true)).then(() => undefined);
    } finally {
      this.#depth--;
    }
  }

  /** Handlers share an event, and would run what code it brings with their own permissions. */
  #withoutCode(event: Event): Event {
    const isPrimitive = (value: unknown): boolean => Object(value) !== value;
    if (event.getPropertyNames().every((name) => isPrimitive(event.getProperty(name)))) return event;
    return new Event(event.topic, new Snapshot(this.host.isFixed).of(event.properties) as Properties);
  }

  #publish(publisher: Bundle, data: EventData, synchronous: boolean): Promise<void>[] {
    const topic = checkTopic(data?.topic);
    this.host.check(new TopicPermission(topic, 'publish'));
    if (this.router.subscribersOf(topic).length === 0) return [];
    // Always a copy: a subclass of Event could answer each handler differently.
    const copy = new Event(topic, data.properties);
    const event = publisher.getBundleId() === 0 ? copy : this.#withoutCode(copy);
    return this.router.publish({ event, publisher, synchronous, reaches: reachOf(this.host, publisher, event) });
  }
}
