import type { shellProcedures } from '../../../contract/shell';
import { callError } from '../../../contract/transport/failures';
import type { Handlers, RuntimeContext } from '../context';
import type { Caller, Runtime } from '../thread';
import { AddedCommands } from './added';
import { parseArguments } from './arguments';
import { catalogue, findCommand } from './catalogue';
import type { Command, Invocation, Listed, Result } from './command';
import { complete } from './complete';
import { unknownCommand } from './help';
import { hostFiles } from './host-files';
import { maskLine } from './secrets';
import { printable } from './text';
import { listFiles } from './values';
import { isComment, splitWords } from './words';

type Shell = Omit<Invocation, 'args' | 'flags'>;

async function run(command: Command, words: string[], shell: Shell): Promise<Result> {
  const { text, json } = await command.run({ ...parseArguments(command, words), ...shell });
  return { text: printable(text), json };
}

export function shellHandlers(
  { access, services, options }: RuntimeContext,
  call: Runtime['call'],
): Handlers<typeof shellProcedures> {
  const added = new AddedCommands(services);
  const commands = (): readonly Listed[] => catalogue((taken) => added.list(taken));
  const shellOf = (caller: Caller, cwd = process.cwd()): Shell => ({
    ...hostFiles(access, caller, cwd),
    cwd,
    call: ((name, input) => call(name, input, caller)) as Invocation['call'],
  });
  return {
    'shell.run'({ line, cwd }, caller) {
      const words = isComment(line) ? [] : splitWords(line);
      if (words.length === 0) return { text: '', json: {} };
      const found = findCommand(commands(), words);
      if (!found) throw unknownCommand(words.slice(0, 2).join(' '), commands());
      const [{ command }, rest, shell] = [found, words.slice(found.length), shellOf(caller, cwd)];
      // A bundle's command passes the contract too, for the role and the audit trail.
      return command.added
        ? shell.call('shell.runAdded', { name: command.name, words: rest })
        : run(command, rest, shell);
    },
    'shell.runAdded'({ name, words }, caller) {
      const command = commands().find((one) => one.added && one.name === name);
      if (!command) throw callError('NOT_FOUND', `No bundle has added "${name}".`, '"help" lists the commands.');
      return run(command, words, shellOf(caller));
    },
    'shell.complete': ({ line, cwd }, caller) =>
      complete({ ...shellOf(caller, cwd), storage: options.storage }, commands(), line),
    'shell.mask': ({ line }) => ({ line: maskLine(line, commands()) }),
    'shell.files': ({ folder, prefix }) => listFiles(folder, prefix),
  };
}
