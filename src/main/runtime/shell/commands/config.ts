import { MASK } from '../../../../api/config/typed';
import type {
  ConfigurationEffects,
  ConfigurationProperty,
  ConfigurationRow,
  ConfigurationTarget,
} from '../../../../contract/configurations';
import { callError } from '../../../../contract/transport/failures';
import { readAssignment } from '../assignments';
import { type Command, defineCommands, type Invocation, misuse, type Result } from '../command';
import { didYouMean, listing, plural, table } from '../text';

const SECRETS = { secrets: { summary: 'Include secret values' } };
const KINDS = { awaited: 'awaits a configuration', factory: 'factory' };

const isNamed = ({ key }: ConfigurationProperty, name: string): boolean => key.toLowerCase() === name.toLowerCase();

/** Gives what describes a target by its bundle's name. */
async function describer({ call }: Invocation): Promise<(target: ConfigurationTarget) => string> {
  const labels = new Map((await call('bundles.list', {})).map(({ id, label }) => [id, label]));
  return ({ bundleId, state, problem }) =>
    `${labels.get(bundleId) ?? bundleId}${state === 'applied' ? '' : ` (${state}${problem ? `: ${problem}` : ''})`}`;
}

async function pick({ call, args: [pid = ''] }: Invocation): Promise<ConfigurationRow> {
  const rows = (await call('configurations.list', {})).filter(({ kind }) => kind === 'configuration');
  const row = rows.find((each) => each.pid === pid);
  if (row) return row;
  const hint = didYouMean(
    pid,
    rows.map((each) => each.pid),
  );
  throw callError('NOT_FOUND', `There is no configuration ${pid}.`, `${hint}"config list" lists them.`);
}

async function report(shell: Invocation, json: ConfigurationEffects): Promise<Result> {
  const describe = await describer(shell);
  const lines = json.map(({ pid, effect, targets }) => {
    if (shell.flags['dry-run']) return `${pid} would be ${effect}.`;
    const audience =
      targets.length > 0 ? `Targets: ${targets.map(describe).join(', ')}` : 'No service asks for it now.';
    return `${pid} is ${effect}. ${audience}`;
  });
  return { text: lines.join('\n') || 'There are no configurations in it.', json };
}

async function show(shell: Invocation): Promise<Result> {
  const row = await pick(shell);
  const properties = shell.flags.secrets ? await shell.call('configurations.reveal', { pid: row.pid }) : row.properties;
  const facts = [
    ['PID', row.pid],
    ['Location', `${row.location ?? 'not bound'}${row.learned ? ' (learned)' : ''}`],
    ['Changes', `${row.changeCount}${row.readOnly ? ' (read-only)' : ''}`],
    ['Targets', row.targets.map(await describer(shell)).join(', ') || 'none'],
  ];
  const values = properties.map(({ key, type, text, list }) => [
    key,
    list || Array.isArray(text) ? `${type}[]` : type,
    text === undefined ? MASK : type === 'string' ? JSON.stringify(text) : [text].flat().join(', '),
  ]);
  return { text: `${table(facts)}\n\n${table(values, '  ')}`.trimEnd(), json: { ...row, properties } };
}

async function set(shell: Invocation): Promise<Result> {
  const [pid = '', ...words] = shell.args;
  const row = (await shell.call('configurations.list', {})).find((each) => each.pid === pid);
  if (row?.kind === 'factory')
    throw misuse(`${pid} is a factory.`, `Name one of its configurations, as in ${pid}~first.`);
  const properties = [...(row?.properties ?? [])];
  for (const word of words) {
    const property = readAssignment(word, properties);
    const at = properties.findIndex((each) => isNamed(each, property.key));
    properties[at < 0 ? properties.length : at] = property;
  }
  const location = typeof shell.flags.location === 'string' ? shell.flags.location || null : undefined;
  return report(
    shell,
    await shell.call('configurations.save', { pid, properties, location, revision: row?.revision ?? null }),
  );
}

async function exportAll({ call, args, flags, writeFile }: Invocation): Promise<Result> {
  const pids = args.length > 0 ? [...args] : undefined;
  const name = typeof flags.output === 'string' ? flags.output : undefined;
  const procedure = flags.secrets ? 'configurations.exportWithSecrets' : 'configurations.export';
  const { text, ...json } = await call(procedure, { pids, name });
  if (name === undefined) return { text: text.trimEnd(), json: JSON.parse(text) };
  await writeFile(name, text, flags.force === true);
  const note = json.withheld > 0 ? `, without ${plural(json.withheld, 'secret')}` : '';
  return { text: `Wrote ${plural(json.count, 'configuration')} to ${name}${note}.`, json };
}

const locking = (name: string, readOnly: boolean): Command => ({
  name,
  usage: 'PID',
  summary: `Make a configuration ${readOnly ? 'read-only' : 'writable'}`,
  async run({ call, args: [pid = ''] }) {
    const json = await call('configurations.setReadOnly', { pid, readOnly });
    return { text: `${pid} is ${readOnly ? 'read-only' : 'writable'}.`, json };
  },
});

export const commands = defineCommands([
  {
    name: 'config list',
    usage: '[FILTER]',
    summary: 'List configurations, and the PIDs that await one',
    async run(shell) {
      const json = await shell.call('configurations.list', { filter: shell.args[0] });
      const describe = await describer(shell);
      const rows = json.map(({ pid, kind, properties, targets }) => [
        pid,
        kind === 'configuration' ? plural(properties.length, 'value') : KINDS[kind],
        targets.map(describe).join(', '),
      ]);
      return { text: listing(['PID', 'Holds', 'Targets'], rows, 'No configurations.'), json };
    },
  },
  { name: 'config show', usage: 'PID', summary: 'Show a configuration', flags: SECRETS, run: show },
  {
    name: 'config set',
    usage: 'PID [KEY[:TYPE]=VALUE...]',
    summary: 'Set properties, and create the configuration if need be. FACTORY~NAME is one of a factory',
    flags: {
      location: {
        value: 'LOCATION',
        summary: 'Bind it to a bundle\'s location, to several with ?, or to none with ""',
      },
    },
    run: set,
  },
  {
    name: 'config unset',
    usage: 'PID KEY...',
    summary: 'Remove properties',
    async run(shell) {
      const { pid, revision, properties: before } = await pick(shell);
      const keys = shell.args.slice(1);
      const missing = keys.find((key) => !before.some((each) => isNamed(each, key)));
      if (missing) throw misuse(`${pid} has no property ${missing}.`, `"config show ${pid}" lists them.`);
      const properties = before.filter((each) => !keys.some((key) => isNamed(each, key)));
      return report(shell, await shell.call('configurations.save', { pid, revision, properties }));
    },
  },
  {
    name: 'config delete',
    usage: 'PID',
    summary: 'Delete a configuration',
    async run(shell) {
      const { pid } = await pick(shell);
      return { json: await shell.call('configurations.delete', { pid }), text: `${pid} is deleted.` };
    },
  },
  locking('config lock', true),
  locking('config unlock', false),
  {
    name: 'config import',
    usage: 'FILE...',
    summary: 'Create or replace the configurations in .json, .cfg or .properties files, all or none',
    flags: { 'dry-run': { short: 'n', summary: 'Only say what would change' } },
    async run(shell) {
      const files = [];
      for (const name of shell.args) files.push({ name, bytes: await shell.readFile(name) });
      return report(
        shell,
        await shell.call('configurations.import', { files, dryRun: shell.flags['dry-run'] === true }),
      );
    },
  },
  {
    name: 'config export',
    usage: '[PID...]',
    summary: 'Print configurations as JSON, by default all',
    flags: {
      output: { short: 'o', value: 'FILE', summary: 'Write a .json, .cfg or .properties file instead' },
      force: { summary: 'Replace the file if it exists' },
      ...SECRETS,
    },
    run: exportAll,
  },
]);
