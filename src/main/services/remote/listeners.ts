import {
  type EndpointDescription,
  EndpointEventListener,
  type EndpointEventType,
  EndpointListener,
  Filter,
  RemoteConstants,
  type ServiceReference,
  ServiceTracker,
} from '../../../api';
import { stringsOf } from '../../../api/remote/properties';
import type { ServiceHost } from '../host';
import type { Directory } from './directory';
import type { Guard } from './guard';
import { contained, type Party, partyOf } from './whiteboard';

type Service = EndpointEventListener & EndpointListener;

interface Match {
  readonly endpoint: EndpointDescription;
  /** As the listener wrote it. */
  readonly filter: string;
}

interface Listener extends Party<Service> {
  readonly isLegacy: boolean;
  scope: (readonly [text: string, filter: Filter])[];
  /** What it has been told, by id. */
  readonly told: Map<string, Match>;
}

/** Keeps endpoint listeners of both kinds in step with a directory (Compendium 122.6). */
export class EndpointListeners {
  readonly #listeners = new Set<Listener>();

  constructor(
    private readonly host: ServiceHost,
    private readonly guard: Guard,
    private readonly directory: Pick<Directory<unknown>, 'ids' | 'get'>,
  ) {
    const either = Filter.parse(`(|(objectClass=${EndpointEventListener})(objectClass=${EndpointListener}))`);
    new ServiceTracker<Service, Listener>(host.context, either, {
      addingService: (reference) => this.#add(reference),
      modifiedService: (reference, listener) => this.#rescope(reference, listener),
      removedService: (_, listener) => this.#listeners.delete(listener),
    }).open(true);
  }

  changed(id: string): void {
    for (const listener of [...this.#listeners]) this.#update(listener, id);
  }

  /** After a change of the policy. */
  review(): void {
    for (const id of this.directory.ids()) this.changed(id);
  }

  #add(reference: ServiceReference<Service>): Listener | undefined {
    // The topology manager's own listener is for others to call.
    if (reference.getBundle() === this.host.context.getBundle()) return undefined;
    const party = partyOf(this.host, reference);
    if (!party) return undefined;
    const isLegacy = !stringsOf(reference.getProperty('objectClass')).includes(EndpointEventListener);
    const listener: Listener = { ...party, isLegacy, scope: [], told: new Map() };
    this.#listeners.add(listener);
    this.#rescope(reference, listener);
    return listener;
  }

  #rescope(reference: ServiceReference, listener: Listener): void {
    listener.scope = stringsOf(reference.getProperty(RemoteConstants.ENDPOINT_LISTENER_SCOPE)).flatMap((text) => {
      const filter = contained(this.host, listener.bundle, () => Filter.parse(text));
      return filter ? [[text, filter] as const] : [];
    });
    for (const id of this.directory.ids()) this.#update(listener, id);
  }

  #update(listener: Listener, id: string): void {
    if (!this.#listeners.has(listener)) return;
    const before = listener.told.get(id);
    const known = this.directory.get(id);
    const endpoint = known && this.guard.holds(listener.bundle, known, 'read') ? known : undefined;
    const [filter] = (endpoint && listener.scope.find(([, each]) => each.match(endpoint))) ?? [];
    if (endpoint && filter !== undefined) {
      listener.told.set(id, { endpoint, filter });
      if (before?.endpoint !== endpoint)
        this.#tell(listener, before ? 'MODIFIED' : 'ADDED', { endpoint, filter }, before);
    } else if (before) {
      listener.told.delete(id);
      if (endpoint) this.#tell(listener, 'MODIFIED_ENDMATCH', { endpoint, filter: before.filter }, before);
      else this.#tell(listener, 'REMOVED', before, before);
    }
  }

  #tell({ bundle, service, isLegacy }: Listener, type: EndpointEventType, now: Match, before: Match | undefined): void {
    const call = (code: () => void): void => contained(this.host, bundle, code);
    if (!isLegacy)
      return call(() => service.endpointChanged(Object.freeze({ type, endpoint: now.endpoint }), now.filter));
    if (before) call(() => service.endpointRemoved(before.endpoint, before.filter));
    if (type === 'ADDED' || type === 'MODIFIED') call(() => service.endpointAdded(now.endpoint, now.filter));
  }
}
