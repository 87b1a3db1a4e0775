import { tooLarge } from './failures';
import { decodeFrame, encodeFrame } from './frames';
import { MAX_MESSAGE_BYTES, type ClientMessage, type Dial, type RelayedMessage } from './link';

export const SOCKET_PATH = '/ws';
export const API_PATH = '/api/';

const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 4000;

/** Where a `mortise serve` listens. */
export interface Address {
  readonly origin: string;
  readonly token: string;
  /** The id of one of its runtimes other than the default one. */
  readonly runtime?: string;
}

/** What a browser's WebSocket and that of `ws` share. */
export interface Socket {
  binaryType: string;
  addEventListener(type: 'open' | 'close' | 'error', listener: () => void): void;
  addEventListener(type: 'message', listener: (event: { data: unknown }) => void): void;
  send(frame: Uint8Array<ArrayBuffer>): void;
  close(): void;
}

const queryOf = ({ token, runtime }: Address): string =>
  `?token=${encodeURIComponent(token)}${runtime === undefined ? '' : `&runtime=${encodeURIComponent(runtime)}`}`;

export function consoleUrl(address: Address): string {
  return `${address.origin}/${queryOf(address)}`;
}

export function parseConsoleUrl(text: string): Address | undefined {
  try {
    const { protocol, origin, searchParams } = new URL(text);
    const [token, runtime] = [searchParams.get('token'), searchParams.get('runtime')];
    return token && /^https?:$/.test(protocol) ? { origin, token, ...(runtime && { runtime }) } : undefined;
  } catch {
    return undefined;
  }
}

/** A browser hides why a handshake failed, so this asks over HTTP. */
async function isRefused({ origin, token }: Address): Promise<boolean> {
  const headers = { authorization: `Bearer ${encodeURIComponent(token)}` };
  const request = { method: 'POST', headers, signal: AbortSignal.timeout(LONGEST_RETRY_MS) };
  return fetch(`${origin}${API_PATH}session.current`, request).then(
    ({ status }) => status === 401,
    () => false,
  );
}

function frameWithinLimit(message: ClientMessage): Uint8Array<ArrayBuffer> {
  const frame = encodeFrame(message);
  if (frame.length > MAX_MESSAGE_BYTES) throw tooLarge(MAX_MESSAGE_BYTES);
  return frame;
}

/** Reconnects until it is closed or refused. */
export function dialWebSocket(address: Address, openSocket: (url: string) => Socket): Dial {
  const url = `${address.origin.replace(/^http/, 'ws')}${SOCKET_PATH}${queryOf(address)}`;
  return (listener) => {
    let retryMs = FIRST_RETRY_MS;
    let timer: ReturnType<typeof setTimeout> | undefined;
    let closed = false;
    let socket = connect();

    function connect(): Socket {
      const attempt = openSocket(url);
      let opened = false;
      attempt.binaryType = 'arraybuffer';
      attempt.addEventListener('open', () => {
        opened = true;
        retryMs = FIRST_RETRY_MS;
        // For a runtime that is named, the host tells the state.
        if (address.runtime === undefined) listener.state('open');
      });
      attempt.addEventListener('message', ({ data }) => {
        if (closed) return;
        const message = decodeFrame(data as ArrayBuffer) as RelayedMessage;
        if (message.type === 'state') listener.state(message.state);
        else listener.message(message);
      });
      // A close follows each error.
      attempt.addEventListener('error', () => undefined);
      attempt.addEventListener('close', () => void retry(opened));
      return attempt;
    }

    async function retry(wasOpen: boolean): Promise<void> {
      const refused = !closed && !wasOpen && (await isRefused(address));
      if (closed) return;
      if (!refused) timer = setTimeout(() => (socket = connect()), retryMs);
      retryMs = Math.min(retryMs * 2, LONGEST_RETRY_MS);
      listener.state(refused ? 'refused' : 'lost');
    }

    return {
      send: (message) => socket.send(frameWithinLimit(message)),
      close() {
        closed = true;
        clearTimeout(timer);
        socket.close();
      },
    };
  };
}
