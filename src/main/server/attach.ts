import WebSocket from 'ws';
import type { Dial } from '../../contract/transport/link';
import { LinkClient } from '../../contract/transport/link-client';
import { dialWebSocket, type Address } from '../../contract/transport/websocket';
import { readAddress } from './address-file';

/** One message for each turn of the event loop keeps answers and events in order, as in a browser. */
const SOCKET_OPTIONS = { handshakeTimeout: 5000, allowSynchronousEvents: false, maxPayload: 0 };

const PING_MS = 3000;
const MISSED_PINGS = 3;

/** A frozen server or a dead tunnel closes nothing, and what it last sent would go on looking live. */
function withHeartbeat(socket: WebSocket): WebSocket {
  socket.on('upgrade', ({ socket: stream }) => {
    let [read, missed] = [0, 0];
    const timer = setInterval(() => {
      // Any progress counts, since a pong may be queued behind a large frame.
      missed = stream.bytesRead === read && socket.bufferedAmount === 0 ? missed + 1 : 0;
      read = stream.bytesRead;
      if (missed >= MISSED_PINGS) socket.terminate();
      else if (socket.readyState === socket.OPEN) socket.ping();
    }, PING_MS).unref();
    socket.on('close', () => clearInterval(timer));
  });
  return socket;
}

export function dialServer(address: Address): Dial {
  return dialWebSocket(address, (url) => withHeartbeat(new WebSocket(url, SOCKET_OPTIONS)));
}

/** A client of the server at this address, if one answers there and takes the token. */
export async function attach(address: Address): Promise<LinkClient | undefined> {
  const client = new LinkClient(dialServer(address));
  try {
    await client.call('session.current', {});
    return client;
  } catch {
    client.close();
    return undefined;
  }
}

async function loadExamples(client: LinkClient): Promise<void> {
  if ((await client.call('session.current', {})).role) await client.call('examples.load', {});
  else console.error('mortise: this runtime requires sign-in, so --demo is ignored. Load the examples in the console.');
}

/** The address of the runtime that is running on the storage. With `demo`, it is asked to load the examples. */
export async function findRunning(storage: string, demo = false): Promise<Address | undefined> {
  const address = readAddress(storage);
  const client = address && (await attach(address));
  try {
    if (demo && client) await loadExamples(client);
    return client && address;
  } finally {
    client?.close();
  }
}
