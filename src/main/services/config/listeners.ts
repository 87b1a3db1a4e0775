import {
  type ConfigurationAdmin,
  type ConfigurationEvent,
  ConfigurationListener,
  type ServiceReference,
  SynchronousConfigurationListener,
} from '../../../api';
import { factoryPidOf } from '../../../api/config/pids';
import { serviceProperties } from '../event/bridge';
import { Mailbox } from '../event/mailbox';
import { whiteboard } from '../event/whiteboard';
import type { ServiceHost } from '../host';
import type { Log } from '../log/log';
import { LOGGER } from './plugins';

/** Returns what tells listeners and Event Admin of a change (Compendium 104.8). */
export function announcer(
  host: ServiceHost,
  log: Log,
  reference: ServiceReference<ConfigurationAdmin>,
): (type: ConfigurationEvent['type'], pid: string) => void {
  const trackers = (['post', 'send'] as const).map((how) =>
    whiteboard(host, how === 'post' ? ConfigurationListener : SynchronousConfigurationListener, (offer) => {
      const recipient = `Configuration listener ${offer.id}`;
      const mailbox = new Mailbox(host, log, offer.bundle, { logger: LOGGER, recipient });
      return {
        tell: (event: ConfigurationEvent) =>
          void mailbox[how]({ about: event.pid, deliver: () => offer.service.configurationEvent(event) }),
        close: () => mailbox.close(),
      };
    }),
  );
  return (type, pid) => {
    const event = Object.freeze({ type, pid, factoryPid: factoryPidOf(pid), reference });
    // The queued ones come first, so that changes which a synchronous listener makes are heard after this one.
    host.post(`org/osgi/service/cm/ConfigurationEvent/${type}`, {
      event,
      'cm.pid': pid,
      'cm.factoryPid': event.factoryPid,
      ...serviceProperties(reference),
    });
    for (const tracker of trackers) for (const listener of tracker.getServices()) listener.tell(event);
  };
}
