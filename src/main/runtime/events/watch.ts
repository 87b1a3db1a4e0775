import { Filter, IllegalArgumentException } from '../../../api';
import { isSecretKey } from '../../../api/config/typed';
import { checkTopicPattern } from '../../../api/event/topics';
import type { FilterNode } from '../../../api/filter-syntax';
import type { EventBatch, SeenEvent } from '../../../contract/events';
import type { EventService } from '../../services/event/event-admin';
import type { Publication } from '../../services/event/router';
import type { ServiceHost } from '../../services/host';
import { labelOf } from '../../services/log/log';
import { describeProperties } from './describe';

export interface Interest {
  readonly topics: readonly string[];
  readonly filter?: string;
}

function keysOf(node: FilterNode): string[] {
  if ('operands' in node) return node.operands.flatMap(keysOf);
  return 'operand' in node ? keysOf(node.operand) : [node.attribute];
}

/** A filter on a secret would give its value away, a letter at a time. */
export function readFilter(text: string): Filter {
  const filter = Filter.parse(text);
  const secret = keysOf(filter.root).find(isSecretKey);
  if (secret === undefined) return filter;
  throw new IllegalArgumentException(`A filter cannot test the secret ${secret}.`, { remedy: 'Use another property.' });
}

/** Holds the newest events for an operator. They are put into words only when they are taken. */
export class Watch {
  readonly close: () => void;
  #held: { publication: Publication; sequence: number; time: number }[] = [];
  #sequence = 0;
  #taken = 0;

  constructor(
    private readonly host: ServiceHost,
    service: EventService,
    { topics, filter }: Interest,
    capacity: number,
    /** Told how many have come since the last were taken. */
    onEvent: (count: number) => void,
  ) {
    this.close = service.subscribe({
      bundle: host.context.getBundle(),
      context: host.context,
      topics: topics.map(checkTopicPattern),
      filter: filter === undefined ? undefined : readFilter(filter),
      // First, so that an event is listed before those that its handlers send.
      order: [-Number.MAX_VALUE, 0],
      receive: (publication) => {
        const count = ++this.#sequence - this.#taken;
        this.#held[(count - 1) % capacity] = { publication, sequence: this.#sequence, time: host.clock.now() };
        return void onEvent(count);
      },
    });
  }

  take(): EventBatch {
    const held = this.#held.sort((a, b) => a.sequence - b.sequence);
    const dropped = this.#sequence - this.#taken - held.length;
    this.#held = [];
    this.#taken = this.#sequence;
    const events = held.map(({ publication: { event, publisher, synchronous = false }, ...rest }): SeenEvent => ({
      ...rest,
      topic: event.topic,
      publisherId: publisher.getBundleId(),
      publisher: labelOf(publisher),
      synchronous,
      properties: this.host.callAs(publisher, () => describeProperties(event)),
    }));
    return { events, dropped };
  }
}
