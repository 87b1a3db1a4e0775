import {
  type Bundle,
  EndpointDescription,
  IllegalArgumentException,
  type ImportReference,
  type ImportRegistration,
  RemoteConstants,
} from '../../../api';
import type { ServiceHost } from '../host';
import { refuseReserved, timeoutOf } from './describe';
import type { AdminEvents } from './events';
import type { Guard } from './guard';
import { Imported, type Route } from './imported';
import { remoteError } from './protocol';
import { faultOf, Registration } from './registration';

/** A subclass could answer differently each time that it is asked. */
export function copyDescription(given: EndpointDescription): EndpointDescription {
  if (!(given instanceof EndpointDescription)) throw new IllegalArgumentException('That is no EndpointDescription.');
  return new EndpointDescription(given.getProperties());
}

const namesOf = (description: EndpointDescription): string => JSON.stringify(description.getInterfaces().sort());

export class Import extends Registration<Imported> {
  readonly reference: ImportReference = Object.freeze({
    getImportedService: () => this.shared?.reference,
    getImportedEndpoint: () => this.shared?.description,
  });

  readonly facade: ImportRegistration = Object.freeze({
    getImportReference: () => this.orClosed(this.reference),
    update: (endpoint: EndpointDescription) => this.imports.update(this, endpoint),
    close: () => this.close(),
    getException: () => this.exception,
    [Symbol.dispose]: () => this.close(),
  });

  constructor(
    private readonly imports: Imports,
    owner: Bundle,
    description: EndpointDescription,
  ) {
    super(imports.events, 'IMPORT', owner, description);
  }

  protected get references(): { importReference: ImportReference } {
    return { importReference: this.reference };
  }

  protected release(shared: Imported | undefined): void {
    this.imports.release(this, shared);
  }
}

/** The import side of Remote Service Admin. */
export class Imports {
  readonly registrations = new Set<Import>();
  readonly proxies = new Map<string, Imported>();

  constructor(
    private readonly host: ServiceHost,
    private readonly guard: Guard,
    readonly events: AdminEvents,
    private readonly routeTo: (id: string) => Route | undefined,
  ) {}

  import(owner: Bundle, given: EndpointDescription): ImportRegistration | undefined {
    const description = copyDescription(given);
    if (!description.getConfigurationTypes().includes(RemoteConstants.LINK)) return undefined;
    this.#checkCaller(owner, description);
    const registration = new Import(this, owner, description);
    this.registrations.add(registration);
    this.host.privileged(() => this.#open(registration));
    return registration.facade;
  }

  update(registration: Import, given: EndpointDescription): boolean {
    const proxy = registration.require();
    const description = copyDescription(given);
    if (!description.equals(proxy.description))
      throw new IllegalArgumentException(
        `The registration is for ${proxy.description.getId()}, not ${description.getId()}.`,
      );
    this.#checkCaller(registration.owner, description);
    try {
      this.#verify(description);
      if (namesOf(description) !== namesOf(proxy.description))
        throw new IllegalArgumentException("An update cannot change a proxy's interfaces.");
      registration.exception = undefined;
      this.host.privileged(() => proxy.update(description));
    } catch (error) {
      registration.fail(error);
      return false;
    }
    registration.announce('UPDATE');
    return true;
  }

  release(registration: Import, proxy: Imported | undefined): void {
    this.registrations.delete(registration);
    if (!proxy || --proxy.registrations > 0) return;
    this.proxies.delete(proxy.description.getId());
    this.host.privileged(() => proxy.unregister());
  }

  closeAll(test: (registration: Import) => boolean): void {
    for (const registration of [...this.registrations].filter(test)) registration.close();
  }

  /** Closes the imports of an endpoint that has gone, or that its proxy no longer fits. */
  reroute(id: string): void {
    const proxy = this.proxies.get(id);
    if (proxy && !proxy.follow(this.routeTo(id))) this.closeAll(({ shared }) => shared === proxy);
  }

  /** Ends the imports that the policy no longer allows. */
  review(): void {
    this.closeAll(({ shared, owner, description }) => !!shared && !this.guard.holds(owner, description, 'import'));
  }

  /** A description can say anything, so what the peer says of the endpoint must be allowed too. */
  #checkCaller(owner: Bundle, description: EndpointDescription): void {
    for (const each of [description, this.routeTo(description.getId())?.offer.description ?? description]) {
      this.guard.check(each, 'import');
      this.guard.demand(owner, each, 'import');
    }
  }

  #verify(description: EndpointDescription): Route {
    refuseReserved(description);
    timeoutOf(description);
    const route = this.routeTo(description.getId());
    if (!route) throw remoteError('No linked runtime offers this endpoint.', 'Check that its link is connected.');
    const offered = route.offer.description.getInterfaces();
    const stray = description.getInterfaces().find((name) => !offered.includes(name));
    if (stray !== undefined) throw new IllegalArgumentException(`The endpoint does not offer ${stray}.`);
    return route;
  }

  #open(registration: Import): void {
    const { description } = registration;
    let route;
    try {
      route = this.#verify(description);
    } catch (error) {
      return registration.fail(error);
    }
    const proxy = this.proxies.get(description.getId()) ?? new Imported(this.host, this.guard, description, route);
    this.proxies.set(description.getId(), (registration.shared = proxy));
    if (proxy.registrations++ === 0) proxy.register();
    if (registration.closed) return;
    registration.announce('REGISTRATION');
    if (description.getProperty('service.ranking') !== undefined)
      registration.announce('WARNING', faultOf("The endpoint's service.ranking is ignored: imports rank last."));
  }
}
