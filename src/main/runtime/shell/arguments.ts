// Matches the words after a command's name with its usage and its flags.
import { parseArgs, type ParseArgsOptionsConfig } from 'node:util';
import { isSecretKey } from '../../../api/config/typed';
import { messageOf } from '../../../api/errors';
import { type Command, type Invocation, misuse } from './command';
import { synopsis } from './help';

const slotsOf = ({ usage }: Command): string[] => usage?.match(/\S+/g) ?? [];

const optionsOf = ({ flags = {} }: Command): ParseArgsOptionsConfig =>
  Object.fromEntries(
    Object.entries(flags).map(([name, { short, value }]) => [
      name,
      { type: value ? 'string' : 'boolean', ...(short ? { short } : {}) },
    ]),
  );

export function parseArguments(command: Command, words: string[]): Pick<Invocation, 'args' | 'flags'> {
  const remedy = `Usage: ${synopsis(command)}\n"help ${command.name}" says more.`;
  let parsed;
  try {
    parsed = parseArgs({ args: words, options: optionsOf(command), allowPositionals: true });
  } catch (error) {
    throw misuse(`${command.name}: ${messageOf(error).replace(/\. To specify.*/s, '')}.`, remedy);
  }
  const slots = slotsOf(command);
  const missing = slots.filter((slot) => !slot.startsWith('['))[parsed.positionals.length];
  const extra = slots.some((slot) => slot.includes('...')) ? undefined : parsed.positionals[slots.length];
  if (missing) throw misuse(`${command.name}: ${missing.replace('...', '')} is missing.`, remedy);
  if (extra !== undefined) {
    const which = takesSecret(command) ? 'There' : `"${extra}"`;
    throw misuse(`${command.name}: ${which} is one argument too many.`, remedy);
  }
  return { args: parsed.positionals, flags: parsed.values as Invocation['flags'] };
}

const bare = (slot: string): string => slot.replace(/^\[|(\.\.\.)?\]?(\.\.\.)?$/g, '');

/** Whether its name, its usage or a flag's value speaks of a password or the like. */
export function takesSecret(command: Command): boolean {
  const flags = Object.entries(command.flags ?? {}).flatMap(([name, { value }]) => (value ? [name, value] : []));
  return [...command.name.split(/[ :]/).slice(-1), ...slotsOf(command).map(bare), ...flags].some(isSecretKey);
}

/** What the usage calls each word, such as `NAME`. A flag, and a word too many, have nothing. */
export function slotsFor(command: Command, words: string[]): (string | undefined)[] {
  const slots = slotsOf(command);
  const repeated = slots.find((slot) => slot.includes('...'));
  const named = words.map((): string | undefined => undefined);
  for (const token of parseArgs({ args: words, options: optionsOf(command), strict: false, tokens: true }).tokens) {
    if (token.kind === 'positional') named[token.index] = bare(slots.shift() ?? repeated ?? '') || undefined;
    else if (token.kind === 'option' && token.inlineValue === false)
      named[token.index + 1] = command.flags?.[token.name]?.value;
  }
  return named;
}
