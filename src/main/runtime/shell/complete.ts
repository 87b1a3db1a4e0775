import type { Completion } from '../../../contract/shell';
import { scanWords } from '../../../contract/shell-words';
import { slotsFor } from './arguments';
import { findCommand } from './catalogue';
import type { Listed } from './command';
import { type Asker, MAX_CANDIDATES, type Value, valuesFor } from './values';
import { isComment, writeWord } from './words';

/** The words of commands' names that can follow `before`. */
function nameParts(commands: readonly Listed[], before: readonly string[]): Value[] {
  const lead = before.map((word) => `${word} `).join('');
  return commands
    .filter(({ name }) => name.startsWith(lead))
    .map(({ name, summary }) => {
      const [word = '', more] = name.slice(lead.length).split(' ');
      return more === undefined ? { word, summary } : { word };
    });
}

async function valuesAfter(
  asker: Asker,
  commands: readonly Listed[],
  before: string[],
  typed: string,
): Promise<Value[]> {
  const found = findCommand(commands, before);
  if (!found) return nameParts(commands, before);
  const { command, length } = found;
  const rest = before.slice(length);
  if (typed.startsWith('-') && !rest.includes('--'))
    return Object.entries(command.flags ?? {}).map(([name, { summary }]) => ({ word: `--${name}`, summary }));
  const slot = slotsFor(command, [...rest, typed]).at(-1);
  if (slot === 'COMMAND') return nameParts(commands, rest);
  return [...nameParts(commands, before), ...(slot ? await valuesFor(asker, command, slot, typed) : [])];
}

export async function complete(asker: Asker, commands: readonly Listed[], line: string): Promise<Completion> {
  const { words, inWord, quote } = scanWords(line);
  const { text: typed, start } = (inWord && words.pop()) || { text: '', start: line.length };
  const before = words.map(({ text }) => text);
  const values = isComment(line) ? [] : await valuesAfter(asker, commands, before, typed);
  // A control character in a name would drive the terminal.
  const fitting = values.filter(({ word }) => word.startsWith(typed) && !/\p{Cc}/u.test(word));
  const candidates = [...new Map(fitting.toReversed().map((value) => [value.word, value]))]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .slice(0, MAX_CANDIDATES)
    .map(([word, { label = word, summary, open }]) => ({
      text: writeWord(word, quote, !open) + (open ? '' : ' '),
      label,
      summary,
    }));
  return { start, candidates };
}
