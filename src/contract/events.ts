import { z } from 'zod';
import { typedProperty } from './configurations';
import { command, id, none, query, topic } from './declare';

const seenEvent = z.object({
  /** Rises by event within one watch. */
  sequence: id,
  time: z.number(),
  topic: z.string(),
  publisherId: id,
  publisher: z.string(),
  synchronous: z.boolean(),
  /** As text: cut where long, and with secrets masked. */
  properties: z.array(z.object({ key: z.string(), type: z.string(), value: z.string() })),
});
export type SeenEvent = z.infer<typeof seenEvent>;

const handler = z.object({
  /** That of its service. */
  id,
  bundleId: id,
  topics: z.array(z.string()),
  filter: z.string().optional(),
  ordered: z.boolean(),
  /** `failing` and `hanging` tell of its latest call. `denied` lacks TopicPermission for some of its topics. */
  state: z.enum(['ok', 'failing', 'hanging', 'denied', 'ignored']),
  problem: z.string().optional(),
  waiting: id,
  delivered: id,
  failed: id,
  timedOut: id,
  dropped: id,
});
export type HandlerRow = z.infer<typeof handler>;

const interest = z.object({ topics: z.array(z.string()).min(1).max(100), filter: z.string().optional() });
const batch = z.object({ events: z.array(seenEvent), dropped: id });
export type EventBatch = z.infer<typeof batch>;
/** The client chooses it, so that it knows it before the first batch. */
const watch = z.string().min(1).max(64);

export const eventProcedures = {
  /** Starts `events.seen`, until `events.unwatch` or the end of the connection. */
  'events.watch': query(interest.extend({ watch }), none, 'operator'),
  'events.unwatch': query(z.object({ watch }), none),
  /** Answers with the next `count` events, or those that came in `ms`. */
  'events.collect': query(interest.extend({ ms: id.max(60_000), count: id.min(1).max(1_000) }), batch, 'operator'),
  'events.handlers': query(none, z.array(handler)),
  /** Tells to how many handlers it went. The framework's own topics, under `org/osgi/` and `mortise/`, need an admin. */
  'events.send': command(
    z.object({ topic: z.string(), properties: z.array(typedProperty), synchronous: z.boolean().optional() }),
    z.object({ handlers: id }),
  ),
};

export const eventTopics = {
  /** `dropped` counts the events since the last batch that did not fit in this one. */
  'events.seen': topic(batch.extend({ watch }), 'operator'),
};
