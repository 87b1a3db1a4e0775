import type { Properties } from '../filter';
import { serviceKey, type ServiceReference } from '../service';
import type { EndpointDescription } from './description';

/** An imported service: the methods of `S`, each giving a promise. */
export type Remote<S> = {
  readonly [K in keyof S as S[K] extends (...args: never[]) => unknown ? K : never]: S[K] extends (
    ...args: infer A
  ) => infer R
    ? (...args: A) => Promise<Awaited<R>>
    : never;
};

/** Both give nothing once the registration is closed. */
export interface ExportReference {
  getExportedService(): ServiceReference | undefined;
  getExportedEndpoint(): EndpointDescription | undefined;
}

/** Both give nothing once the registration is closed. */
export interface ImportReference {
  getImportedService(): ServiceReference | undefined;
  getImportedEndpoint(): EndpointDescription | undefined;
}

/** Disposing closes it. */
export interface ExportRegistration extends Disposable {
  /** Nothing once closed. Throws IllegalStateException if the export failed. */
  getExportReference(): ExportReference | undefined;
  /** Reads the service's properties again, by default with the latest overrides. Gives nothing if that fails. */
  update(overrides?: Properties): EndpointDescription | undefined;
  /** Always harmless. The endpoint lasts until its last registration is closed. */
  close(): void;
  /** Why the export, or its last update, failed. */
  getException(): Error | undefined;
}

/** Disposing closes it. */
export interface ImportRegistration extends Disposable {
  /** Nothing once closed. Throws IllegalStateException if the import failed. */
  getImportReference(): ImportReference | undefined;
  /** Takes a newer description of the same endpoint, and tells whether that worked. */
  update(endpoint: EndpointDescription): boolean;
  /** Always harmless. The proxy lasts until its last registration is closed. */
  close(): void;
  /** Why the import, or its last update, failed. */
  getException(): Error | undefined;
}

/** Exports and imports services (Compendium 122.5). Releasing it closes the bundle's registrations. */
export interface RemoteServiceAdmin {
  /** Empty if the service asks for a configuration type or an intent that is not supported. */
  exportService(reference: ServiceReference, overrides?: Properties): ExportRegistration[];
  /** Nothing if no configuration type of the endpoint is supported. */
  importService(endpoint: EndpointDescription): ImportRegistration | undefined;
  /** Those that the caller may read. */
  getExportedServices(): ExportReference[];
  getImportedEndpoints(): ImportReference[];
}
export const RemoteServiceAdmin = serviceKey<RemoteServiceAdmin>(
  'org.osgi.service.remoteserviceadmin.RemoteServiceAdmin',
);
