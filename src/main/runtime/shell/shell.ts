import { parseArgs } from 'node:util';
import { messageOf } from '../../../api/errors';
import type { shellProcedures } from '../../../contract/shell';
import type { Handlers, RuntimeContext } from '../context';
import type { Runtime } from '../thread';
import { type Command, type Invocation, misuse } from './command';
import { help, synopsis, unknownCommand } from './help';
import { hostFiles } from './host-files';
import { printable } from './text';
import { splitWords } from './words';

const HELP: Command = {
  name: 'help',
  usage: '[COMMAND...]',
  summary: 'List the commands, or explain one',
  run: async ({ args }) => help(COMMANDS, args.join(' ')),
};

const FILES = import.meta.glob<readonly Command[]>('./commands/*.ts', { import: 'commands', eager: true });
const COMMANDS: readonly Command[] = [...Object.values(FILES).flat(), HELP];

function parse(command: Command, words: string[]): Pick<Invocation, 'args' | 'flags'> {
  const remedy = `Usage: ${synopsis(command)}. "help ${command.name}" says more.`;
  const options = Object.fromEntries(
    Object.entries(command.flags ?? {}).map(([name, { short, value }]) => [
      name,
      { type: value ? ('string' as const) : ('boolean' as const), ...(short ? { short } : {}) },
    ]),
  );
  let parsed;
  try {
    parsed = parseArgs({ args: words, options, allowPositionals: true });
  } catch (error) {
    throw misuse(`${command.name}: ${messageOf(error).replace(/\. To specify.*/s, '')}.`, remedy);
  }
  const slots = command.usage?.split(' ') ?? [];
  const missing = slots.filter((slot) => !slot.startsWith('['))[parsed.positionals.length];
  const extra = slots.some((slot) => slot.includes('...')) ? undefined : parsed.positionals[slots.length];
  if (missing) throw misuse(`${command.name}: ${missing.replace('...', '')} is missing.`, remedy);
  if (extra !== undefined) throw misuse(`${command.name}: "${extra}" is one argument too many.`, remedy);
  return { args: parsed.positionals, flags: parsed.values };
}

export function shellHandlers({ access }: RuntimeContext, call: Runtime['call']): Handlers<typeof shellProcedures> {
  return {
    async 'shell.run'({ line, cwd = process.cwd() }, caller) {
      const words = line.trimStart().startsWith('#') ? [] : splitWords(line);
      if (words.length === 0) return { text: '', json: {} };
      const named = (count: number): Command | undefined =>
        COMMANDS.find(({ name }) => name === words.slice(0, count).join(' '));
      const command = named(2) ?? named(1);
      if (!command) throw unknownCommand(words.slice(0, 2).join(' '), COMMANDS);
      const { text, json } = await command.run({
        ...parse(command, words.slice(command.name.split(' ').length)),
        ...hostFiles(access, caller, cwd),
        cwd,
        call: ((name, input) => call(name, input, caller)) as Invocation['call'],
      });
      return { text: printable(text), json };
    },
  };
}
