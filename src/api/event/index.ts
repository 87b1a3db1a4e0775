import { serviceKey } from '../service';
import type { Event, EventData } from './event';

export { Event, type EventData } from './event';

/** Publishes events (Compendium 113). Both methods throw SecurityException without TopicPermission to publish. */
export interface EventAdmin {
  /** Returns before any handler runs. Each handler gets posted events in order. */
  postEvent(event: EventData): void;
  /** Calls the handlers before it returns. The promise is fulfilled once theirs have settled or timed out. */
  sendEvent(event: EventData): Promise<void>;
}
export const EventAdmin = serviceKey<EventAdmin>('org.osgi.service.event.EventAdmin');

/** Register one with `event.topics`, and perhaps `event.filter` and `event.delivery`. */
export interface EventHandler {
  /** If it returns a promise, the next posted event waits for that. */
  handleEvent(event: Event): unknown;
}
export const EventHandler = serviceKey<EventHandler>('org.osgi.service.event.EventHandler');
