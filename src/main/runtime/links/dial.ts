import { messageOf } from '../../../api/errors';
import { type Channel, MAX_FRAME_BYTES } from '../../services/remote/protocol';
import { socketChannel } from './channels';

const HANDSHAKE_MS = 10_000;

const REFUSALS: Readonly<Record<number, string>> = {
  401: 'The peer does not know this credential. It was revoked, or another runtime listens there now.',
  403: 'The peer answers only to 127.0.0.1 or localhost in the Host header.',
  404: 'The peer has no link route at this address.',
  409: 'Another connection is using this invitation. Each link needs its own.',
  503: "The peer's runtime is not running.",
};

function reasonOf(error: NodeJS.ErrnoException): string {
  if (error.code !== 'ECONNREFUSED') return `The peer cannot be reached: ${error.message || error.code}.`;
  return 'Nothing listens at this address. The peer is down, or has moved to another port.';
}

export interface DialListener {
  opened(channel: Channel): void;
  failed(reason: string): void;
}

/** Tells the listener once how it went, unless it is cancelled by the function that it returns. */
export function dial(address: string, credential: string, listener: DialListener): () => void {
  let pending = true;
  let abort: (() => void) | undefined;
  const cancel = (): void => {
    if (!pending) return;
    pending = false;
    abort?.();
  };
  const fail = (reason: string): void => {
    if (!pending) return;
    cancel();
    listener.failed(reason);
  };

  // Few runtimes have links, so the others do not load it.
  import('ws')
    .then(({ WebSocket }) => {
      if (!pending) return;
      const socket = new WebSocket(address, {
        headers: { authorization: `Bearer ${credential}` },
        handshakeTimeout: HANDSHAKE_MS,
        maxPayload: MAX_FRAME_BYTES,
        perMessageDeflate: false,
      });
      abort = () => socket.terminate();
      socket.on('error', (error) => fail(reasonOf(error)));
      socket.on('unexpected-response', (_, { statusCode = 0 }) =>
        fail(REFUSALS[statusCode] ?? `The peer answered with HTTP status ${statusCode}.`),
      );
      socket.on('open', () => {
        pending = false;
        listener.opened(socketChannel(socket));
      });
    })
    .catch((error: unknown) => fail(messageOf(error)));
  return cancel;
}
