import type { MessagePort } from 'node:worker_threads';
import type { WebSocket } from 'ws';
import type { Channel } from '../../services/remote/protocol';
import type { PortNotice } from './offer';

/** A peer that leaves this much unread is cut off. */
const MAX_BACKLOG_BYTES = 256 * 2 ** 20;
/** How long a closing socket waits for the peer's answer. */
const LINGER_MS = 1000;

export function portChannel(port: MessagePort): Channel {
  return {
    listen(listener) {
      port.on('message', (message: string | PortNotice) => {
        if (typeof message === 'string') listener.frame(message);
        else if (message.type === 'closed') listener.closed(message.reason);
        else port.postMessage(message);
      });
      port.on('close', () => listener.closed('The other runtime ended without a word.'));
    },
    send: (text) => port.postMessage(text),
    close: () => port.close(),
  };
}

export function socketChannel(socket: WebSocket): Channel {
  let reason = 'The connection was lost. The peer may have died.';
  return {
    listen(listener) {
      socket.on('message', (data: Buffer) => listener.frame(data.toString()));
      socket.on('error', (error) => listener.closed(`The connection failed: ${error.message}.`));
      socket.on('close', () => listener.closed(reason));
    },
    send(text) {
      if (socket.bufferedAmount <= MAX_BACKLOG_BYTES) return socket.send(text);
      reason = 'The peer does not read what it is sent.';
      socket.terminate();
    },
    close() {
      socket.close();
      setTimeout(() => socket.terminate(), LINGER_MS).unref();
    },
  };
}
