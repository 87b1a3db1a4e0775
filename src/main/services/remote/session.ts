import { EndpointDescription, type Properties, RemoteConstants } from '../../../api';
import { messageOf } from '../../../api/errors';
import { PropertyMap } from '../../../api/remote/properties';
import type { Clock } from '../host';
import { type Callee, LinkCalls } from './calls';
import { type Identity, MAX_DESCRIPTION_LENGTH, prefixOf } from './describe';
import { isCallable } from './methods';
import { type Channel, type Frame, type FrameOf, PROTOCOL, readFrame, writeFrame } from './protocol';
import { decodeValue, signatureOf } from './values';

export const HEARTBEAT_MS = 5000;
const MISSED_BEATS = 3;
export const MAX_ENDPOINTS = 10_000;

/** An endpoint with what can be called on it. */
export interface Offer {
  readonly description: EndpointDescription;
  readonly methods: readonly string[];
}

export interface SessionOwner {
  readonly identity: Identity;
  readonly clock: Clock;
  calleeOf(endpoint: string): Callee | undefined;
  greeted(session: Session): void;
  /** The peer has added, changed or withdrawn that endpoint. */
  offered(session: Session, endpoint: string): void;
  ended(session: Session, reason: string): void;
}

/** One connection to a peer, from its greeting to its end. */
export class Session {
  readonly calls: LinkCalls;
  readonly offers = new Map<string, Offer>();
  /** Known once it has greeted. */
  peer: Identity | undefined;
  #open = true;
  #missed = 0;
  #cancelBeat: (() => void) | undefined;

  constructor(
    readonly link: string,
    private readonly channel: Channel,
    private readonly owner: SessionOwner,
  ) {
    const send = (text: string): void => void (this.#open && channel.send(text));
    this.calls = new LinkCalls(link, owner.clock, send, (endpoint) => owner.calleeOf(endpoint));
  }

  start(): void {
    this.channel.listen({ frame: (text) => this.#receive(text), closed: (reason) => this.#end(reason) });
    this.#awaitBeat();
    this.send({ type: 'hello', protocol: PROTOCOL, ...this.owner.identity });
  }

  send(frame: Frame): void {
    if (this.#open) this.channel.send(writeFrame(frame));
  }

  /** `told` is the reason as the peer's operator should read it. */
  close(reason: string, told = reason): void {
    this.send({ type: 'bye', reason: told });
    this.#end(reason);
  }

  #end(reason: string): void {
    if (!this.#open) return;
    this.#open = false;
    this.#cancelBeat?.();
    this.channel.close();
    this.calls.failAll(reason);
    this.owner.ended(this, reason);
  }

  /** It counts beats and reads no clock, so that a machine's sleep costs the peer one beat at most. */
  #awaitBeat(): void {
    this.#cancelBeat = this.owner.clock.after(HEARTBEAT_MS, () => {
      const silence = `${(MISSED_BEATS * HEARTBEAT_MS) / 1000} s`;
      if (++this.#missed > MISSED_BEATS)
        return this.close(`The peer was silent for ${silence}.`, `The peer heard nothing for ${silence}.`);
      this.#awaitBeat();
      this.send({ type: 'ping' });
    });
  }

  #receive(text: string): void {
    if (!this.#open) return;
    const frame = readFrame(text);
    if (frame?.type === 'bye') return this.#end(frame.reason);
    if (!frame || (frame.type === 'hello') === (this.peer !== undefined))
      return this.close('A message broke the rules of the link protocol.');
    this.#missed = 0;
    switch (frame.type) {
      case 'hello':
        return this.#greet(frame);
      case 'offer':
        return this.#take(frame);
      case 'withdraw':
        return void (this.offers.delete(frame.endpoint) && this.owner.offered(this, frame.endpoint));
      case 'ping':
        return this.send({ type: 'pong' });
      case 'pong':
        return;
      default:
        return this.calls.receive(frame);
    }
  }

  #greet({ protocol, runtime, framework }: FrameOf<'hello'>): void {
    const own = this.owner.identity;
    if (protocol !== PROTOCOL)
      return this.close(`The two ends speak versions ${PROTOCOL} and ${protocol} of the protocol. Update the older.`);
    if (runtime === own.runtime || framework === own.framework)
      return this.close('The link leads back to this same runtime. Add its URL on another one.');
    this.peer = { runtime, framework };
    this.owner.greeted(this);
  }

  #take({ properties, methods }: FrameOf<'offer'>): void {
    let description;
    try {
      description = this.#describe(decodeValue(properties) as Properties);
    } catch (error) {
      return this.close(`An endpoint was offered wrongly. ${messageOf(error).slice(0, 500)}`);
    }
    this.offers.set(description.getId(), { description, methods: methods.filter(isCallable) });
    this.owner.offered(this, description.getId());
  }

  /** Where an endpoint comes from is for this side to say, since policies select by it. */
  #describe(given: Properties): EndpointDescription {
    if (signatureOf(given).length > MAX_DESCRIPTION_LENGTH) throw new Error('Its properties are too large.');
    const properties = new PropertyMap(given)
      .set(RemoteConstants.ENDPOINT_FRAMEWORK_UUID, this.peer?.framework)
      .set(RemoteConstants.LINK, this.link);
    const description = new EndpointDescription(properties.toObject());
    const id = description.getId();
    if (!this.peer || !id.startsWith(prefixOf(this.peer))) throw new Error(`${id} belongs to another runtime.`);
    if (this.offers.size >= MAX_ENDPOINTS && !this.offers.has(id))
      throw new Error(`A link carries ${MAX_ENDPOINTS} endpoints at most.`);
    return description;
  }
}
