import { Event } from '../../../api';
import type { ServiceHost } from '../host';
import type { Log } from '../log/log';
import { mayRead } from '../log/log-service';
import { bundleProperties } from './bridge';
import type { Router } from './router';

/** The numbers of the Log service's first version, which events still carry. */
const LEGACY_LEVELS = { AUDIT: 0, ERROR: 1, WARN: 2, INFO: 3, DEBUG: 4, TRACE: 5 };

/** Publishes log entries (Compendium 101.8), to the handlers that could also read them. */
export function bridgeLog(host: ServiceHost, log: Log, router: Router): void {
  const stop = log.observe((entry) => {
    const { level, bundleId } = entry;
    const topic = `org/osgi/service/log/LogEntry/LOG_${level === 'WARN' ? 'WARNING' : level}`;
    if (router.subscribersOf(topic).length === 0) return;
    host.privileged(() => {
      const bundle = host.context.getBundle(bundleId);
      const event = new Event(topic, {
        ...(bundle ? bundleProperties(bundle) : { 'bundle.id': bundleId, 'bundle.symbolicName': entry.bundle }),
        'log.level': LEGACY_LEVELS[level],
        'log.loglevel': level,
        'log.loggername': entry.logger,
        'log.entry': entry,
        message: entry.message,
        timestamp: entry.time,
      });
      const publisher = host.context.getBundle();
      void router.publish({ event, publisher, reaches: (context) => mayRead(host, context, bundleId) });
    });
  });
  host.own(stop);
}
