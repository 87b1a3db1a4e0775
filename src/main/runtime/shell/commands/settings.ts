import { resolve } from 'node:path';
import type { Input } from '../../../../contract';
import type { SettingsView } from '../../../../contract/settings';
import { defineCommands, type Invocation, misuse, type Result, wholeNumber } from '../command';
import { table } from '../text';

type Change = Input<'settings.change'>;

const SETTINGS = new Map<string, [keyof Change, (text: string, cwd: string) => unknown]>([
  ['java', ['javaProfile', (text) => text]],
  ['memory', ['memoryMb', (text) => wholeNumber(text, 'a number of MB')]],
  ['system', ['standIn', (text, cwd) => ({ path: resolve(cwd, text) })]],
  ['watch', ['watchedFolder', (text, cwd) => resolve(cwd, text)]],
]);

function shown(json: SettingsView): Result {
  const { settings, defaults, standIn, memoryFlagMb, awaitingRestart, failure } = json;
  const flag = memoryFlagMb === undefined ? '' : ` (--memory overrides it with ${memoryFlagMb} MB)`;
  const rows = [
    ['java', settings.javaProfile ?? defaults.javaProfile],
    ['memory', `${settings.memoryMb ?? defaults.memoryMb} MB${flag}`],
    ['system', standIn ? `${standIn.label}, from ${standIn.file}` : 'Mortise'],
    ['watch', settings.watchedFolder ?? 'none'],
    ...Object.entries(settings.properties).map(([key, value]) => ['property', `${key}=${value}`]),
  ];
  const notes = [
    failure && `The settings file is ignored. ${failure.message}`,
    awaitingRestart.length > 0 && 'Restart the runtime for the changes to take effect.',
  ];
  return { json, text: [table(rows), ...notes.filter(Boolean)].join('\n') };
}

async function change({ call, cwd, args: [name = '', text] }: Invocation): Promise<Result> {
  const [key, read] = SETTINGS.get(name) ?? [];
  if (!key || !read) throw misuse(`There is no setting "${name}".`, `Use one of ${[...SETTINGS.keys()].join(', ')}.`);
  if (text === '') throw misuse('settings set: VALUE is empty.', `"settings unset ${name}" restores the default.`);
  return shown(await call('settings.change', { [key]: text === undefined ? null : read(text, cwd) }));
}

export const commands = defineCommands([
  {
    name: 'settings show',
    summary: "Show the runtime's settings",
    run: async ({ call }) => shown(await call('settings.get', {})),
  },
  { name: 'settings set', usage: 'SETTING VALUE', summary: 'Set java, memory, system or watch', run: change },
  { name: 'settings unset', usage: 'SETTING', summary: 'Return a setting to its default', run: change },
  {
    name: 'settings property',
    usage: 'KEY [VALUE]',
    summary: 'Set a framework property',
    flags: { remove: { summary: 'Remove it instead' } },
    async run({ call, flags, args: [key = '', value] }) {
      if ((value === undefined) !== (flags.remove === true))
        throw misuse('settings property: give either VALUE or --remove.');
      const { settings } = await call('settings.get', {});
      const others = Object.entries(settings.properties).filter(([other]) => other !== key);
      const properties = Object.fromEntries(value === undefined ? others : [...others, [key, value]]);
      return shown(await call('settings.change', { properties }));
    },
  },
  {
    name: 'watched',
    summary: 'List the files of the watched folder, and what became of each',
    async run({ call }) {
      const json = await call('watchedFolder.get', {});
      const rows = json.files.map(({ name, state, failure }) => [name, state, failure?.message ?? '']);
      const head = json.state === 'off' ? 'No folder is watched.' : json.reason;
      return { json, text: [head, table(rows)].filter(Boolean).join('\n') || 'The watched folder is empty.' };
    },
  },
]);
