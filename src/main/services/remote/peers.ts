import type { ServiceHost } from '../host';
import { LinkCalls } from './calls';
import type { Identity } from './describe';
import type { Exported } from './exported';
import type { Route } from './imported';
import { type Channel, type Frame, type FrameOf, readFrame } from './protocol';
import { Session } from './session';
import { encodeValue } from './values';

export interface LinkObserver {
  connected(): void;
  ended(reason: string): void;
}

function offerOf(id: string, endpoint: Exported | undefined): Frame {
  if (!endpoint) return { type: 'withdraw', endpoint: id };
  const { description, methods } = endpoint;
  return { type: 'offer', properties: encodeValue(description.getProperties()), methods: [...methods] };
}

/** The connected runtimes. Of several links to one runtime, the oldest is used and the others stand by. */
export class Peers {
  /** Oldest first. */
  readonly #greeted = new Set<Session>();
  /** Leads to this runtime's own endpoints, for a bundle that imports one. */
  readonly #loopback: LinkCalls;

  constructor(
    private readonly host: ServiceHost,
    private readonly identity: Identity,
    private readonly exported: ReadonlyMap<string, Exported>,
    /** The route to that endpoint has come, changed or gone. */
    private readonly changed: (id: string) => void,
  ) {
    const echo = (text: string): void =>
      void host.clock.after(0, () => this.#loopback.receive(readFrame(text) as FrameOf<'call' | 'result' | 'error'>));
    this.#loopback = new LinkCalls('(local)', host.clock, echo, (id) => exported.get(id));
  }

  connect(link: string, channel: Channel, observer: LinkObserver): Session {
    const session = new Session(link, channel, {
      identity: this.identity,
      clock: this.host.clock,
      calleeOf: (id) => this.exported.get(id),
      greeted: () => {
        this.#greeted.add(session);
        for (const [id, endpoint] of this.exported) session.send(offerOf(id, endpoint));
        observer.connected();
      },
      offered: (_, id) => this.preferredTo(session) || this.changed(id),
      ended: (_, reason) => {
        this.#part(session);
        observer.ended(reason);
      },
    });
    session.start();
    return session;
  }

  /** The older session with the same runtime, if there is one. */
  preferredTo(session: Session): Session | undefined {
    const first = this.#firstWith(session.peer?.runtime);
    return first === session ? undefined : first;
  }

  /** Tells every peer what has become of a local endpoint. */
  announce(id: string): void {
    for (const session of this.#greeted) session.send(offerOf(id, this.exported.get(id)));
  }

  routeTo(id: string): Route | undefined {
    const local = this.exported.get(id);
    if (local) return { offer: { description: local.description, methods: local.methods }, calls: this.#loopback };
    const session = this.#firstWith(/^mortise:\/\/(\w+)\//.exec(id)?.[1]);
    const offer = session?.offers.get(id);
    return session && offer && { offer, calls: session.calls };
  }

  #firstWith(runtime: string | undefined): Session | undefined {
    return [...this.#greeted].find(({ peer }) => peer?.runtime === runtime);
  }

  #part(session: Session): void {
    const wasUsed = !this.preferredTo(session);
    if (!this.#greeted.delete(session) || !wasUsed) return;
    const heir = this.#firstWith(session.peer?.runtime);
    for (const id of new Set([...session.offers.keys(), ...(heir?.offers.keys() ?? [])])) this.changed(id);
  }
}
