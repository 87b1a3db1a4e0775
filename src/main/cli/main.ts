import { existsSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { version } from '../runtime/supervisor/home';
import { printError } from './report';

interface CommandModule {
  /** Adds the command with `program.command(…)`. Its action sets `process.exitCode`, or throws for exit 1. */
  register(program: Command): void;
}

const MISUSE = 2;
const commands = import.meta.glob<CommandModule>('./commands/*.ts');

/** Only the invoked command is loaded. Help, and the hint for a misspelt name, need all. */
function loadCommands(name: string | undefined): Promise<CommandModule[]> {
  const invoked = commands[`./commands/${name}.ts`];
  return Promise.all((invoked ? [invoked] : Object.values(commands)).map((load) => load()));
}

/** A reader such as `head` may leave early. That must not cut a command short. */
function ignoreClosedPipe(error: NodeJS.ErrnoException): void {
  if (error.code !== 'EPIPE') throw error;
}

/** Without a command's name, the arguments are those of `desktop`. */
function withCommand(args: readonly string[]): readonly string[] {
  const [first = '-'] = args;
  return first.startsWith('-') && !['-h', '--help', '-V', '--version'].includes(first) ? ['desktop', ...args] : args;
}

/** Says where a word belongs that is no command here, if it is a shell's command or a file. */
async function hintFor([word = '', ...rest]: readonly string[]): Promise<string | undefined> {
  const { catalogue, firstWord } = await import('../runtime/shell/catalogue');
  const line = [word, ...rest].join(' ');
  if (catalogue(() => []).some((command) => firstWord(command) === word))
    return `That is a shell line. Type it in "mortise shell", or run: mortise exec --storage DIR "${line}"`;
  return existsSync(word)
    ? `Use "mortise check ${line}" to resolve it, or "mortise desktop ${line}" to install it.`
    : undefined;
}

export async function main(given: readonly string[]): Promise<void> {
  const args = withCommand(given);
  process.stdout.on('error', ignoreClosedPipe);
  const program = new Command('mortise')
    .description('An OSGi framework with a console for operators.')
    .version(version)
    .enablePositionalOptions()
    .showHelpAfterError('Add --help to see the usage.')
    .exitOverride();
  try {
    for (const command of await loadCommands(args[0])) command.register(program);
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError) {
      const hint = error.code === 'commander.unknownCommand' && (await hintFor(args));
      if (hint) console.error(hint);
      process.exitCode = error.exitCode === 0 ? 0 : MISUSE;
    } else {
      printError(error);
      process.exitCode = 1;
    }
  }
}
