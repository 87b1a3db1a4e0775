// The one way from every transport to a runtime.
import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { procedures, runtimeProcedures, topics } from '../../../contract';
import { id, type Procedure, type Topic } from '../../../contract/declare';
import { fleetProcedures } from '../../../contract/fleet';
import { callError, failureOf } from '../../../contract/transport/failures';
import type { ClientMessage, Dial, HostMessage } from '../../../contract/transport/link';
import { admits, digestOf, refusal, TABLE_EVENT } from '../access/admission';
import type { Doorman } from '../access/doorman';
import type { Caller } from '../thread';

export type EventListener = (name: string, payload: unknown) => void;

/** What answers the contract. */
export interface Endpoint {
  readonly doorman: Doorman;
  /** The endpoint whose users manage the fleet, if that is another. */
  readonly home?: Endpoint;
  call(name: string, input: unknown, caller: Caller): Promise<unknown>;
  disconnect(caller: Caller): void;
  /** Hears every topic. Returns the function that ends the subscription. */
  subscribe(listener: EventListener): () => void;
}

const clientMessage: z.ZodType<ClientMessage> = z.union([
  z.object({ type: z.literal('call'), id, name: z.string(), input: z.unknown().optional() }),
  z.object({ type: z.enum(['subscribe', 'unsubscribe']), name: z.string() }),
  z.object({ type: z.literal('session'), token: z.string().max(256).optional() }),
]);

export function readMessage(received: unknown): ClientMessage {
  const message = clientMessage.safeParse(received).data;
  if (message) return message;
  throw callError(
    'BAD_REQUEST',
    'The message is neither a call nor a subscription.',
    'Send { type: "call", id, name, input } or { type: "subscribe", name }.',
  );
}

/** The answer to a message that went wrong, whatever that message was. */
export function failureFor(message: unknown, error: unknown): HostMessage {
  const callId = id.safeParse((message as { id?: unknown } | null | undefined)?.id).data;
  return { type: 'failure', id: callId, failure: failureOf(error) };
}

function declaration<T>(declared: Readonly<Record<string, T>>, kind: string, name: string): T {
  if (Object.hasOwn(declared, name)) return declared[name] as T;
  const known = Object.keys(declared).join(', ');
  throw callError('UNKNOWN_NAME', `There is no ${kind} "${name.slice(0, 100)}".`, `Use one of ${known}.`);
}

export async function dispatch(
  endpoint: Endpoint,
  caller: Caller,
  name: string,
  input: unknown = {},
): Promise<unknown> {
  const procedure = declaration<Procedure>(procedures, 'procedure', name);
  // Answered here, so that a console knows what to show while the runtime is down.
  if (name === 'session.current') return endpoint.doorman.identify(caller);
  // The runtime guards its own procedures, since shell lines call them from within it.
  if (Object.hasOwn(runtimeProcedures, name)) return endpoint.call(name, input, caller);
  const guard = (Object.hasOwn(fleetProcedures, name) && endpoint.home) || endpoint;
  return guard.doorman.call(name, procedure, input, caller);
}

/** One connection: its caller, its calls and its subscriptions. */
export class Session {
  readonly #topics = new Map<string, Topic>();
  readonly #unsubscribe: () => void;
  #caller: Caller;
  /** The identity of which the client last heard. */
  #told: string | undefined;
  #closed = false;

  constructor(
    private readonly endpoint: Endpoint,
    transport: Caller['transport'],
    private readonly deliver: (message: HostMessage) => void,
  ) {
    this.#caller = { transport, connection: randomUUID() };
    this.#unsubscribe = endpoint.subscribe((name, payload) => {
      try {
        if (name === TABLE_EVENT) this.#tellIdentity();
        else this.#forward(name, payload);
      } catch (error) {
        // An event that one transport cannot encode must not take the host down.
        this.#send({ type: 'failure', failure: failureOf(error) });
      }
    });
  }

  /** Takes whatever the client sent. What is wrong with it comes back as a failure. */
  receive(message: unknown): void {
    this.#handle(message).catch((error: unknown) => this.#send(failureFor(message, error)));
  }

  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#unsubscribe();
    this.endpoint.disconnect(this.#caller);
  }

  async #handle(received: unknown): Promise<void> {
    const message = readMessage(received);
    if (message.type === 'call') {
      const output = await dispatch(this.endpoint, this.#caller, message.name, message.input);
      return this.#send({ type: 'result', id: message.id, output });
    }
    if (message.type === 'session') {
      this.#caller = { ...this.#caller, session: message.token === undefined ? undefined : digestOf(message.token) };
      return this.#tellIdentity();
    }
    const topic = declaration<Topic>(topics, 'topic', message.name);
    if (message.type === 'unsubscribe') return void this.#topics.delete(message.name);
    // It is kept even if it is refused now, and comes to life when the role suffices.
    this.#topics.set(message.name, topic);
    const identity = this.endpoint.doorman.identify(this.#caller);
    if (!admits(identity, message.name, topic.role)) throw refusal(identity, message.name, topic.role);
  }

  #forward(name: string, payload: unknown): void {
    const topic = this.#topics.get(name);
    if (topic && admits(this.endpoint.doorman.identify(this.#caller), name, topic.role))
      this.#send({ type: 'event', name, payload });
  }

  #tellIdentity(): void {
    const identity = this.endpoint.doorman.identify(this.#caller);
    const text = JSON.stringify(identity);
    if (text !== this.#told) this.#forward('session.changed', identity);
    this.#told = text;
  }

  #send(message: HostMessage): void {
    if (!this.#closed) this.deliver(message);
  }
}

/** A link to an endpoint in this process. */
export function dialEndpoint(endpoint: Endpoint, transport: Caller['transport']): Dial {
  return (listener) => {
    const session = new Session(endpoint, transport, (message) => listener.message(message));
    queueMicrotask(() => listener.state('open'));
    return { send: (message) => session.receive(message), close: () => session.close() };
  };
}
