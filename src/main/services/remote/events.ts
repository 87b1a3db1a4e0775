import {
  type Properties,
  RemoteConstants as Key,
  type RemoteServiceAdminEvent,
  RemoteServiceAdminListener,
  ServiceTracker,
} from '../../../api';
import type { ServiceHost } from '../host';
import type { Guard } from './guard';
import { contained, type Party, partyOf } from './whiteboard';

export const REMOTE_TOPICS = 'org/osgi/service/remoteserviceadmin/';

/** Compendium 122.7.1. */
function propertiesOf(event: RemoteServiceAdminEvent, timestamp: number): Properties {
  const { source, endpoint, exception } = event;
  return {
    event,
    timestamp,
    bundle: source,
    'bundle.id': source.getBundleId(),
    'bundle.symbolicname': source.getSymbolicName(),
    'bundle.version': source.getVersion(),
    'bundle.signer': source.getSignerCertificates('all').map(([own]) => own?.subject),
    [Key.ENDPOINT_ID]: endpoint.getId(),
    [Key.ENDPOINT_SERVICE_ID]: endpoint.getProperty(Key.ENDPOINT_SERVICE_ID),
    [Key.ENDPOINT_FRAMEWORK_UUID]: endpoint.getFrameworkUUID(),
    objectClass: endpoint.getInterfaces(),
    [Key.SERVICE_IMPORTED_CONFIGS]: endpoint.getConfigurationTypes(),
    exception,
    cause: exception,
    'exception.class': exception?.name,
    'exception.message': exception?.message,
  };
}

/** Tells listeners at once, and Event Admin soon after, what happens to registrations. */
export class AdminEvents {
  readonly #listeners: ServiceTracker<RemoteServiceAdminListener, Party<RemoteServiceAdminListener>>;

  constructor(
    private readonly host: ServiceHost,
    private readonly guard: Guard,
  ) {
    this.#listeners = new ServiceTracker(host.context, RemoteServiceAdminListener, {
      addingService: (reference) => partyOf(host, reference),
    }).open(true);
  }

  send(fields: Omit<RemoteServiceAdminEvent, 'source'>): void {
    const { host } = this;
    const event = Object.freeze({ ...fields, source: host.context.getBundle() });
    host.privileged(() => {
      host.post(REMOTE_TOPICS + event.type, propertiesOf(event, host.clock.now()));
      for (const { bundle, service } of this.#listeners.getServices())
        if (this.guard.holds(bundle, event.endpoint, 'read'))
          contained(host, bundle, () => service.remoteAdminEvent(event));
    });
  }
}
