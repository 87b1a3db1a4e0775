import { failureOf } from '../../contract/transport/failures';
import { toJson } from './json';

export interface Reply {
  readonly status: number;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: string | Uint8Array<ArrayBuffer>;
}

/** Inline styles are allowed for the dialogs' scroll lock. They can load nothing from elsewhere. */
const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data:",
  "font-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

const GUARD_HEADERS = {
  'content-security-policy': CONTENT_SECURITY_POLICY,
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
};

export const STATUSES = new Map([
  ['BAD_REQUEST', 400],
  ['UNAUTHORIZED', 401],
  ['SIGN_IN_REQUIRED', 401],
  ['SIGN_IN_FAILED', 401],
  ['FORBIDDEN', 403],
  ['NOT_FOUND', 404],
  ['UNKNOWN_NAME', 404],
  ['WRONG_METHOD', 405],
  ['LINK_IN_USE', 409],
  ['TOO_LARGE', 413],
  ['THROTTLED', 429],
]);

export function reply(body: Reply['body'], type: string, cache = 'no-store'): Reply {
  return { status: 200, headers: { ...GUARD_HEADERS, 'content-type': type, 'cache-control': cache }, body };
}

export function jsonReply(value: unknown): Reply {
  return reply(`${toJson(value)}\n`, 'application/json; charset=utf-8');
}

export function failureReply(error: unknown): Reply {
  const failure = failureOf(error);
  const status = STATUSES.get(failure.code) ?? (failure.code.startsWith('RUNTIME_') ? 503 : 422);
  const { headers, body } = jsonReply({ failure });
  return { status, headers: status === 401 ? { ...headers, 'www-authenticate': 'Bearer' } : headers, body };
}
