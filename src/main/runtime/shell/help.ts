import { type Command, type Listed, misuse, type Result } from './command';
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

const FOOTER = [
  '"help COMMAND" shows arguments and flags, and "help --all" every subcommand.',
  "NAME is a bundle's id, its symbolic name, or name@version.",
].join('\n');

const rowOf = (command: Command): string[] => [synopsis(command), command.summary];

/** The subcommands of one word share a row. */
function briefRows(commands: readonly Command[]): string[][] {
  const families = Map.groupBy(commands, ({ name }) => name.replace(/ .*/, ' …'));
  return [...families].flatMap(([word, family]) =>
    family.length > 2
      ? [[word, family.map(({ name }) => name.slice(name.indexOf(' ') + 1)).join(', ')]]
      : family.map(rowOf),
  );
}

function overview(commands: readonly Listed[], all: boolean): string {
  const groups = [...Map.groupBy(commands, ({ group }) => group)];
  return groups
    .map(([group, members]) => `${group}\n${table(all ? members.map(rowOf) : briefRows(members), '  ')}`)
    .join('\n\n');
}

/** All commands in brief, or in full those whose name starts with the topic. */
export function help(commands: readonly Listed[], topic: string, all: boolean): Result {
  const chosen = commands.filter(({ name }) => topic === '' || `${name} `.startsWith(`${topic} `));
  if (chosen.length === 0) throw unknownCommand(topic, commands);
  const json = chosen.map(({ name, group, usage = '', summary, flags = {} }) => ({
    name,
    group,
    usage,
    summary,
    flags,
  }));
  return { text: topic === '' ? `${overview(chosen, all)}\n\n${FOOTER}` : chosen.map(describe).join('\n\n'), json };
}
