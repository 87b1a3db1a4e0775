// What Tab offers for each word of a usage.
import { readdir, stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { LOG_LEVELS } from '../../../api/log';
import { TILE_KINDS } from '../../../contract/monitoring/terms';
import { DEFAULT_ID, readRoster } from '../fleet/roster';
import { firstWord } from './catalogue';
import type { Command, Invocation } from './command';

export const MAX_CANDIDATES = 500;

export interface Value {
  readonly word: string;
  readonly label?: string;
  readonly summary?: string;
  /** More may follow within the word, as after a folder. */
  readonly open?: boolean;
}

export type Asker = Pick<Invocation, 'call' | 'cwd'> & { readonly storage: string };
type Source = (asker: Asker, typed: string) => Promise<readonly (string | Value)[]>;

export async function listFiles(folder: string, prefix: string): Promise<string[]> {
  const all = await readdir(folder).catch(() => []);
  const names = all.filter((name) => name.startsWith(prefix) && (prefix !== '' || !name.startsWith('.')));
  const isFolder = async (name: string): Promise<boolean> =>
    (await stat(join(folder, name)).catch(() => undefined))?.isDirectory() === true;
  const first = names.sort().slice(0, MAX_CANDIDATES);
  return Promise.all(first.map(async (name) => ((await isFolder(name)) ? `${name}/` : name)));
}

const files: Source = async ({ call, cwd }, typed) => {
  const folder = /^.*[\\/]/s.exec(typed)?.[0] ?? '';
  const names = await call('shell.files', { folder: resolve(cwd, folder), prefix: typed.slice(folder.length) });
  return names.map((name) => ({ word: folder + name, label: name, open: name.endsWith('/') }));
};

const bundles: Source = async ({ call }) =>
  [...Map.groupBy(await call('bundles.list', {}), ({ label }) => label).values()].flatMap((namesakes) =>
    namesakes.map(({ label, version, state }) => ({
      word: namesakes.length > 1 ? `${label}@${version}` : label,
      summary: state,
    })),
  );

const ends =
  (side?: 'producer' | 'consumer'): Source =>
  async ({ call }) =>
    (await call('wires.list', {})).nodes.filter((node) => !side || node[side]).map(({ pid }) => pid);

const variables: Source = async ({ call }) => (await call('monitor.variables', {})).map(({ path }) => path);
const regions: Source = async ({ call }) => (await call('regions.get', {})).regions.map(({ name }) => name);
const roles =
  (kind?: 'user' | 'group'): Source =>
  async ({ call }) =>
    (await call('users.list', {})).filter((role) => !kind || role.kind === kind).map(({ name }) => name);

/** The host's procedures are out of this thread's reach, but its list lies in the default runtime's storage. */
const runtimes: Source = async ({ storage }) => {
  const { defaultName, runtimes: others } = readRoster(storage);
  return [{ id: DEFAULT_ID, name: defaultName }, ...others].map(({ id, name }) => ({ word: id, summary: name }));
};

const nothing: Source = async () => [];

/** By usage word. One that means something else in a command, or a family of them, follows that name. */
const SOURCES = new Map<string, Source>(
  Object.entries({
    NAME: bundles,
    PATH: files,
    FILE: files,
    FOLDER: files,
    DIR: files,
    REGION: regions,
    'region FROM': regions,
    'region TO': regions,
    WIRE: async ({ call }) => (await call('wires.list', {})).wires.map(({ pid }) => pid),
    PRODUCER: ends('producer'),
    CONSUMER: ends('consumer'),
    'wire PID': ends(),
    'config PID': async ({ call }) => (await call('configurations.list', {})).map(({ pid }) => pid),
    'log LEVEL': async () => LOG_LEVELS.map((level) => level.toLowerCase()),
    'monitor PATH': variables,
    'monitor PATTERN': variables,
    'job PATH': variables,
    'dashboard PATH': variables,
    'dashboard KIND': async () => TILE_KINDS,
    'dashboard ID': async ({ call }) => (await call('dashboards.list', {})).dashboards.map(({ id }) => id),
    'threshold PATH': variables,
    'threshold NAME': async ({ call }) => (await call('thresholds.list', {})).map(({ threshold }) => threshold.name),
    'policy ROW': async ({ call }) => (await call('policy.get', {})).rows.flatMap(({ name }) => name ?? []),
    'policy LOCATION': async ({ call }) => (await call('policy.get', {})).locations.map(({ location }) => location),
    USER: roles('user'),
    GROUP: roles('group'),
    MEMBER: roles(),
    RUNTIME: runtimes,
    'runtime OTHER': runtimes,
    'dp NAME': async ({ call }) => (await call('deployments.list', {})).packages.map(({ name }) => name),
    'dp export NAME': bundles,
    'link NAME': async ({ call }) => (await call('endpoints.list', {})).links.map(({ name }) => name),
    'settings SETTING': async () => ['java', 'memory', 'system', 'watch'],
  } satisfies Record<string, Source>),
);

/** `slot` may be a choice, such as `on|off` or `DENIAL|NAME`. What the caller may not see is left out. */
export async function valuesFor(asker: Asker, command: Command, slot: string, typed: string): Promise<Value[]> {
  const lists = slot.split('|').map(async (word) => {
    if (/^[a-z][\w-]*$/.test(word)) return [word];
    const source =
      SOURCES.get(`${command.name} ${word}`) ??
      SOURCES.get(`${firstWord(command)} ${word}`) ??
      SOURCES.get(word) ??
      nothing;
    return source(asker, typed).catch(() => []);
  });
  return (await Promise.all(lists)).flat().map((value) => (typeof value === 'string' ? { word: value } : value));
}
