import { scanWords } from '../../../contract/shell-words';
import { misuse } from './command';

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
