// How a shell line is read, by the runtime and by the clients that ask for a password first.

export interface Scanned {
  readonly words: { readonly text: string; readonly start: number }[];
  /** Whether the line ends within its last word. */
  readonly inWord: boolean;
  /** The quote that is still open. */
  readonly quote: string | undefined;
}

/**
 * Splits a line at white space. Quotes of either kind keep a word together. A backslash escapes only a quote or,
 * outside quotes, a space, so that Windows paths and filters need no doubling. Nothing is expanded.
 */
export function scanWords(line: string): Scanned {
  const words: Scanned['words'] = [];
  let start = 0;
  let word: string | undefined;
  let quote: string | undefined;
  for (let at = 0; at < line.length; at++) {
    const character = line.charAt(at);
    if (word === undefined) start = at;
    const escapable = quote === undefined ? `"' ` : quote === '"' ? '"' : '';
    if (character === '\\' && at + 1 < line.length && escapable.includes(line.charAt(at + 1))) {
      word = (word ?? '') + line.charAt(++at);
    } else if (quote === undefined && (character === '"' || character === "'")) {
      quote = character;
      word ??= '';
    } else if (character === quote) {
      quote = undefined;
    } else if (quote === undefined && /\s/.test(character)) {
      if (word !== undefined) words.push({ text: word, start });
      word = undefined;
    } else {
      word = (word ?? '') + character;
    }
  }
  if (word !== undefined) words.push({ text: word, start });
  return { words, inWord: word !== undefined, quote };
}

/** Without a user, it is the operator's own password. */
export interface PasswordLine {
  user?: string;
}

/** Recognises `passwd` and `user passwd USER`, with no password after them. */
export function passwordLine(line: string): PasswordLine | undefined {
  const { words, quote } = scanWords(line);
  const [first, second, user, extra] = words.map(({ text }) => text);
  if (quote || extra !== undefined) return undefined;
  if (first === 'passwd' && second === undefined) return {};
  return first === 'user' && second === 'passwd' && user && !user.startsWith('-') ? { user } : undefined;
}
