import {
  type Bundle,
  type EndpointDescription,
  type ExportReference,
  type ExportRegistration,
  IllegalArgumentException,
  IllegalStateException,
  type Properties,
  RemoteConstants,
  type ServiceReference,
} from '../../../api';
import { messageOf } from '../../../api/errors';
import { copyProperty, PropertyMap } from '../../../api/remote/properties';
import type { ServiceHost } from '../host';
import { ExportRequest, type Identity, MAX_DESCRIPTION_LENGTH, prefixOf, refuseReserved, timeoutOf } from './describe';
import type { AdminEvents } from './events';
import { Exported } from './exported';
import type { Guard } from './guard';
import { methodsOf } from './methods';
import { MAX_METHODS, MAX_TEXT } from './protocol';
import { faultOf, Registration } from './registration';
import { MAX_ENDPOINTS } from './session';
import { signatureOf } from './values';

/** A copy, which the bundle can no longer change. */
function overridesOf(given: Properties | undefined): Properties {
  const entries = new PropertyMap(given ?? undefined).entries();
  return Object.fromEntries(entries.map(([key, value]) => [key, copyProperty(value) ?? {}]));
}

export class Export extends Registration<Exported> {
  readonly reference: ExportReference = Object.freeze({
    getExportedService: () => this.shared?.reference,
    getExportedEndpoint: () => this.shared?.description,
  });

  readonly facade: ExportRegistration = Object.freeze({
    getExportReference: () => this.orClosed(this.reference),
    update: (overrides?: Properties) => this.exports.update(this, overrides),
    close: () => this.close(),
    getException: () => this.exception,
    [Symbol.dispose]: () => this.close(),
  });

  constructor(
    private readonly exports: Exports,
    owner: Bundle,
    public request: ExportRequest,
    description: EndpointDescription,
  ) {
    super(exports.events, 'EXPORT', owner, description);
  }

  protected get references(): { exportReference: ExportReference } {
    return { exportReference: this.reference };
  }

  protected release(shared: Exported | undefined): void {
    this.exports.release(this, shared);
  }
}

/** The export side of Remote Service Admin. */
export class Exports {
  readonly registrations = new Set<Export>();
  readonly endpoints = new Map<string, Exported>();

  constructor(
    private readonly host: ServiceHost,
    private readonly identity: Identity,
    private readonly guard: Guard,
    readonly events: AdminEvents,
    /** The endpoint with that id has come, changed or gone. */
    private readonly changed: (id: string) => void,
  ) {
    host.context.addServiceListener(
      ({ type, reference }) =>
        type === 'UNREGISTERING' && this.closeAll(({ request }) => request.reference === reference),
      undefined,
      { all: true },
    );
  }

  export(owner: Bundle, reference: ServiceReference, given: Properties | undefined): ExportRegistration[] {
    const request = this.#request(reference, overridesOf(given));
    if (request.unsupported) return [];
    const twin = this.#twinOf(request);
    const description = twin?.description ?? this.#describe(request, this.#freeId(request));
    this.#checkCaller(owner, description);
    const registration = new Export(this, owner, request, description);
    this.registrations.add(registration);
    this.host.privileged(() => this.#open(registration, twin));
    return [registration.facade];
  }

  update(registration: Export, given: Properties | undefined): EndpointDescription | undefined {
    const endpoint = registration.require();
    const overrides = given ? overridesOf(given) : registration.request.overrides;
    try {
      const request = this.#request(endpoint.reference, overrides);
      if (request.unsupported) throw new IllegalArgumentException(`Links do not support ${request.unsupported}.`);
      const description = this.#describe(request, endpoint.description.getId());
      this.#checkCaller(registration.owner, description);
      this.#verify(request, description);
      [registration.request, registration.exception, endpoint.description] = [request, undefined, description];
      this.host.privileged(() => this.changed(description.getId()));
      registration.announce('UPDATE');
      return description;
    } catch (error) {
      return void registration.fail(error);
    }
  }

  release(registration: Export, endpoint: Exported | undefined): void {
    this.registrations.delete(registration);
    if (!endpoint || --endpoint.registrations > 0) return;
    const id = endpoint.description.getId();
    this.endpoints.delete(id);
    this.host.privileged(() => {
      this.changed(id);
      this.host.context.ungetService(endpoint.reference);
    });
  }

  closeAll(test: (registration: Export) => boolean): void {
    for (const registration of [...this.registrations].filter(test)) registration.close();
  }

  /** Ends the exports that the policy no longer allows. */
  review(): void {
    this.closeAll(
      ({ shared, owner, description }) =>
        !!shared && ![shared.bundle, owner].every((bundle) => this.guard.holds(bundle, description, 'export')),
    );
  }

  #request(reference: ServiceReference, overrides: Properties | undefined): ExportRequest {
    // It refuses an object that only looks like a reference.
    this.host.context.getServiceObjects(reference);
    const bundle = reference.getBundle();
    if (!bundle) throw new IllegalArgumentException('The service has been unregistered.');
    return this.host.privileged(() => new ExportRequest(reference, bundle, overrides));
  }

  #describe(request: ExportRequest, id: string): EndpointDescription {
    return this.host.privileged(() => request.describe(id, this.identity));
  }

  #checkCaller(owner: Bundle, description: EndpointDescription): void {
    this.guard.check(description, 'export');
    this.guard.demand(owner, description, 'export');
  }

  #twinOf(request: ExportRequest): Exported | undefined {
    const isAlike = ({ description }: Exported): boolean =>
      signatureOf(this.#describe(request, description.getId()).getProperties()) ===
      signatureOf(description.getProperties());
    return [...this.endpoints.values()].find((each) => each.reference === request.reference && isAlike(each));
  }

  /** A failed export of another service keeps its id, for which it may yet get a grant. */
  #freeId({ path, reference }: ExportRequest): string {
    const base = prefixOf(this.identity) + path;
    const failed = [...this.registrations].filter(({ shared, request }) => !shared && request.reference !== reference);
    const kept = new Set(failed.map(({ description }) => description.getId()));
    let id = base;
    for (let count = 2; this.endpoints.has(id) || kept.has(id); count++) id = `${base}/${count}`;
    return id;
  }

  #verify({ reference, bundle }: ExportRequest, description: EndpointDescription): void {
    if (reference.getProperty(RemoteConstants.SERVICE_IMPORTED) !== undefined)
      throw new IllegalArgumentException('An imported service is not exported again.');
    refuseReserved(description);
    timeoutOf(description);
    if (signatureOf(description.getProperties()).length > MAX_DESCRIPTION_LENGTH) {
      throw new IllegalArgumentException(`The properties take more than ${MAX_DESCRIPTION_LENGTH} characters.`, {
        remedy: 'Start the keys of large ones with a dot, which keeps them here.',
      });
    }
    this.guard.demand(bundle, description, 'export');
  }

  #open(registration: Export, twin: Exported | undefined): void {
    const { request, description } = registration;
    try {
      this.#verify(request, description);
      registration.shared = twin ?? this.#create(request, description);
    } catch (error) {
      return registration.fail(error);
    }
    if (registration.shared.registrations++ === 0) {
      this.endpoints.set(description.getId(), registration.shared);
      this.changed(description.getId());
    }
    if (registration.closed) return;
    registration.announce('REGISTRATION');
    const omitted = request.omitted.join(', ');
    if (omitted)
      registration.announce('WARNING', faultOf(`Properties that hold no plain data were left out: ${omitted}.`));
  }

  #create({ reference, bundle }: ExportRequest, description: EndpointDescription): Exported {
    const { host } = this;
    if (this.endpoints.size >= MAX_ENDPOINTS)
      throw new IllegalStateException(`There are ${MAX_ENDPOINTS} exports already.`);
    const service = host.context.getService(reference);
    if (!service) throw new IllegalStateException("The service's factory gave no object.");
    try {
      const methods = host.callAs(bundle, () => this.#methodsOf(service));
      // The bundle's code has run meanwhile.
      if (!reference.getBundle() || this.endpoints.has(description.getId()))
        throw new IllegalStateException('The service changed while it was being exported.');
      return new Exported(host, this.guard, reference, bundle, service, methods, description);
    } catch (error) {
      host.context.ungetService(reference);
      throw error;
    }
  }

  #methodsOf(service: object): string[] {
    let methods;
    try {
      methods = methodsOf(service).filter((name) => name.length <= MAX_TEXT);
    } catch (error) {
      throw faultOf(messageOf(error));
    }
    if (methods.length <= MAX_METHODS) return methods;
    throw new IllegalArgumentException(`The service has more than ${MAX_METHODS} methods.`);
  }
}
