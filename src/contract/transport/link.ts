// The messages between a client and its host. Every transport carries these and nothing else.
import type { LinkState } from '../client';
import type { Failure } from '../declare';

export type ClientMessage =
  | { readonly type: 'call'; readonly id: number; readonly name: string; readonly input?: unknown }
  | { readonly type: 'subscribe' | 'unsubscribe'; readonly name: string }
  /** What follows is done in the session of this token, or in none. */
  | { readonly type: 'session'; readonly token?: string };

export type HostMessage =
  | { readonly type: 'result'; readonly id: number; readonly output: unknown }
  /** It has no `id` if the message at fault had none. */
  | { readonly type: 'failure'; readonly id?: number; readonly failure: Failure }
  | { readonly type: 'event'; readonly name: string; readonly payload: unknown };

/** Where a host carries a link on to a runtime elsewhere, it also tells the state of that. */
export type RelayedMessage = HostMessage | { readonly type: 'state'; readonly state: LinkState };

export interface LinkListener {
  message(message: HostMessage): void;
  state(state: LinkState): void;
}

export interface Link {
  /** Only while the link is open. Throws if the message cannot be carried. */
  send(message: ClientMessage): void;
  close(): void;
}

/** Opens a link, which starts as `connecting`. The listener is never called before this returns. */
export type Dial = (listener: LinkListener) => Link;

/** Opens a link to one of a host's runtimes, by default to the one that the host was started on. */
export type HostDial = (listener: LinkListener, runtime?: string) => Link;

/** The global under which the preload offers its `HostDial` to the page. */
export const BRIDGE = 'mortiseDial';

/** The most that a client may send at once: the largest archive, even in Base64. */
export const MAX_MESSAGE_BYTES = 384 * 2 ** 20;
