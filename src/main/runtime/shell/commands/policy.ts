import { PERMISSION_TYPES, PermissionInfo } from '../../../../api';
import { CallError } from '../../../../contract/client';
import type {
  Denial,
  PermissionFields,
  PermissionView,
  Policy,
  PolicyRow,
  RowFields,
} from '../../../../contract/policy';
import { callError } from '../../../../contract/transport/failures';
import { defineCommands, type Invocation, misuse, type Result, wholeNumber } from '../command';
import { credentialsText, grantLines } from '../grant-text';
import { pickOne, raise, titleOf } from '../names';
import { plural, table } from '../text';

/** Of the bundles that a row matches. */
const NAMED = 3;
const ALLOW_EMPTY = { 'allow-empty': { summary: 'Also if that leaves no rows, and so lifts every restriction' } };
const DEFAULTS = { defaults: { summary: "Mean the default permissions, and not a location's" } };

async function parse(
  shell: Invocation,
  source: string | Uint8Array,
  name: string,
): Promise<{ rows: PolicyRow[]; warnings: string[] }> {
  const { rows = [], warnings, error } = await shell.call('policy.parse', { source });
  if (error) throw new CallError({ ...error, message: `${name}: ${error.message} The policy is unchanged.` });
  // The file's own warnings, with their lines, cover the caveats.
  const inRows = rows.flatMap((row) =>
    row.warnings.filter((text) => !row.permissions.some(({ caveat }) => caveat === text)),
  );
  return { rows, warnings: [...warnings.map(({ line, message }) => `Line ${line}: ${message}`), ...inRows] };
}

async function remarkOn({ call }: Invocation, { conditions, grantedTo }: PolicyRow): Promise<string> {
  if (grantedTo !== undefined) return `  # goes with bundle ${grantedTo}`;
  if (conditions.length === 0) return '';
  const { bundles, depends } = await call('policy.reach', { conditions });
  const some = bundles
    .slice(0, NAMED)
    .map(({ label }) => label)
    .join(', ');
  const more = bundles.length > NAMED ? ` and ${bundles.length - NAMED} more` : '';
  return `  # ${depends && some ? 'may match' : 'matches'} ${some || 'no installed bundle'}${more}`;
}

function changed(policy: Policy, warnings: readonly string[] = []): Result {
  const { rows } = policy;
  const size = rows.length > 0 ? [`The policy has ${plural(rows.length, 'row')}.`] : [];
  const lines = [...size, ...precedenceNotes(policy), ...warnings.map((warning) => `Warning: ${warning}`)];
  return { text: lines.join('\n'), json: { rows: rows.length, warnings } };
}

async function edit(shell: Invocation, change: (rows: PolicyRow[]) => RowFields[]): Promise<Policy> {
  const { rows, version } = await shell.call('policy.get', {});
  const allowEmpty = shell.flags['allow-empty'] === true;
  return shell.call('policy.replace', { rows: change(rows), expectedVersion: version, allowEmpty });
}

/** Either one encoded permission, or a type with a name and actions. A built-in type may go by its short name. */
function permissionOf([first = '', name, actions]: readonly string[]): PermissionFields {
  if (first.trimStart().startsWith('(')) return { ...PermissionInfo.parse(first) };
  const short = first.replace(/Permission$/i, '').toLowerCase();
  const type = PERMISSION_TYPES.find(({ shortName }) => shortName.toLowerCase() === short)?.type ?? first;
  if (type.includes('.')) return { type, name, actions };
  const known = PERMISSION_TYPES.map(({ shortName }) => shortName).join(', ');
  throw misuse(`"${first}" is not a type of permission.`, `Give a full name, or one of ${known}.`);
}

async function wantedBy(
  { call, flags }: Invocation,
  bundleId: number,
  words: readonly string[],
): Promise<PermissionFields[]> {
  if (!flags.asked) return [permissionOf(words)];
  if (words.length > 0) throw misuse('Give either a permission or --asked.');
  const { permissions } = await call('policy.credentials', { bundleId });
  if (permissions) return permissions;
  throw misuse(
    'The bundle has no permissions.perm, so it asks for nothing.',
    'Name the permission, or grant one of its "denials".',
  );
}

function denialText({ id, bundle, permission, count, ruling, chain }: Denial): string {
  const path = chain.length > 1 ? `\n    Call chain: ${chain.map(({ label }) => label).join(' > ')}` : '';
  return `${id}: ${bundle.label} was denied ${permission.encoded}, ${plural(count, 'time')}\n    ${ruling.reason}${path}`;
}

/** A bundle's entry counts in place of the rows, and the defaults while there are none. */
function precedenceNotes({ rows, locations, defaults }: Policy): string[] {
  const without = defaults ? "so Permission Admin's defaults decide" : 'which allows everything';
  return [
    ...(rows.length === 0 ? [`The policy has no rows, ${without}.`] : []),
    ...(locations.length > 0
      ? [
          `Permission Admin overrides the rows for ${plural(locations.length, 'location')}. "policy entries" lists them.`,
        ]
      : []),
  ];
}

function entries({ rows, locations, defaults }: Policy): Result {
  const block = (title: string, permissions: readonly PermissionView[]): string[] => [
    `${title}:`,
    ...(permissions.length > 0
      ? permissions.flatMap(({ encoded, caveat }) => [`  ${encoded}`, ...(caveat ? [`    Warning: ${caveat}`] : [])])
      : ['  no permissions']),
  ];
  const lines = [
    ...locations.flatMap(({ location, permissions }) => block(location, permissions)),
    ...(defaults ? block(`The defaults${rows.length > 0 ? ', not in force while there are rows' : ''}`, defaults) : []),
  ];
  return {
    text: lines.join('\n') || 'Permission Admin has no entries and no defaults.',
    json: { locations, defaults },
  };
}

/** The location that a line names, or none for the defaults, and the words after it. */
function entryOf({ args, flags }: Invocation): { location?: string; rest: readonly string[] } {
  if (flags.defaults) return { rest: args };
  const [location, ...rest] = args;
  if (location === undefined || location.startsWith('('))
    throw misuse('The location is missing.', 'Give one as "lb --location" shows it, or --defaults.');
  return { location, rest };
}

export const commands = defineCommands([
  {
    name: 'policy list',
    summary: "List the policy's rows, in order",
    async run(shell) {
      const policy = await shell.call('policy.get', {});
      const lines = await Promise.all(
        policy.rows.map(async (row, index) => [index + 1, row.encoded + (await remarkOn(shell, row))]),
      );
      const text = [table(lines), ...precedenceNotes(policy)].filter(Boolean).join('\n');
      return { text, json: policy.rows.map(({ encoded }) => encoded) };
    },
  },
  {
    name: 'policy import',
    usage: 'FILE',
    summary: 'Replace the rows with those of a policy file',
    flags: { refresh: { summary: 'Also refresh the bundles whose wires are no longer allowed' }, ...ALLOW_EMPTY },
    async run(shell) {
      const [name = ''] = shell.args;
      const { rows, warnings } = await parse(shell, await shell.readFile(name), name);
      const [refresh, allowEmpty] = [shell.flags.refresh === true, shell.flags['allow-empty'] === true];
      return changed(await shell.call('policy.replace', { rows, imported: true, refresh, allowEmpty }), warnings);
    },
  },
  {
    name: 'policy export',
    usage: '[FILE]',
    summary: 'Write the rows as a policy file, or show that',
    async run({ call, args: [name], writeFile }) {
      const { text } = await call('policy.get', {});
      if (name === undefined) return { text: text.trimEnd(), json: { text } };
      await writeFile(name, text, true);
      return { text: `Wrote ${name}.`, json: { text } };
    },
  },
  {
    name: 'policy add',
    usage: 'ROW',
    summary: 'Insert a row, given in single quotes, before the others',
    flags: { at: { value: 'NUMBER', summary: 'Make it that row instead' } },
    async run(shell) {
      const { at = '1' } = shell.flags;
      const index = Math.max(0, wholeNumber(String(at), "a row's number") - 1);
      const added = await parse(shell, shell.args[0] ?? '', 'The row');
      if (added.rows.length === 0)
        throw misuse('That is no row.', `Write one such as 'allow { (TYPE "NAME" "ACTIONS") }'.`);
      return changed(await edit(shell, (rows) => rows.toSpliced(index, 0, ...added.rows)), added.warnings);
    },
  },
  {
    name: 'policy remove',
    usage: 'ROW',
    summary: 'Remove the row of that name or number',
    flags: ALLOW_EMPTY,
    async run(shell) {
      const [word] = shell.args;
      const policy = await edit(shell, (rows) => {
        const row = rows.find(({ name }) => name === word) ?? rows[Number(word) - 1];
        if (!row) throw callError('NOT_FOUND', `There is no row "${word}".`, '"policy list" lists them.');
        return rows.filter((other) => other !== row);
      });
      return changed(policy);
    },
  },
  {
    name: 'policy reset',
    summary: 'Go back to the default policy',
    run: async ({ call }) => changed(await call('policy.reset', {})),
  },
  {
    name: 'policy entries',
    summary: "List Permission Admin's entries and defaults",
    run: async ({ call }) => entries(await call('policy.get', {})),
  },
  {
    name: 'policy set',
    usage: '[LOCATION] [PERMISSION...]',
    summary: "Set Permission Admin's entry for a location to these permissions, each in single quotes",
    flags: { ...DEFAULTS, nothing: { summary: 'Set it to no permissions' } },
    async run(shell) {
      const { location, rest } = entryOf(shell);
      if (rest.length > 0 === Boolean(shell.flags.nothing))
        throw misuse('Give either permissions or --nothing.', `One is written '(TYPE "NAME" "ACTIONS")'.`);
      const permissions = rest.map((word) => ({ ...PermissionInfo.parse(word) }));
      return entries(await shell.call('policy.setLocation', { location, permissions }));
    },
  },
  {
    name: 'policy unset',
    usage: '[LOCATION]',
    summary: "Remove Permission Admin's entry for a location, so that the rows decide",
    flags: { ...DEFAULTS, 'allow-empty': { summary: 'Also if there are no rows, which lifts every restriction' } },
    async run(shell) {
      const { location, rest } = entryOf(shell);
      if (rest.length > 0) throw misuse('Give either a location or --defaults.');
      const { locations, defaults } = await shell.call('policy.get', {});
      if (location === undefined ? !defaults : !locations.some((entry) => entry.location === location)) {
        const what = location === undefined ? 'defaults' : `entry for "${location}"`;
        throw callError('NOT_FOUND', `Permission Admin has no ${what}.`, '"policy entries" lists what it has.');
      }
      return entries(
        await shell.call('policy.setLocation', { location, allowEmpty: shell.flags['allow-empty'] === true }),
      );
    },
  },
  {
    name: 'policy check',
    usage: 'NAME TYPE [TARGET] [ACTIONS]',
    summary: 'Say whether a bundle has a permission, such as: File /etc/hosts read',
    async run(shell) {
      const [name, ...words] = shell.args;
      const { id } = await pickOne(shell, name);
      const json = await shell.call('policy.check', { bundleId: id, permission: permissionOf(words) });
      const answer = { allowed: 'Allowed. ', denied: 'Denied. ', depends: '' }[json.answer];
      return { text: answer + json.ruling.reason, json };
    },
  },
  {
    name: 'permissions',
    usage: 'NAME',
    summary: 'Show who signed a bundle, what it asks for, and what of that it has',
    async run(shell) {
      const json = await shell.call('policy.credentials', { bundleId: (await pickOne(shell, shell.args[0])).id });
      return { text: credentialsText(json, json.signatureWarning), json };
    },
  },
  {
    name: 'denials',
    summary: 'List what bundles were denied since the runtime started',
    flags: { clear: { summary: 'Then forget them' } },
    async run({ call, flags }) {
      const { denials } = await call('denials.list', {});
      if (flags.clear) await call('denials.dismiss', { ids: denials.map(({ id }) => id) });
      return { text: denials.map(denialText).join('\n') || 'Nothing was denied.', json: denials };
    },
  },
  {
    name: 'grant',
    usage: 'DENIAL|NAME [TYPE] [TARGET] [ACTIONS]',
    summary: 'Allow what a denial refused, by its number, or give a bundle a permission',
    flags: {
      restart: { short: 'r', summary: 'Then start the bundle anew' },
      asked: { summary: "Grant all that the bundle's permissions.perm asks for" },
    },
    async run(shell) {
      const [first = '', ...words] = shell.args;
      const restart = shell.flags.restart === true;
      const bundle = words.length > 0 || shell.flags.asked ? await pickOne(shell, first) : undefined;
      if (!bundle && !/^\d+$/.test(first))
        throw misuse(
          `What is "${first}" to be granted?`,
          'Add a permission such as File /data/- read, or --asked, or give the number of one of the "denials".',
        );
      const id = bundle ? 0 : wholeNumber(first, "a denial's number");
      const denial = bundle ? undefined : (await shell.call('denials.list', {})).denials.find((one) => one.id === id);
      const outcome = bundle
        ? await shell.call('policy.grant', {
            bundleId: bundle.id,
            permissions: await wantedBy(shell, bundle.id, words),
            restart,
          })
        : await shell.call('denials.grant', { id, restart });
      const text = grantLines(bundle ? titleOf(bundle) : (denial?.bundle.label ?? 'it'), outcome.granted).join('\n');
      raise([outcome], text);
      return { ...changed(outcome.policy, outcome.granted.warnings), text };
    },
  },
]);
