// The route by which other runtimes link to this one. It knows nothing of the contract, so a link cannot reach that.
import type { IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { MessageChannel, type MessagePort } from 'node:worker_threads';
import { type WebSocket, WebSocketServer } from 'ws';
import { CallError } from '../../contract/client';
import { callError } from '../../contract/transport/failures';
import { socketChannel } from '../runtime/links/channels';
import { CREDENTIAL, unknownCredential } from '../runtime/links/invitation';
import { readInvitedPort } from '../runtime/links/invited-port';
import type { LinkOffer, PortNotice } from '../runtime/links/offer';
import { STOPPED } from '../runtime/supervisor/ending';
import { MAX_FRAME_BYTES } from '../services/remote/protocol';
import { bearerToken } from './guards';

export { LINK_PATH } from '../runtime/links/invitation';

/** The socket is left unread while the runtime's thread is about this far behind. */
const WINDOW_BYTES = 2 ** 22;
const FRAME_OVERHEAD_BYTES = 256;

export interface LinkTaker {
  link?(offer: LinkOffer): Promise<void>;
}

/** Passes frames on unread. The work is done in the runtime's thread. */
function bridge(socket: WebSocket, port: MessagePort): void {
  const channel = socketChannel(socket);
  const notify = (notice: PortNotice): void => port.postMessage(notice);
  let unread = 0;
  channel.listen({
    frame(text) {
      port.postMessage(text);
      if ((unread += text.length + FRAME_OVERHEAD_BYTES) < WINDOW_BYTES) return;
      unread = 0;
      socket.pause();
      notify({ type: 'mark' });
    },
    closed: (reason) => notify({ type: 'closed', reason }),
  });
  port.on('message', (message: unknown) => (typeof message === 'string' ? channel.send(message) : socket.resume()));
  port.on('close', () => channel.close());
}

export class LinkRoute {
  readonly #sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_FRAME_BYTES });
  readonly #connections = new Set<Duplex>();

  /** Takes a request whose Host and Origin have been checked. It rejects, and leaves the socket open, to refuse it. */
  async upgrade(runtime: LinkTaker, request: IncomingMessage, socket: Duplex, head: Buffer): Promise<void> {
    const credential = bearerToken(request) ?? '';
    if (!CREDENTIAL.test(credential)) throw unknownCredential();
    const { port1: port, port2 } = new MessageChannel();
    this.#connections.add(socket);
    socket.on('error', () => socket.destroy());
    socket.on('close', () => {
      this.#connections.delete(socket);
      // The WebSocket's last frames and its reason go first.
      setImmediate(() => port.close());
    });
    await new Promise<void>((resolve, reject) => {
      port.once('close', () => reject(new CallError(STOPPED)));
      port.once('message', (verdict: PortNotice) => {
        if (verdict.type === 'verdict' && verdict.refusal) return reject(new CallError(verdict.refusal));
        // At once, since the runtime's greeting is the port's next message.
        this.#sockets.handleUpgrade(request, socket, head, (opened) => bridge(opened, port));
        resolve();
      });
      if (runtime.link) runtime.link({ kind: 'socket', credential, port: port2 }).catch(reject);
      else reject(callError('NOT_FOUND', 'This server takes no links.'));
    });
  }

  close(): void {
    for (const socket of this.#connections) socket.destroy();
  }
}

/** Where any port will do, tries first the one that the storage's invitations name. */
export async function onInvitedPort<T>(
  storage: string,
  port: number,
  listen: (port: number) => Promise<T>,
): Promise<T> {
  const invited = port === 0 ? readInvitedPort(storage) : undefined;
  if (invited === undefined) return listen(port);
  return listen(invited).catch(() => {
    console.error(`mortise: Invited runtimes cannot link to this one: its port ${invited} is taken. See "link list".`);
    return listen(0);
  });
}
