import { type Command, misuse, type Result } from './command';
import { didYouMean, table } from './text';

export const synopsis = ({ name, usage }: Command): string => (usage ? `${name} ${usage}` : name);

function describe(command: Command): string {
  const flags = Object.entries(command.flags ?? {}).map(([name, { short, value, summary }]) => [
    `${short ? `-${short}, ` : ''}--${name}${value ? ` ${value}` : ''}`,
    summary,
  ]);
  return [synopsis(command), `  ${command.summary}`, ...(flags.length > 0 ? [table(flags, '  ')] : [])].join('\n');
}

export function unknownCommand(typed: string, commands: readonly Command[]): Error {
  const group = commands.filter(({ name }) => name.startsWith(`${typed.split(' ')[0]} `));
  if (group.length > 0)
    return misuse(`There is no command "${typed}".`, `Use one of: ${group.map(({ name }) => name).join(', ')}.`);
  const [word = ''] = typed.split(' ');
  const names = commands.map(({ name }) => name.split(' ')[0] ?? name);
  return misuse(`There is no command "${word}".`, `${didYouMean(word, names)}"help" lists the commands.`);
}

/** All commands in brief, or in full those whose name starts with the topic. */
export function help(commands: readonly Command[], topic: string): Result {
  const chosen = commands.filter(({ name }) => topic === '' || `${name} `.startsWith(`${topic} `));
  if (chosen.length === 0) throw unknownCommand(topic, commands);
  const json = chosen.map(({ name, usage = '', summary, flags = {} }) => ({ name, usage, summary, flags }));
  if (topic !== '') return { text: chosen.map(describe).join('\n\n'), json };
  const footer = 'NAME is a bundle\'s id, its symbolic name, or name@version. "help COMMAND" shows a command\'s flags.';
  return { text: `${table(chosen.map((command) => [synopsis(command), command.summary]))}\n\n${footer}`, json };
}
