import { type Bundle, type BundleContext, type Event, type Filter, TopicPermission } from '../../../api';
import type { ServiceHost } from '../host';

/** One event on its way. */
export interface Publication {
  readonly event: Event;
  readonly publisher: Bundle;
  readonly synchronous?: boolean;
  /** Whether the bundle of this context may learn of it. By default, all may. */
  readonly reaches?: (context: BundleContext) => boolean;
}

/** A handler, or a console that watches. */
export interface Subscriber {
  /** A console has none. */
  readonly serviceId?: number;
  readonly bundle: Bundle;
  /** What the framework's hooks hide from this context is hidden from the subscriber. */
  readonly context: BundleContext;
  readonly topics: readonly string[];
  readonly filter: Filter | undefined;
  /** Subscribers are served in ascending order of these. */
  readonly order: readonly [number, number];
  receive(publication: Publication): Promise<void> | undefined;
}

const MAX_CACHED_TOPICS = 2_000;
const NOBODY: readonly Subscriber[] = Object.freeze([]);

/** The patterns that cover a topic. */
function patternsOf(topic: string): string[] {
  const patterns = ['*', topic];
  for (let at = topic.indexOf('/'); at >= 0; at = topic.indexOf('/', at + 1)) patterns.push(`${topic.slice(0, at)}/*`);
  return patterns;
}

/** Whether the bundle find hooks let `context` see a bundle. */
export function sees(context: BundleContext, bundleId: number): boolean {
  const own = context.getBundle().getBundleId();
  return own === 0 || own === bundleId || context.getBundle(bundleId) !== undefined;
}

/** Finds an event's subscribers by its topic, and hands it to those that may have it. */
export class Router {
  readonly #byPattern = new Map<string, Set<Subscriber>>();
  readonly #byTopic = new Map<string, readonly Subscriber[]>();

  constructor(private readonly host: ServiceHost) {}

  get isIdle(): boolean {
    return this.#byPattern.size === 0;
  }

  /** Returns what removes it. */
  add(subscriber: Subscriber): () => void {
    const index = this.#byPattern;
    for (const pattern of subscriber.topics) index.set(pattern, (index.get(pattern) ?? new Set()).add(subscriber));
    this.#byTopic.clear();
    return () => {
      for (const pattern of subscriber.topics) {
        const set = index.get(pattern);
        if (set?.delete(subscriber) && set.size === 0) index.delete(pattern);
      }
      this.#byTopic.clear();
    };
  }

  /** A snapshot, by service ranking. */
  subscribersOf(topic: string): readonly Subscriber[] {
    if (this.isIdle) return NOBODY;
    let found = this.#byTopic.get(topic);
    if (!found) {
      found = [...new Set(patternsOf(topic).flatMap((pattern) => [...(this.#byPattern.get(pattern) ?? [])]))].sort(
        ({ order: a }, { order: b }) => a[0] - b[0] || a[1] - b[1],
      );
      if (this.#byTopic.size >= MAX_CACHED_TOPICS) this.#byTopic.clear();
      this.#byTopic.set(topic, found);
    }
    return found;
  }

  /** Those of `subscribers` that want the event and may have it. */
  audienceOf(publication: Publication, subscribers = this.subscribersOf(publication.event.topic)): Subscriber[] {
    if (subscribers.length === 0) return [];
    const { host } = this;
    const { event, publisher, reaches } = publication;
    const permission = new TopicPermission(event.topic, 'subscribe');
    // A frozen object among the properties may run its publisher's code when a filter looks at it.
    const wants = ({ filter }: Subscriber): boolean => !filter || host.callAs(publisher, () => event.matches(filter));
    const mayHave = ({ bundle, context }: Subscriber): boolean =>
      host.holds(bundle, permission) && (reaches?.(context) ?? true);
    return host.privileged(() => subscribers.filter((each) => wants(each) && mayHave(each)));
  }

  /** Gives the calls that have not ended. */
  publish(publication: Publication, subscribers?: readonly Subscriber[]): Promise<void>[] {
    const audience = this.audienceOf(publication, subscribers);
    return this.host.privileged(() => audience.flatMap((each) => each.receive(publication) ?? []));
  }
}
