import type { Command, Listed } from './command';
import { help } from './help';

/** The help's headings, in order, with the files of `commands` under each. Another file is a group by itself. */
const GROUPS: Readonly<Record<string, readonly string[]>> = {
  Bundles: ['bundles', 'install', 'levels', 'regions', 'deployments', 'dp'],
  Diagnosis: ['inspect', 'log'],
  Services: ['config', 'events', 'wires', 'endpoints', 'links'],
  Monitoring: ['monitor', 'dashboards', 'alerts'],
  Security: ['policy', 'trust', 'users', 'audit'],
};

const FILES = import.meta.glob<readonly Command[]>('./commands/*.ts', { import: 'commands', eager: true });

function fromFiles(): Listed[] {
  const files = new Map(Object.entries(FILES).map(([path, commands]) => [path.replace(/^.*\/|\.ts$/g, ''), commands]));
  const groupOf = (file: string): string =>
    Object.keys(GROUPS).find((group) => GROUPS[group]?.includes(file)) ?? file.charAt(0).toUpperCase() + file.slice(1);
  return [...new Set([...Object.values(GROUPS).flat(), ...files.keys()])].flatMap((file) =>
    (files.get(file) ?? []).map((command) => ({ ...command, group: groupOf(file) })),
  );
}

export const firstWord = ({ name }: Command): string => name.split(' ')[0] ?? name;

/** The built-in commands, and then those that `added` gives. It is told which first words are taken. */
export function catalogue(added: (taken: ReadonlySet<string>) => readonly Listed[]): readonly Listed[] {
  const all: Listed[] = [
    ...fromFiles(),
    {
      name: 'help',
      group: 'Shell',
      usage: '[COMMAND...]',
      summary: 'List the commands, or explain one',
      flags: { all: { short: 'a', summary: 'Give each subcommand a line of its own' } },
      run: async ({ args, flags }) => help(all, args.join(' '), flags.all === true),
    },
  ];
  all.push(...added(new Set(all.map(firstWord))));
  return all;
}

export interface Found {
  readonly command: Listed;
  /** How many of the words name it. */
  readonly length: number;
}

/** The command that a line's first words name. As in Gogo, a bundle's may be written `scope:name`. */
export function findCommand(commands: readonly Listed[], words: readonly string[]): Found | undefined {
  const [first = '', second = ''] = words;
  const ofTwo = commands.find(({ name }) => name === `${first} ${second}`);
  if (ofTwo) return { command: ofTwo, length: 2 };
  const ofOne = commands.find(({ name, added }) => name === first || (added && name.replace(' ', ':') === first));
  return ofOne && { command: ofOne, length: 1 };
}
