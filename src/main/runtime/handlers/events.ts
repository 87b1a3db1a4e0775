import { Event, TopicPermission } from '../../../api';
import { fromTyped } from '../../../api/config/typed';
import type { EventBatch, eventProcedures, HandlerRow } from '../../../contract/events';
import { EventService } from '../../services/event/event-admin';
import type { Handler } from '../../services/event/handler';
import type { ServiceHost } from '../../services/host';
import type { Handlers, RuntimeContext } from '../context';
import { type Interest, Watch } from '../events/watch';

/** A watch sends at most this many events, this often. */
export const BATCH_SIZE = 100;
const BATCH_MS = 200;
/** A connection that starts more loses its oldest. */
const MAX_WATCHES = 8;
const FRAMEWORK_TOPIC = /^(org\/osgi|mortise)\//;
const STATES = { ok: 'ok', failed: 'failing', timedOut: 'hanging' } as const;

function handlerRow(host: ServiceHost, { offer, topics, filter, ignored, mailbox }: Handler): HandlerRow {
  const closed = topics.filter((topic) => !host.holds(offer.bundle, new TopicPermission(topic, 'subscribe')));
  const denied = closed.length > 0 && mailbox.state === 'ok';
  return {
    id: offer.id,
    bundleId: offer.bundle.getBundleId(),
    topics: [...topics],
    filter: filter?.toString(),
    ordered: mailbox.concurrency === 1,
    state: ignored ? 'ignored' : denied ? 'denied' : STATES[mailbox.state],
    problem:
      ignored ??
      (denied ? `Its bundle lacks TopicPermission to subscribe to all of ${closed.join(', ')}.` : mailbox.lastProblem),
    waiting: mailbox.waiting,
    ...mailbox.tally,
  };
}

/** Sends batches until the result is called. */
function stream(
  host: ServiceHost,
  service: EventService,
  interest: Interest,
  send: (batch: EventBatch) => void,
): () => void {
  let cancel: (() => void) | undefined;
  const watch = new Watch(host, service, interest, BATCH_SIZE, (count) => {
    if (count === 1) cancel = host.clock.after(BATCH_MS, () => send(watch.take()));
  });
  return () => {
    watch.close();
    cancel?.();
  };
}

export function eventHandlers(context: RuntimeContext): Handlers<typeof eventProcedures> {
  const { services: host, log, emit, system } = context;
  const service = new EventService(host, log);
  const connections = new Map<string, Map<string, () => void>>();
  function unwatch(connection: string, watch: string): void {
    connections.get(connection)?.get(watch)?.();
    connections.get(connection)?.delete(watch);
  }
  context.onDisconnect(({ connection }) => {
    connections.get(connection)?.forEach((stop) => stop());
    connections.delete(connection);
  });

  return {
    'events.watch'({ watch, ...interest }, { connection }) {
      const stop = stream(host, service, interest, (batch) => emit('events.seen', { watch, ...batch }));
      unwatch(connection, watch);
      const watches = connections.get(connection) ?? new Map<string, () => void>();
      connections.set(connection, watches.set(watch, stop));
      for (const oldest of [...watches.keys()].slice(0, -MAX_WATCHES)) unwatch(connection, oldest);
      return {};
    },
    'events.unwatch'({ watch }, { connection }) {
      unwatch(connection, watch);
      return {};
    },
    'events.collect': ({ ms, count, ...interest }) =>
      new Promise((resolve) => {
        const watch = new Watch(host, service, interest, count, (seen) => seen === count && finish());
        const cancel = host.clock.after(ms, finish);
        const disown = system.scope.own(finish);
        function finish(): void {
          watch.close();
          cancel();
          disown();
          resolve(watch.take());
        }
      }),
    'events.handlers': () => service.handlers.map((each) => handlerRow(host, each)).sort((a, b) => a.id - b.id),
    async 'events.send'({ topic, properties, synchronous }, caller) {
      const event = new Event(topic, Object.fromEntries(properties.map((each) => [each.key, fromTyped(each)])));
      if (FRAMEWORK_TOPIC.test(event.topic)) context.access.requireAdmin(caller, "sending the framework's own events");
      const publication = { event, publisher: host.context.getBundle(), synchronous };
      const audience = service.router.audienceOf(publication);
      await Promise.all(service.router.publish(publication));
      return { handlers: audience.filter(({ serviceId }) => serviceId !== undefined).length };
    },
  };
}
