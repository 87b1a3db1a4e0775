import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, STATUS_CODES, type IncomingMessage, type Server as HttpServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Duplex } from 'node:stream';
import { WebSocketServer } from 'ws';
import { messageOf } from '../../api/errors';
import { callError } from '../../contract/transport/failures';
import { MAX_MESSAGE_BYTES } from '../../contract/transport/link';
import { API_PATH, SOCKET_PATH, type Address } from '../../contract/transport/websocket';
import type { Fleet } from '../runtime/fleet/fleet';
import { dialEndpoint, dispatch, type Endpoint } from '../runtime/supervisor/dispatch';
import { apiReply, type Ask } from './api';
import { assetReply, consoleFolder } from './assets';
import { admit, bearerToken, requireToken } from './guards';
import { LINK_PATH, LinkRoute, type LinkTaker } from './link-route';
import { METRICS_PATH, metricsReply } from './metrics';
import { failureReply, type Reply } from './replies';
import { serveSocket } from './socket-session';

export interface ServerOptions {
  /** 0 picks a free one. */
  readonly port: number;
  /** The runtimes beside the endpoint's. */
  readonly fleet?: Pick<Fleet, 'dial' | 'endpointFor' | 'supervisorOf'>;
  readonly assets?: string;
  readonly maxMessageBytes?: number;
  readonly maxBacklogBytes?: number;
}

export interface Server {
  readonly address: Address;
  close(): Promise<void>;
}

/** With a runtime's id, it precedes the link route of that runtime. */
export const RUNTIMES_PATH = '/runtimes/';
const MAX_BACKLOG_BYTES = 64 * 2 ** 20;

async function listen(http: HttpServer, port: number): Promise<string> {
  try {
    await once(http.listen(port, '127.0.0.1'), 'listening');
  } catch (error) {
    const inUse = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    throw callError(
      'PORT_UNAVAILABLE',
      inUse ? `Port ${port} is already in use.` : `Cannot listen on port ${port}: ${messageOf(error)}`,
      'Choose another with --port, or give --port 0 for any free one.',
    );
  }
  return `http://127.0.0.1:${(http.address() as AddressInfo).port}`;
}

function refuseUpgrade(socket: Duplex, { status, headers, body }: Reply): void {
  const lines = Object.entries({ ...headers, connection: 'close' }).map(([name, value]) => `${name}: ${value}\r\n`);
  socket.on('error', () => socket.destroy());
  socket.write(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${lines.join('')}\r\n`);
  socket.end(body, () => socket.destroy());
}

/** Offers an endpoint and the console on loopback, to those who know its random token. */
export async function startServer(endpoint: Endpoint & LinkTaker, options: ServerOptions): Promise<Server> {
  const {
    fleet,
    assets = consoleFolder(),
    maxMessageBytes = MAX_MESSAGE_BYTES,
    maxBacklogBytes = MAX_BACKLOG_BYTES,
  } = options;
  const token = randomBytes(24).toString('hex');
  const sockets = new WebSocketServer({ noServer: true, maxPayload: maxMessageBytes });
  const links = new LinkRoute();

  async function route(request: IncomingMessage): Promise<Reply> {
    const { pathname, searchParams } = admit(request);
    const runtime = searchParams.get('runtime');
    const ask: Ask = (caller, name, input) =>
      dispatch(fleet && runtime !== null ? fleet.endpointFor(runtime, caller, name) : endpoint, caller, name, input);
    if (pathname.startsWith(API_PATH)) {
      requireToken(bearerToken(request), token);
      return apiReply(ask, pathname.slice(API_PATH.length), request, maxMessageBytes);
    }
    if (pathname === METRICS_PATH) return metricsReply(ask, request, token);
    if (request.method === 'GET' || request.method === 'HEAD') return assetReply(assets, pathname);
    throw callError('WRONG_METHOD', "The console's files take GET only.", `Procedures are under ${API_PATH}.`);
  }

  function upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void {
    try {
      const { pathname, searchParams } = admit(request);
      if (pathname.endsWith(LINK_PATH)) {
        const path = pathname.slice(0, -LINK_PATH.length);
        const taker = path === '' ? endpoint : fleet?.supervisorOf(path.replace(RUNTIMES_PATH, ''));
        return void links
          .upgrade(taker ?? {}, request, socket, head)
          .catch((error) => refuseUpgrade(socket, failureReply(error)));
      }
      // A browser cannot give a WebSocket any headers.
      requireToken(bearerToken(request) ?? searchParams.get('token') ?? undefined, token);
      if (pathname !== SOCKET_PATH) throw callError('NOT_FOUND', 'There is no such socket.', `Use ${SOCKET_PATH}.`);
      const runtime = searchParams.get('runtime') ?? undefined;
      const dial = fleet?.dial(runtime, 'websocket') ?? dialEndpoint(endpoint, 'websocket');
      sockets.handleUpgrade(request, socket, head, (opened) =>
        serveSocket(opened, dial, runtime !== undefined, maxBacklogBytes),
      );
    } catch (error) {
      refuseUpgrade(socket, failureReply(error));
    }
  }

  const http = createServer(async (request, response) => {
    const { status, headers, body } = await route(request).catch(failureReply);
    // The rest of a refused body is read and dropped, or its sender would see a reset instead of the reason.
    request.resume();
    response.writeHead(status, { ...headers, 'content-length': Buffer.byteLength(body) }).end(body);
  }).on('upgrade', upgrade);

  return {
    address: { origin: await listen(http, options.port), token },
    async close() {
      const closed = once(http, 'close');
      http.close();
      for (const socket of sockets.clients) socket.terminate();
      links.close();
      http.closeAllConnections();
      await closed;
    },
  };
}
