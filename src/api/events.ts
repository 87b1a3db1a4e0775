import type { Bundle } from './bundle';
import type { ServiceReference } from './service';

export type BundleEventType =
  | 'INSTALLED'
  | 'RESOLVED'
  | 'LAZY_ACTIVATION'
  | 'STARTING'
  | 'STARTED'
  | 'STOPPING'
  | 'STOPPED'
  | 'UPDATED'
  | 'UNRESOLVED'
  | 'UNINSTALLED';

export interface BundleEvent {
  readonly type: BundleEventType;
  readonly bundle: Bundle;
  /** For INSTALLED, the bundle whose context installed it. Otherwise the same as `bundle`. */
  readonly origin: Bundle;
}

export type ServiceEventType = 'REGISTERED' | 'MODIFIED' | 'MODIFIED_ENDMATCH' | 'UNREGISTERING';

export interface ServiceEvent {
  readonly type: ServiceEventType;
  readonly reference: ServiceReference;
}

export type FrameworkEventType =
  | 'STARTED'
  | 'ERROR'
  | 'WARNING'
  | 'INFO'
  | 'PACKAGES_REFRESHED'
  | 'STARTLEVEL_CHANGED'
  | 'STOPPED'
  | 'STOPPED_UPDATE'
  | 'WAIT_TIMEDOUT';

export interface FrameworkEvent {
  readonly type: FrameworkEventType;
  readonly bundle: Bundle;
  readonly error?: unknown;
}

export type BundleListener = (event: BundleEvent) => unknown;
export type ServiceListener = (event: ServiceEvent) => unknown;
export type FrameworkListener = (event: FrameworkEvent) => unknown;
