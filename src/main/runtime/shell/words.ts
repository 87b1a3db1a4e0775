import { misuse } from './command';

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

export const isComment = (line: string): boolean => line.trimStart().startsWith('#');

export function splitWords(line: string): string[] {
  const { words, quote } = scanWords(line);
  if (quote)
    throw misuse(`The quote ${quote} is not closed.`, `Close it, or write \\${quote} for the character itself.`);
  return words.map(({ text }) => text);
}

/** Writes a word so that it reads back the same. With `quote`, it stays within that quote if it can. */
export function writeWord(word: string, quote?: string, closed = true): string {
  if (quote && !word.includes(quote) && !word.endsWith('\\')) return quote + word + (closed ? quote : '');
  if (/^([^\s\\]| |\\(?=[^\s"']))+$/.test(word)) return word.replace(/["' ]/g, '\\$&');
  return `'${word.replaceAll("'", `'\\''`)}'`;
}
