import type {
  EndpointDescription,
  ExportRegistration,
  ImportRegistration,
  RemoteServiceAdmin,
  ServiceReference,
} from '../../../api';
import { messageOf, remedyOf } from '../../../api/errors';
import type { ServiceHost } from '../host';
import { contained, type Party } from './whiteboard';

export const explain = (error: unknown): string => [messageOf(error), remedyOf(error)].filter(Boolean).join(' ');

const works = (registration: ExportRegistration | ImportRegistration): boolean =>
  !registration.getException() &&
  !!('getExportReference' in registration ? registration.getExportReference() : registration.getImportReference());

/** What the topology manager has asked of one Remote Service Admin. Each step runs as the bundle of that. */
export class Provider {
  /** Why a service got no registration at all. */
  readonly refusals = new Map<ServiceReference, string>();
  readonly #exports = new Map<ServiceReference, ExportRegistration[]>();
  readonly #imports = new Map<string, ImportRegistration>();

  constructor(
    private readonly host: ServiceHost,
    readonly admin: Party<RemoteServiceAdmin>,
  ) {}

  /** Updates the export, or else makes it anew. */
  export(reference: ServiceReference): void {
    this.#run(() => {
      const earlier = this.#exports.get(reference) ?? [];
      if (earlier.length > 0 && earlier.every((each) => works(each) && each.update())) return;
      this.unexport(reference);
      try {
        const registrations = [...this.admin.service.exportService(reference)];
        this.#exports.set(reference, registrations);
        if (registrations.length > 0) return;
        this.refusals.set(reference, 'It asks for a configuration type or an intent that links do not support.');
      } catch (error) {
        this.refusals.set(reference, explain(error));
      }
    });
  }

  /** Tries again an export that failed or was closed. */
  retry(reference: ServiceReference): void {
    if (this.#run(() => this.#exports.get(reference)?.every(works)) !== true) this.export(reference);
  }

  unexport(reference: ServiceReference): void {
    const registrations = this.#exports.get(reference) ?? [];
    this.#exports.delete(reference);
    this.refusals.delete(reference);
    for (const registration of registrations) this.#run(() => registration.close());
  }

  /** No description ends the import. */
  import(id: string, description: EndpointDescription | undefined): void {
    this.#run(() => {
      const earlier = this.#imports.get(id);
      if (description && earlier && works(earlier) && earlier.update(description)) return;
      this.#imports.delete(id);
      earlier?.close();
      const registration = description && this.admin.service.importService(description);
      if (registration) this.#imports.set(id, registration);
    });
  }

  hasImported(id: string): boolean {
    const registration = this.#imports.get(id);
    return !!registration && this.#run(() => works(registration)) === true;
  }

  close(): void {
    for (const reference of [...this.#exports.keys()]) this.unexport(reference);
    for (const id of [...this.#imports.keys()]) this.import(id, undefined);
  }

  #run<T>(code: () => T): T | undefined {
    return contained(this.host, this.admin.bundle, code);
  }
}
