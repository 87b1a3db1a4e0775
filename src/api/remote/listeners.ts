import type { Bundle } from '../bundle';
import { serviceKey } from '../service';
import type { ExportReference, ImportReference } from './admin';
import type { EndpointDescription } from './description';

/** The number that OSGi gives each type. */
export const RemoteServiceAdminEvent = Object.freeze({
  IMPORT_REGISTRATION: 1,
  EXPORT_REGISTRATION: 2,
  EXPORT_UNREGISTRATION: 3,
  IMPORT_UNREGISTRATION: 4,
  IMPORT_ERROR: 5,
  EXPORT_ERROR: 6,
  EXPORT_WARNING: 7,
  IMPORT_WARNING: 8,
  IMPORT_UPDATE: 9,
  EXPORT_UPDATE: 10,
} as const);
export type RemoteServiceAdminEventType = keyof typeof RemoteServiceAdminEvent;

export interface RemoteServiceAdminEvent {
  readonly type: RemoteServiceAdminEventType;
  /** The bundle of the Remote Service Admin. */
  readonly source: Bundle;
  /** Unlike a reference's, it stays readable after the registration is closed. */
  readonly endpoint: EndpointDescription;
  readonly exportReference?: ExportReference;
  readonly importReference?: ImportReference;
  readonly exception?: Error;
}

/** Called synchronously, for the endpoints that its bundle may read. */
export interface RemoteServiceAdminListener {
  remoteAdminEvent(event: RemoteServiceAdminEvent): void;
}
export const RemoteServiceAdminListener = serviceKey<RemoteServiceAdminListener>(
  'org.osgi.service.remoteserviceadmin.RemoteServiceAdminListener',
);

/** The number that OSGi gives each type. */
export const EndpointEvent = Object.freeze({ ADDED: 1, REMOVED: 2, MODIFIED: 4, MODIFIED_ENDMATCH: 8 } as const);
export type EndpointEventType = keyof typeof EndpointEvent;

export interface EndpointEvent {
  readonly type: EndpointEventType;
  readonly endpoint: EndpointDescription;
}

/** Hears of the endpoints that match a filter in its `endpoint.listener.scope`, with the first filter that does. */
export interface EndpointEventListener {
  endpointChanged(event: EndpointEvent, filter: string): void;
}
export const EndpointEventListener = serviceKey<EndpointEventListener>(
  'org.osgi.service.remoteserviceadmin.EndpointEventListener',
);

/** The older kind, to which a modification is a removal and then an addition. */
export interface EndpointListener {
  endpointAdded(endpoint: EndpointDescription, filter: string): void;
  endpointRemoved(endpoint: EndpointDescription, filter: string): void;
}
export const EndpointListener = serviceKey<EndpointListener>('org.osgi.service.remoteserviceadmin.EndpointListener');
