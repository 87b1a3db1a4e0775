import { misuse } from './command';

/**
 * Splits a line at white space. Quotes of either kind keep a word together. A backslash escapes only a quote or,
 * outside quotes, a space, so that Windows paths and filters need no doubling. Nothing is expanded.
 */
export function splitWords(line: string): string[] {
  const words: string[] = [];
  let word: string | undefined;
  let quote: string | undefined;
  for (let at = 0; at < line.length; at++) {
    const character = line.charAt(at);
    const escapable = quote === undefined ? `"' ` : quote === '"' ? '"' : '';
    if (character === '\\' && at + 1 < line.length && escapable.includes(line.charAt(at + 1))) {
      word = (word ?? '') + line.charAt(++at);
    } else if (quote === undefined && (character === '"' || character === "'")) {
      quote = character;
      word ??= '';
    } else if (character === quote) {
      quote = undefined;
    } else if (quote === undefined && /\s/.test(character)) {
      if (word !== undefined) words.push(word);
      word = undefined;
    } else {
      word = (word ?? '') + character;
    }
  }
  if (quote)
    throw misuse(`The quote ${quote} is not closed.`, `Close it, or write \\${quote} for the character itself.`);
  return word === undefined ? words : [...words, word];
}
