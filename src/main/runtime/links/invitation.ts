// An invitation is the URL of a runtime's link route, with a credential after the #.
import { createHash, randomBytes } from 'node:crypto';
import { callError } from '../../../contract/transport/failures';

export const LINK_PATH = '/link';
export const CREDENTIAL = /^link_[\w-]{43}$/;
const LOOPBACK = ['127.0.0.1', 'localhost', '[::1]'];

export const newCredential = (): string => `link_${randomBytes(32).toString('base64url')}`;

/** A credential is 256 random bits, so a slow hash would add nothing. */
export const digestOf = (credential: string): string => createHash('sha256').update(credential).digest('hex');

export const addressAt = (origin: string): string => origin.replace(/^http/, 'ws') + LINK_PATH;

export const unknownCredential = (): Error =>
  callError('UNAUTHORIZED', 'The link credential is wrong, or has been revoked.', 'Ask for a new invitation.');

/** Its errors never repeat the text. */
export function readInvitation(text: string): { address: string; credential: string } {
  const url = URL.canParse(text.trim()) ? new URL(text.trim()) : undefined;
  const refuse = (problem: string, remedy = 'Run "link invite" on the other runtime, and copy its whole URL.'): Error =>
    callError('BAD_REQUEST', problem, remedy);
  if (url?.searchParams.has('token')) throw refuse("That is a console's URL, whose token is no link credential.");
  if (!url || !/^wss?:$/.test(url.protocol)) throw refuse('That is no invitation, which starts with ws:// or wss://.');
  if (!CREDENTIAL.test(url.hash.slice(1))) throw refuse('The credential after the # is missing or cut short.');
  if (url.protocol === 'ws:' && !LOOPBACK.includes(url.hostname)) {
    const remedy =
      'Forward its port through an SSH tunnel and use 127.0.0.1, or put a TLS proxy before it and use wss://.';
    throw refuse('A ws:// link to another machine would send its credential in the clear.', remedy);
  }
  return { address: url.origin + url.pathname, credential: url.hash.slice(1) };
}
