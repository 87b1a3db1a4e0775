// What export and import registrations have in common (Compendium 122.5.6).
import {
  type Bundle,
  type EndpointDescription,
  IllegalStateException,
  MortiseError,
  type RemoteServiceAdminEvent,
  type ServiceReference,
} from '../../../api';
import { messageOf } from '../../../api/errors';
import type { AdminEvents } from './events';

/** Listeners share it, so it is frozen, and it holds nothing that a bundle threw. */
export function faultOf(thrown: unknown): Error {
  const isOurs = thrown instanceof MortiseError && thrown.cause === undefined;
  return Object.freeze(isOurs ? thrown : new IllegalStateException(messageOf(thrown)));
}

/** An endpoint or a proxy, which lasts as long as any registration of it. */
export interface Shared {
  readonly description: EndpointDescription;
  readonly reference: ServiceReference | undefined;
}

export abstract class Registration<S extends Shared> {
  /** Nothing if it failed, or has been closed. */
  shared: S | undefined;
  exception: Error | undefined;
  closed = false;

  constructor(
    private readonly events: AdminEvents,
    private readonly side: 'EXPORT' | 'IMPORT',
    /** The bundle that asked for it. */
    readonly owner: Bundle,
    private readonly asked: EndpointDescription,
  ) {}

  get description(): EndpointDescription {
    return this.shared?.description ?? this.asked;
  }

  protected abstract get references(): Pick<RemoteServiceAdminEvent, 'exportReference' | 'importReference'>;

  /** Forgets this registration, and ends what it shared if it was the last. */
  protected abstract release(shared: S | undefined): void;

  announce(what: 'REGISTRATION' | 'UPDATE' | 'WARNING' | 'ERROR' | 'UNREGISTRATION', exception?: Error): void {
    const references = this.shared && this.references;
    this.events.send({ type: `${this.side}_${what}`, endpoint: this.description, exception, ...references });
  }

  fail(thrown: unknown): void {
    this.exception = faultOf(thrown);
    this.announce('ERROR', this.exception);
  }

  close(): void {
    if (this.closed) return;
    this.closed = true;
    const { shared } = this;
    this.release(shared);
    if (shared) this.announce('UNREGISTRATION');
    this.shared = this.exception = undefined;
  }

  /** Throws unless it is open and did not fail. */
  require(): S {
    if (this.closed) throw new IllegalStateException('The registration has been closed.');
    if (this.shared) return this.shared;
    throw new IllegalStateException(`The registration failed. ${this.exception?.message}`, { cause: this.exception });
  }

  protected orClosed<R>(reference: R): R | undefined {
    return this.closed ? undefined : this.require() && reference;
  }
}
