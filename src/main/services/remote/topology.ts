import {
  type Bundle,
  type EndpointDescription,
  type EndpointEvent,
  EndpointEventListener,
  EndpointListener,
  Filter,
  RemoteConstants as Key,
  RemoteServiceAdmin,
  type ServiceReference,
  ServiceTracker,
} from '../../../api';
import type { ServiceHost } from '../host';
import type { Identity } from './describe';
import { Directory } from './directory';
import type { Guard } from './guard';
import { copyDescription } from './imports';
import { Provider } from './provider';
import { partyOf } from './whiteboard';

const EXPORTABLE = Filter.parse(`(&(${Key.SERVICE_EXPORTED_INTERFACES}=*)(!(${Key.SERVICE_IMPORTED}=*)))`);

/** Exports every service that asks for it, and imports every endpoint of other frameworks (Compendium 122.3). */
export class Topology {
  /** By the bundle that told of them. The system bundle speaks for links and for `Remote-Service` files. */
  readonly known: Directory<Bundle>;
  readonly #providers = new Set<Provider>();
  readonly #services = new Set<ServiceReference>();

  constructor(
    private readonly host: ServiceHost,
    private readonly guard: Guard,
    private readonly identity: Identity,
  ) {
    const { context } = host;
    this.known = new Directory(context.getBundle(), (id) => this.#each((provider) => this.#import(provider, id)));
    new ServiceTracker<RemoteServiceAdmin, Provider>(context, RemoteServiceAdmin, {
      addingService: (reference) => this.#addProvider(reference),
      removedService: (_, provider) => this.#providers.delete(provider) && provider.close(),
    }).open(true);
    new ServiceTracker<object, object>(context, EXPORTABLE, {
      addingService: (reference) => {
        this.#services.add(reference);
        this.#each((provider) => provider.export(reference));
        return reference;
      },
      modifiedService: (reference) => this.#each((provider) => provider.export(reference)),
      removedService: (reference) => {
        this.#services.delete(reference);
        this.#each((provider) => provider.unexport(reference));
      },
    }).open(true);
    context.registerServiceFactory(
      [EndpointEventListener, EndpointListener],
      { getService: (source) => this.#listenerFor(source), ungetService: (source) => this.known.withdraw(source) },
      { [Key.ENDPOINT_LISTENER_SCOPE]: `(!(${Key.ENDPOINT_FRAMEWORK_UUID}=${identity.framework}))` },
    );
  }

  /** After a change of the policy. */
  review(): void {
    for (const id of this.known.ids()) {
      const description = this.known.get(id);
      for (const source of this.known.sourcesOf(id))
        if (description && !this.guard.holds(source, description, 'import')) this.known.set(source, id, undefined);
    }
    this.#each((provider) => {
      for (const reference of [...this.#services]) provider.retry(reference);
      for (const id of this.known.ids()) if (!provider.hasImported(id)) this.#import(provider, id);
    });
  }

  /** The services that got no registration from any Remote Service Admin, with the reason that links gave. */
  refusals(): [ServiceReference, string][] {
    const providers = [...this.#providers];
    const own = providers.find((provider) => this.#isOwn(provider));
    return [...(own?.refusals ?? [])].filter(([reference]) =>
      providers.every(({ refusals }) => refusals.has(reference)),
    );
  }

  hasImported(id: string): boolean {
    return [...this.#providers].some((provider) => provider.hasImported(id));
  }

  #isOwn({ admin }: Provider): boolean {
    return admin.bundle === this.host.context.getBundle();
  }

  #each(step: (provider: Provider) => void): void {
    for (const provider of [...this.#providers]) step(provider);
  }

  #addProvider(reference: ServiceReference<RemoteServiceAdmin>): Provider | undefined {
    const admin = partyOf(this.host, reference);
    if (!admin) return undefined;
    const provider = new Provider(this.host, admin);
    this.#providers.add(provider);
    for (const service of [...this.#services]) provider.export(service);
    for (const id of this.known.ids()) this.#import(provider, id);
    return provider;
  }

  #import(provider: Provider, id: string): void {
    const description = this.known.get(id);
    const isForeign = description && description.getFrameworkUUID() !== this.identity.framework;
    provider.import(
      id,
      isForeign && this.guard.holds(provider.admin.bundle, description, 'read') ? description : undefined,
    );
  }

  /** What a discovery bundle calls. */
  #listenerFor(source: Bundle): EndpointEventListener & EndpointListener {
    const tell = (given: EndpointDescription, isThere: boolean): void => {
      const description = copyDescription(given);
      if (isThere && this.known.isAlike(source, description)) return;
      if (isThere) this.guard.demand(source, description, 'import');
      this.host.privileged(() => this.known.set(source, description.getId(), isThere ? description : undefined));
    };
    return Object.freeze({
      endpointChanged: ({ type, endpoint }: EndpointEvent) => tell(endpoint, type === 'ADDED' || type === 'MODIFIED'),
      endpointAdded: (endpoint: EndpointDescription) => tell(endpoint, true),
      endpointRemoved: (endpoint: EndpointDescription) => tell(endpoint, false),
    });
  }
}
