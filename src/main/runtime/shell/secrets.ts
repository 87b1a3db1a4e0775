import { isSecretKey } from '../../../api/config/typed';
import { scanWords } from '../../../contract/shell-words';
import { slotsFor, takesSecret } from './arguments';
import { findCommand, firstWord } from './catalogue';
import type { Listed } from './command';
import { nearest } from './text';

const MASK = '***';

function maskParameter(parameter: string): string {
  const at = parameter.indexOf('=');
  if (at < 0 || at === parameter.length - 1) return parameter;
  return isSecretKey(parameter.slice(0, at)) ? `${parameter.slice(0, at)}=${MASK}` : parameter;
}

/** The password may hold an `@` itself. */
function maskAuthority(authority: string): string {
  const [colon, at] = [authority.indexOf(':'), authority.lastIndexOf('@')];
  return colon >= 0 && colon < at ? `${authority.slice(0, colon)}:${MASK}${authority.slice(at)}` : authority;
}

/** The value of `password=…`, a URL's password or token, and the credential that a link's URL ends in. */
function maskWord(word: string): string {
  const [, typedKey] = /^([^=?]+)=./s.exec(word) ?? [];
  const keys = typedKey === undefined ? [] : [typedKey, typedKey.replace(/:[^:]*$/, '')];
  const isSecret = keys.some((key) => isSecretKey(key.replace(/^-+/, '')));
  return (isSecret ? `${typedKey}=${MASK}` : word)
    .replace(/^(\s*wss?:[^#]*#).+/is, `$1${MASK}`)
    .replace(/(?<=:\/\/)[^/]+/g, maskAuthority)
    .replace(/(?<=[?&])[^&]+/g, maskParameter);
}

function maskArguments(command: Listed, words: string[]): string[] {
  const slots = slotsFor(command, words);
  const key = words[slots.indexOf('KEY')] ?? '';
  return words.map((word, at) => (slots[at] === 'VALUE' && isSecretKey(key) ? MASK : maskWord(word)));
}

/** The commands that a misspelt line may mean. */
function meantBy(first: string, commands: readonly Listed[]): Listed[] {
  const word = nearest(first, commands.map(firstWord));
  return commands.filter((command) => firstWord(command) === word);
}

/** The line with nothing in it that may be a secret. */
export function maskLine(line: string, commands: readonly Listed[]): string {
  const [lead = ''] = /^[\s#]*/.exec(line) ?? [];
  const words = scanWords(line.slice(lead.length)).words.map(({ text }) => text);
  const { command, length = 1 } = findCommand(commands, words) ?? {};
  const meant = command ? [command] : meantBy(words[0] ?? '', commands);
  const rest = words.slice(length);
  // A slip puts a password in any place, so a command that takes one, or may, loses all its arguments.
  const [shown] = meant.some(takesSecret) ? [] : meant;
  const masked = [
    ...words.slice(0, length),
    ...(shown ? maskArguments(shown, rest) : rest.slice(0, 1).fill(MASK)),
  ].join(' ');
  return masked === words.join(' ') ? line : lead + masked;
}
