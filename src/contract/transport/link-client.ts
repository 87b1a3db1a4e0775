import type { Call, CallError, Client, LinkState } from '../client';
import { callError } from './failures';
import type { Dial, HostMessage, Link } from './link';
import { PendingCalls } from './pending-calls';

function linkError(state: LinkState): CallError {
  return state === 'refused'
    ? callError('UNAUTHORIZED', 'The server refused the token.', 'Use the URL that "mortise serve" printed last.')
    : callError('LINK_LOST', 'The connection to the runtime is lost.', 'Check that it runs, then try again.');
}

/** The contract over any link. Calls wait for the first connection, but none is kept over a lost one to run late. */
export class LinkClient implements Client {
  readonly #link: Link;
  readonly #pending = new PendingCalls();
  readonly #subscribers = new Map<string, Set<(payload: never) => void>>();
  readonly #watchers = new Set<(state: LinkState) => void>();
  readonly #waiting: (() => void)[] = [];
  #state: LinkState = 'connecting';
  #session: string | undefined;

  constructor(dial: Dial) {
    this.#link = dial({ message: (message) => this.#receive(message), state: (state) => this.#enter(state) });
  }

  readonly call = ((name: string, input: unknown): Promise<unknown> => {
    if (this.#state === 'open') return this.#pending.add((id) => this.#link.send({ type: 'call', id, name, input }));
    if (this.#state !== 'connecting') return Promise.reject(linkError(this.#state));
    return new Promise((resolve) => this.#waiting.push(() => resolve(this.call(name as never, input as never))));
  }) as Call;

  readonly on: Client['on'] = (name, listener) => {
    const listeners = this.#subscribers.get(name) ?? new Set();
    this.#subscribers.set(name, listeners);
    if (listeners.size === 0 && this.#state === 'open') this.#link.send({ type: 'subscribe', name });
    listeners.add(listener);
    return () => {
      const wasLast = listeners.delete(listener) && listeners.size === 0;
      if (wasLast && this.#state === 'open') this.#link.send({ type: 'unsubscribe', name });
    };
  };

  readonly onLink: Client['onLink'] = (listener) => {
    this.#watchers.add(listener);
    listener(this.#state);
    return () => void this.#watchers.delete(listener);
  };

  /** Presents a session's token from now on, also after a reconnect. */
  present(token: string | undefined): void {
    this.#session = token;
    if (this.#state === 'open') this.#link.send({ type: 'session', token });
  }

  close(): void {
    this.#link.close();
    this.#enter('lost');
  }

  #receive(message: HostMessage): void {
    if (message.type !== 'event') return this.#pending.settle(message);
    for (const listener of [...(this.#subscribers.get(message.name) ?? [])]) listener(message.payload as never);
  }

  #enter(state: LinkState): void {
    if (state === this.#state) return;
    this.#state = state;
    if (state === 'open') {
      if (this.#session !== undefined) this.present(this.#session);
      for (const [name, { size }] of this.#subscribers) if (size > 0) this.#link.send({ type: 'subscribe', name });
    } else {
      this.#pending.failAll(linkError(state));
    }
    for (const retry of this.#waiting.splice(0)) retry();
    for (const watcher of [...this.#watchers]) watcher(state);
  }
}
