// The host runs the lines that start with `runtime`: they may stop the thread that would run them, or find it stopped.
import type { Input } from '../../../contract';
import { parseArguments } from '../shell/arguments';
import { type Invocation, misuse, type Result } from '../shell/command';
import { commands } from '../shell/commands/runtimes';
import { unknownCommand } from '../shell/help';
import { printable } from '../shell/text';
import { splitWords } from '../shell/words';

export async function runFleetLine(
  { line, cwd = process.cwd() }: Input<'shell.run'>,
  call: (name: string, input: unknown) => Promise<unknown>,
): Promise<Result> {
  const [group, verb, ...words] = splitWords(line);
  const typed = [group, verb].join(' ').trim();
  const command = commands.find(({ name }) => name === typed);
  if (!command) throw unknownCommand(typed, commands);
  const noFiles = (): never => {
    throw misuse(`${typed} leaves files to the host's procedures.`);
  };
  const { text, json } = await command.run({
    ...parseArguments(command, words),
    cwd,
    call: call as Invocation['call'],
    readFile: noFiles,
    writeFile: noFiles,
  });
  return { text: printable(text), json };
}
