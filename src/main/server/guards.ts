import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { callError } from '../../contract/transport/failures';

/** Any port will do, since a tunnel may change it. */
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d{1,5})?$/i;

/** The Host check defeats DNS rebinding, and the Origin check keeps out every other page. Gives the request's URL. */
export function admit({ headers: { host = '', origin }, url = '' }: IncomingMessage): URL {
  if (!LOOPBACK_HOST.test(host)) {
    throw callError('FORBIDDEN', 'The Host header does not name this machine.', 'Use 127.0.0.1 or localhost.');
  }
  if (origin !== undefined && origin !== `http://${host}`) {
    throw callError('FORBIDDEN', 'The request comes from another site.', 'Open the URL that "mortise serve" printed.');
  }
  if (!url.startsWith('/')) throw callError('BAD_REQUEST', 'The request names no path.', 'Start the path with "/".');
  return new URL(`http://localhost${url}`);
}

export function bearerToken({ headers }: IncomingMessage): string | undefined {
  return /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1];
}

/** Digests have one length, so that the comparison's time tells nothing. */
export function isToken(given: string | undefined, token: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(digest(given ?? ''), digest(token));
}

export function requireToken(given: string | undefined, token: string): void {
  if (isToken(given, token)) return;
  throw callError(
    'UNAUTHORIZED',
    'The token is missing or wrong.',
    'Send the token of the URL that "mortise serve" printed, as "Authorization: Bearer TOKEN".',
  );
}
