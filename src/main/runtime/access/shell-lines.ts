// What the gate has to know of a shell line itself, beyond the calls that it makes.
import type { Role } from '../../../contract/declare';
import { callError, failureOf } from '../../../contract/transport/failures';
import { splitWords } from '../shell/words';

/** Given an argument, these read or write a file of the runtime's machine themselves, with no procedure to guard it. */
const FILE_COMMANDS: ReadonlyMap<string, Role> = new Map([
  ['policy export', 'admin'],
  ['policy import', 'admin'],
  ['trust add', 'admin'],
  ['dashboard import', 'operator'],
]);

function lineOf(input: unknown): string {
  const line = (input as { line?: unknown } | null | undefined)?.line;
  return typeof line === 'string' ? line : '';
}

/** The role that a line needs before it may run at all, if that is more than the shell's own. */
export function roleForLine(input: unknown): Role | undefined {
  try {
    const [first, second, argument] = splitWords(lineOf(input));
    // The shell also takes a command's name as one quoted word.
    return (
      FILE_COMMANDS.get(first ?? '') ?? (argument === undefined ? undefined : FILE_COMMANDS.get(`${first} ${second}`))
    );
  } catch {
    // The shell refuses it too, and says why.
    return undefined;
  }
}

/** The shell's commands that take a password, or to which people try to give one. */
const SECRET_LINE = /^[\s"']*(user|passwd|signin)\b/;

/** The shell's complaint about a malformed line quotes its words. For these lines, it is replaced by one that does not. */
export function withoutSecretWords(input: unknown, error: unknown): unknown {
  const command = SECRET_LINE.exec(lineOf(input))?.[1];
  const { code, remedy } = failureOf(error);
  if (command === undefined || code !== 'BAD_REQUEST') return error;
  return callError(
    code,
    `${command}: the line is not understood. It is not repeated here, since it may hold a password.`,
    `${remedy ?? ''} Quote a password that has spaces, and put -- before one that starts with a hyphen.`.trim(),
  );
}
