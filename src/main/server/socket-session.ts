import type { WebSocket } from 'ws';
import { decodeFrame, encodeFrame } from '../../contract/transport/frames';
import type { ClientMessage, Dial, RelayedMessage } from '../../contract/transport/link';
import { failureFor } from '../runtime/supervisor/dispatch';
import { fromJson, toJson } from './json';

/** While this much waits to be sent, the client's further calls are left unread. */
const PAUSE_BYTES = 2 ** 20;

/**
 * Carries a session over a socket, in the encoding of the client's last frame. A client that falls `maxBacklogBytes`
 * of events behind is cut off: it fetches its lists again when it returns, whereas a skipped delta would go unnoticed.
 */
export function serveSocket(socket: WebSocket, dial: Dial, tellsState: boolean, maxBacklogBytes: number): void {
  let binary = true;
  let backlog = 0;

  function deliver(message: RelayedMessage): void {
    if (backlog > maxBacklogBytes) return socket.terminate();
    const frame = binary ? encodeFrame(message) : toJson(message);
    const weight = message.type === 'event' ? frame.length : 0;
    backlog += weight;
    socket.send(frame, () => {
      backlog -= weight;
      if (socket.isPaused && socket.bufferedAmount < PAUSE_BYTES) socket.resume();
    });
    if (socket.bufferedAmount >= PAUSE_BYTES) socket.pause();
  }

  const session = dial({ message: deliver, state: (state) => tellsState && deliver({ type: 'state', state }) });
  socket.on('message', (data: Buffer, isBinary) => {
    binary = isBinary;
    let message: unknown;
    try {
      message = isBinary ? decodeFrame(data) : fromJson(data);
      session.send(message as ClientMessage);
    } catch (error) {
      deliver(failureFor(message, error));
    }
  });
  // After an oversize or invalid frame, `ws` closes the socket itself, with the code that says why.
  socket.on('error', () => session.close());
  socket.on('close', () => session.close());
}
