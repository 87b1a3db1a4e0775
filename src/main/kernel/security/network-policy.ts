import { SocketPermission } from '../../../api';
import type { Chain } from '../calls';
import type { Kernel } from '../kernel';

const MAX_REDIRECTS = 20;
const REDIRECTS = [301, 302, 303, 307, 308];
const BODY_HEADERS = ['content-encoding', 'content-language', 'content-location', 'content-type', 'content-length'];
const CREDENTIALS = ['authorization', 'proxy-authorization', 'cookie'];

export interface Outgoing {
  readonly method?: string;
  readonly headers?: [string, string][];
  readonly body?: Uint8Array<ArrayBuffer>;
  readonly redirect?: 'follow' | 'manual' | 'error';
  readonly signal: AbortSignal;
}

function checkConnect({ security }: Kernel, chain: Chain, { protocol, hostname, port }: URL): void {
  if (protocol !== 'http:' && protocol !== 'https:')
    throw new TypeError(`Only http: and https: can be fetched, not ${protocol}`);
  if (chain.length === 0) return;
  const subject = { host: hostname, port: Number(port || (protocol === 'https:' ? 443 : 80)) };
  security.checkAll(chain, new SocketPermission(subject, 'connect'));
}

/** The request that follows a redirect, by the rules of the Fetch standard. */
function redirected(request: Outgoing, status: number, sameOrigin: boolean): Outgoing {
  const method = request.method?.toUpperCase() ?? 'GET';
  const becomesGet = status === 303 ? method !== 'HEAD' : status < 303 && method === 'POST';
  const dropped = [...(becomesGet ? BODY_HEADERS : []), ...(sameOrigin ? [] : CREDENTIALS)];
  const headers = request.headers?.filter(([name]) => !dropped.includes(name.toLowerCase()));
  return { ...request, headers, ...(becomesGet ? { method: 'GET', body: undefined } : {}) };
}

/** `fetch` for a call chain, which must be allowed to connect to each host on the way. */
export async function fetchAs(
  kernel: Kernel,
  chain: Chain,
  address: string,
  request: Outgoing,
): Promise<{ response: Response; redirected: boolean }> {
  let url = new URL(address);
  for (let hops = 0; ; hops++) {
    checkConnect(kernel, chain, url);
    // Detached, or a pooled connection would keep the bundle's frame.
    const response = await kernel.calls.detached(() => fetch(url, { ...request, redirect: 'manual' }));
    const location = REDIRECTS.includes(response.status) ? response.headers.get('location') : null;
    if (location === null || request.redirect === 'manual') return { response, redirected: hops > 0 };
    await response.body?.cancel();
    if (request.redirect === 'error') throw new TypeError('The server redirected the request.');
    if (hops === MAX_REDIRECTS) throw new TypeError(`The request was redirected more than ${MAX_REDIRECTS} times.`);
    const next = new URL(location, url);
    [request, url] = [redirected(request, response.status, next.origin === url.origin), next];
  }
}
