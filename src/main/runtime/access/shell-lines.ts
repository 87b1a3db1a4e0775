// What the gate has to know of a shell line itself, beyond the calls that it makes.
import { callError, failureOf } from '../../../contract/transport/failures';

function lineOf(input: unknown): string {
  const line = (input as { line?: unknown } | null | undefined)?.line;
  return typeof line === 'string' ? line : '';
}

/** The shell's commands that take a password or an invitation, or to which people try to give one. */
const SECRET_LINE = /^[\s"']*(user|passwd|signin|link)\b/;
const INVITATION = /link_|\S#/;
const NOT_REPEATED = 'the line is not understood. It is not repeated here, since it may hold a';

/** The shell's complaint about a malformed line quotes its words. For these lines, it is replaced by one that does not. */
export function withoutSecretWords(input: unknown, error: unknown): unknown {
  const command = SECRET_LINE.exec(lineOf(input))?.[1];
  const { code, message, remedy } = failureOf(error);
  if (command === undefined || code !== 'BAD_REQUEST') return error;
  if (command === 'link') {
    // What is wrong with an invitation is worded without it, and is worth keeping.
    if (!INVITATION.test(message)) return error;
    return callError(code, `link: ${NOT_REPEATED} credential.`, remedy);
  }
  return callError(
    code,
    `${command}: ${NOT_REPEATED} password.`,
    `${remedy ?? ''} Quote a password that has spaces, and put -- before one that starts with a hyphen.`.trim(),
  );
}
