// The one way from every transport to a runtime.
import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { procedures, topics } from '../../../contract';
import { id } from '../../../contract/declare';
import { callError, failureOf } from '../../../contract/transport/failures';
import type { ClientMessage, Dial, HostMessage } from '../../../contract/transport/link';
import type { Caller } from '../thread';

export type EventListener = (name: string, payload: unknown) => void;

/** What answers the contract. */
export interface Endpoint {
  call(name: string, input: unknown, caller: Caller): Promise<unknown>;
  disconnect(caller: Caller): void;
  /** Hears every topic. Returns the function that ends the subscription. */
  subscribe(listener: EventListener): () => void;
}

const clientMessage: z.ZodType<ClientMessage> = z.union([
  z.object({ type: z.literal('call'), id, name: z.string(), input: z.unknown().optional() }),
  z.object({ type: z.enum(['subscribe', 'unsubscribe']), name: z.string() }),
]);

function requireDeclared(declared: object, kind: string, name: string): void {
  if (Object.hasOwn(declared, name)) return;
  const known = Object.keys(declared).join(', ');
  throw callError('UNKNOWN_NAME', `There is no ${kind} "${name.slice(0, 100)}".`, `Use one of ${known}.`);
}

export async function dispatch(
  endpoint: Endpoint,
  caller: Caller,
  name: string,
  input: unknown = {},
): Promise<unknown> {
  requireDeclared(procedures, 'procedure', name);
  return endpoint.call(name, input, caller);
}

/** One connection: its caller, its calls and its subscriptions. */
export class Session {
  readonly #caller: Caller;
  readonly #topics = new Set<string>();
  readonly #unsubscribe: () => void;
  #closed = false;

  constructor(
    private readonly endpoint: Endpoint,
    transport: Caller['transport'],
    private readonly deliver: (message: HostMessage) => void,
  ) {
    this.#caller = { transport, connection: randomUUID() };
    this.#unsubscribe = endpoint.subscribe((name, payload) => {
      try {
        if (this.#topics.has(name)) this.#send({ type: 'event', name, payload });
      } catch (error) {
        // An event that one transport cannot encode must not take the host down.
        this.#send({ type: 'failure', failure: failureOf(error) });
      }
    });
  }

  /** Takes whatever the client sent. What is wrong with it comes back as a failure. */
  receive(message: unknown): void {
    this.#handle(message).catch((error: unknown) => {
      const callId = id.safeParse((message as { id?: unknown } | null | undefined)?.id).data;
      this.#send({ type: 'failure', id: callId, failure: failureOf(error) });
    });
  }

  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#unsubscribe();
    this.endpoint.disconnect(this.#caller);
  }

  async #handle(received: unknown): Promise<void> {
    const message = clientMessage.safeParse(received).data;
    if (!message) {
      throw callError(
        'BAD_REQUEST',
        'The message is neither a call nor a subscription.',
        'Send { type: "call", id, name, input } or { type: "subscribe", name }.',
      );
    }
    if (message.type === 'call') {
      const output = await dispatch(this.endpoint, this.#caller, message.name, message.input);
      return this.#send({ type: 'result', id: message.id, output });
    }
    requireDeclared(topics, 'topic', message.name);
    if (message.type === 'subscribe') this.#topics.add(message.name);
    else this.#topics.delete(message.name);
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
