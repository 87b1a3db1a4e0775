import type { Client } from '../contract/client';
import { BRIDGE, type Dial } from '../contract/transport/link';
import { LinkClient } from '../contract/transport/link-client';
import { dialWebSocket } from '../contract/transport/websocket';

const TOKEN_KEY = 'mortise.token';

/** The token leaves the address bar, where it would be seen and bookmarked, but lasts over a reload. */
function takeToken(): string {
  const url = new URL(location.href);
  const token = url.searchParams.get('token');
  try {
    if (token === null) return sessionStorage.getItem(TOKEN_KEY) ?? '';
    sessionStorage.setItem(TOKEN_KEY, token);
    url.searchParams.delete('token');
    history.replaceState(history.state, '', url);
  } catch {
    // The browser blocks site data, so only the address can keep the token.
  }
  return token ?? '';
}

/** Connects through the desktop's preload if there is one, and otherwise to the server that gave the page. */
export function connect(): Client {
  const bridge = (window as { [BRIDGE]?: Dial })[BRIDGE];
  return new LinkClient(
    bridge ?? dialWebSocket({ origin: location.origin, token: takeToken() }, (url) => new WebSocket(url)),
  );
}
