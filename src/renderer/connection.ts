import { createStore } from 'zustand';
import type { Output } from '../contract';
import type { Call, Client, LinkState } from '../contract/client';
import { BRIDGE, type HostDial } from '../contract/transport/link';
import { LinkClient } from '../contract/transport/link-client';
import { dialWebSocket } from '../contract/transport/websocket';
import type { Identity } from '../contract/users';
import { useIdentity } from './state/identity';

const TOKEN_KEY = 'mortise.token';
const sessionKey = (runtime: string | undefined): string => `mortise.session${runtime ? `.${runtime}` : ''}`;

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

function storedSession(runtime: string | undefined): string | undefined {
  try {
    return sessionStorage.getItem(sessionKey(runtime)) ?? undefined;
  } catch {
    return undefined;
  }
}

function storeSession(runtime: string | undefined, token: string): void {
  try {
    sessionStorage.setItem(sessionKey(runtime), token);
  } catch {
    // The browser blocks site data, so the session lasts until a reload.
  }
}

/** To the console's stores, the link is open only while it has a role, and opens anew when that changes. */
function admittedLink(link: LinkClient): Client['onLink'] {
  const shown = createStore<LinkState>(() => 'connecting');
  function accept(identity: Identity): void {
    if (identity.role !== useIdentity.getState()?.role) shown.setState('connecting');
    useIdentity.setState(identity, true);
    shown.setState(identity.role ? 'open' : 'connecting');
  }
  link.on('session.changed', accept);
  link.onLink((state) => {
    // The call fails only if the link drops again, and then the next `open` repeats it.
    if (state === 'open') link.call('session.current', {}).then(accept, () => undefined);
    else shown.setState(state);
  });
  return (listener) => {
    listener(shown.getState());
    return shown.subscribe(listener);
  };
}

/** The runtime that the address names. */
export const shownRuntime = (): string | undefined => new URLSearchParams(location.search).get('runtime') || undefined;

/** Through the desktop's preload if there is one, and otherwise to the server that gave the page. */
function openLink(runtime: string | undefined): LinkClient {
  const bridge = (window as { [BRIDGE]?: HostDial })[BRIDGE];
  const link = new LinkClient(
    bridge
      ? (listener) => bridge(listener, runtime)
      : dialWebSocket({ origin: location.origin, token: takeToken(), runtime }, (url) => new WebSocket(url)),
  );
  // A runtime without a sign-in of its own takes that of the default one.
  link.present(storedSession(runtime) ?? storedSession(undefined));
  return link;
}

/** `client` reaches the runtime that is shown, and `host` the default one, which answers for the fleet. */
export function connect(): { client: Client; host: Client } {
  const runtime = shownRuntime();
  const link = openLink(runtime);
  const call: Call = (name, input) => {
    const answer = link.call(name, input);
    if (name !== 'session.signIn') return answer;
    return answer.then((output) => {
      const { token } = output as Output<'session.signIn'>;
      storeSession(runtime, token);
      link.present(token);
      return output;
    });
  };
  return { client: { call, on: link.on, onLink: admittedLink(link) }, host: runtime ? openLink(undefined) : link };
}
