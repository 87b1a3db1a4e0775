import {
  type Bundle,
  type EndpointDescription,
  type Properties,
  RemoteConstants as Key,
  RemoteServiceAdmin,
  type ServiceReference,
} from '../../../api';
import type { ServiceHost } from '../host';
import { type Identity, INTENTS } from './describe';
import { Directory } from './directory';
import { AdminEvents } from './events';
import { Exports } from './exports';
import { trackDescriptions } from './extender';
import { Guard } from './guard';
import { Imports } from './imports';
import { EndpointListeners } from './listeners';
import { Peers } from './peers';
import { Topology } from './topology';
import { contained } from './whiteboard';

/** Remote Service Admin with its discovery and its topology manager. Links are given to `peers`. */
export class RemoteServices {
  readonly identity: Identity;
  readonly exports: Exports;
  readonly imports: Imports;
  readonly peers: Peers;
  readonly topology: Topology;
  /** What the `Remote-Service` files of started bundles say, allowed or not. */
  readonly described = new Map<Bundle, readonly EndpointDescription[]>();
  readonly #guard: Guard;
  readonly #listeners: EndpointListeners;
  /** What listeners are told of: the system bundle is the source of exports and of the peers' endpoints. */
  readonly #discovered: Directory<Bundle>;
  #stopped = false;

  /** `runtime` tells this runtime from all others, and is the same after a restart. */
  constructor(
    private readonly host: ServiceHost,
    runtime: string,
  ) {
    const { context } = host;
    const identity = (this.identity = { runtime, framework: context.getProperty('org.osgi.framework.uuid') ?? '' });
    const guard = (this.#guard = new Guard(host, identity.framework));
    const events = new AdminEvents(host, guard);
    this.exports = new Exports(host, identity, guard, events, (id) => {
      this.peers.announce(id);
      this.#rerouted(id);
    });
    this.peers = new Peers(host, identity, this.exports.endpoints, (id) => host.privileged(() => this.#rerouted(id)));
    this.imports = new Imports(host, guard, events, (id) => this.peers.routeTo(id));
    this.#discovered = new Directory(context.getBundle(), (id) => {
      this.topology.known.set(context.getBundle(), id, this.#discovered.get(id));
      this.#listeners.changed(id);
    });
    this.#listeners = new EndpointListeners(host, guard, this.#discovered);
    this.topology = new Topology(host, guard, identity);
    context.registerServiceFactory(
      RemoteServiceAdmin,
      { getService: (bundle) => this.#adminFor(bundle), ungetService: (bundle) => this.#release(bundle) },
      { [Key.REMOTE_CONFIGS_SUPPORTED]: [Key.LINK], [Key.REMOTE_INTENTS_SUPPORTED]: INTENTS },
    );
    trackDescriptions(host, (bundle, descriptions) => this.#describe(bundle, descriptions));
    host.own(() => (this.#stopped = true));
  }

  /** Brings everything in line with a changed policy. */
  review(): void {
    this.exports.review();
    this.imports.review();
    for (const [bundle, descriptions] of this.described) this.#admit(bundle, descriptions);
    this.topology.review();
    this.#listeners.review();
  }

  mayImport(bundle: Bundle, description: EndpointDescription): boolean {
    return this.#guard.holds(bundle, description, 'import');
  }

  #rerouted(id: string): void {
    if (this.#stopped) return;
    this.imports.reroute(id);
    this.#discovered.set(this.host.context.getBundle(), id, this.peers.routeTo(id)?.offer.description);
  }

  #describe(bundle: Bundle, descriptions: EndpointDescription[]): void {
    if (descriptions.length === 0) {
      this.described.delete(bundle);
      return this.#discovered.withdraw(bundle);
    }
    this.described.set(bundle, descriptions);
    for (const each of descriptions) contained(this.host, bundle, () => this.#guard.demand(bundle, each, 'import'));
    this.#admit(bundle, descriptions);
  }

  /** To describe an endpoint is to ask for its import. */
  #admit(bundle: Bundle, descriptions: readonly EndpointDescription[]): void {
    for (const each of descriptions)
      this.#discovered.set(bundle, each.getId(), this.mayImport(bundle, each) ? each : undefined);
  }

  #adminFor(owner: Bundle): RemoteServiceAdmin {
    const readable = <R>(all: Iterable<{ shared: unknown; description: EndpointDescription; reference: R }>): R[] =>
      [...all]
        .filter(({ shared, description }) => shared && this.#guard.allows(description, 'read'))
        .filter(({ description }) => this.#guard.holds(owner, description, 'read'))
        .map(({ reference }) => reference);
    return Object.freeze({
      exportService: (reference: ServiceReference, overrides?: Properties) =>
        this.exports.export(owner, reference, overrides),
      importService: (endpoint: EndpointDescription) => this.imports.import(owner, endpoint),
      getExportedServices: () => readable(this.exports.registrations),
      getImportedEndpoints: () => readable(this.imports.registrations),
    });
  }

  #release(bundle: Bundle): void {
    this.imports.closeAll(({ owner }) => owner === bundle);
    this.exports.closeAll(({ owner }) => owner === bundle);
  }
}
