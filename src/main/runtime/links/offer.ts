// How a link gets from the supervisor's thread into the runtime's.
import type { MessagePort } from 'node:worker_threads';
import type { Failure } from '../../../contract/declare';

export type LinkOffer =
  /** One end of a MessageChannel whose other end another runtime has. Without a port, the link is removed. */
  | { readonly kind: 'local'; readonly name: string; readonly port?: MessagePort }
  /** A peer at the server. The runtime's first message on the port is its verdict on the credential. */
  | { readonly kind: 'socket'; readonly credential: string; readonly port: MessagePort };

/** On a port, a string is a frame. These pass between the server and the runtime. */
export type PortNotice =
  | { readonly type: 'verdict'; readonly refusal?: Failure }
  | { readonly type: 'closed'; readonly reason: string }
  /** Sent back once what came before it has been read. */
  | { readonly type: 'mark' };
