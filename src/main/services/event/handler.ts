import { type EventHandler, Filter, IllegalArgumentException } from '../../../api';
import { messageOf, remedyOf } from '../../../api/errors';
import { checkTopicPattern } from '../../../api/event/topics';
import type { ServiceHost } from '../host';
import type { Log } from '../log/log';
import { Mailbox } from './mailbox';
import type { Publication, Subscriber } from './router';
import { listOf, type Offer, type Taken } from './whiteboard';

/** How many posted events an `async.unordered` handler may have in hand. */
const UNORDERED_CALLS = 64;
const LOGGER = 'EventAdmin';

/** One EventHandler service, subscribed as its properties say. */
export class Handler implements Taken {
  readonly mailbox: Mailbox;
  topics: readonly string[] = [];
  filter: Filter | undefined;
  /** Why it gets no events at all. */
  ignored: string | undefined;
  #unsubscribe: (() => void) | undefined;

  constructor(
    host: ServiceHost,
    private readonly log: Log,
    readonly offer: Offer<EventHandler>,
    private readonly subscribe: (subscriber: Subscriber) => () => void,
  ) {
    this.mailbox = new Mailbox(host, log, offer.bundle, { logger: LOGGER, recipient: `Event handler ${offer.id}` });
    this.modified();
  }

  modified(): void {
    const { reference, bundle, context, id } = this.offer;
    this.#unsubscribe?.();
    this.#unsubscribe = this.ignored = this.filter = undefined;
    this.topics = [];
    try {
      this.#readProperties();
    } catch (error) {
      this.ignored = `Event handler ${id} is ignored. ${messageOf(error)} ${remedyOf(error) ?? ''}`.trimEnd();
      this.log.addFor(bundle, 'WARN', LOGGER, this.ignored);
      return;
    }
    const ranking = reference.getProperty('service.ranking');
    this.#unsubscribe = this.subscribe({
      serviceId: id,
      bundle,
      context,
      topics: this.topics,
      filter: this.filter,
      order: [Number.isInteger(ranking) ? -(ranking as number) : 0, id],
      receive: (publication) => this.#receive(publication),
    });
  }

  close(): void {
    this.#unsubscribe?.();
    this.mailbox.close();
  }

  #readProperties(): void {
    const { reference } = this.offer;
    this.topics = listOf(reference.getProperty('event.topics')).map(checkTopicPattern);
    if (this.topics.length === 0)
      throw new IllegalArgumentException('It names no topic.', { remedy: 'Give it the property event.topics.' });
    const filter = reference.getProperty('event.filter');
    if (filter !== undefined && typeof filter !== 'string')
      throw new IllegalArgumentException('Its event.filter is not a string.');
    this.filter = filter === undefined ? undefined : Filter.parse(filter);
    const delivery = listOf(reference.getProperty('event.delivery'));
    const unordered = delivery.includes('async.unordered') && !delivery.includes('async.ordered');
    this.mailbox.concurrency = unordered ? UNORDERED_CALLS : 1;
  }

  #receive({ event, synchronous }: Publication): Promise<void> | undefined {
    const { mailbox, offer } = this;
    const letter = { about: event.topic, deliver: () => offer.service.handleEvent(event) };
    if (!synchronous) return void mailbox.post(letter);
    // Senders wait out a hanging handler once, and not again until it has finished a call in time.
    const hanging = mailbox.state === 'timedOut';
    const pending = mailbox.send(letter);
    return hanging ? undefined : pending;
  }
}
