import { useEffect, useState } from 'react';
import type { Failure } from '../../../contract/declare';
import type { SeenEvent } from '../../../contract/events';
import { client, failureOf } from '../../state/client';
import { useSession } from '../../state/session';

/** Older events leave the page. */
export const MAX_EVENTS = 2_000;
/** A watch is not restarted for each key that is typed. */
const SETTLE_MS = 250;

export interface Stream {
  readonly events: readonly SeenEvent[];
  /** How many came too fast to be sent. */
  readonly dropped: number;
  readonly watching?: boolean;
  readonly failure?: Failure;
}

const NOTHING: Stream = { events: [], dropped: 0 };

/** Watches while it is mounted. `topics` are separated by spaces; without them, it watches nothing. */
export function useEvents(topics: string | undefined, filter: string): Stream & { clear: () => void } {
  const epoch = useSession((session) => session.ready && session.epoch);
  const scope = `${topics}\n${filter}`;
  const [held, setHeld] = useState({ scope, stream: NOTHING });

  useEffect(() => {
    if (topics === undefined || epoch === false) return;
    const watch = Math.random().toString(36).slice(2);
    let wanted = true;
    const update = (change: (stream: Stream) => Partial<Stream>): void =>
      setHeld((before) => {
        const stream = before.scope === scope ? before.stream : NOTHING;
        return wanted ? { scope, stream: { ...stream, ...change(stream) } } : before;
      });
    const stop = client.on('events.seen', (batch) => {
      if (batch.watch !== watch) return;
      update(({ events, dropped }) => {
        // Numbered here, so that rows from before a reconnection keep keys of their own.
        const first = (events.at(-1)?.sequence ?? 0) + 1;
        const fresh = batch.events.map((event, at) => ({ ...event, sequence: first + at }));
        return { events: [...events, ...fresh].slice(-MAX_EVENTS), dropped: dropped + batch.dropped };
      });
    });
    const timer = setTimeout(() => {
      client.call('events.watch', { watch, topics: topics.split(' '), filter: filter || undefined }).then(
        () => update(() => ({ watching: true, failure: undefined })),
        (thrown) => update(() => ({ failure: failureOf(thrown) })),
      );
    }, SETTLE_MS);
    return () => {
      wanted = false;
      clearTimeout(timer);
      stop();
      // If the link is down, the runtime has ended the watch itself.
      client.call('events.unwatch', { watch }).catch(() => undefined);
    };
  }, [topics, filter, scope, epoch]);

  const stream = held.scope === scope ? held.stream : NOTHING;
  return { ...stream, clear: () => setHeld({ scope, stream: { ...stream, ...NOTHING } }) };
}
