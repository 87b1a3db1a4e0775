import { callError } from '../../../../contract/transport/failures';
import type { Identity, RoleDetail, RoleRow } from '../../../../contract/users';
import { type Command, defineCommands, type Invocation, misuse, type Result } from '../command';
import { table } from '../text';

const said = (text: string): Result => ({ text, json: {} });
const listed = (names: readonly string[]): string => names.join(', ') || '-';

async function rowsOf({ call }: Invocation, kind: RoleRow['kind']): Promise<RoleRow[]> {
  return (await call('users.list', {})).filter((row) => row.kind === kind);
}

function describe(role: RoleDetail): string {
  const facts = [
    ['Console role', role.consoleRole ?? 'none'],
    ...(role.kind === 'group' ? [['Basic members', listed(role.basic)]] : []),
    ...(role.kind === 'group' ? [['Required members', listed(role.required)]] : []),
    ['Credentials', listed(role.credentialKeys)],
    ...role.properties.map(({ key, value }) => ['Property', `${key} = ${value}`]),
    ...role.implies.map(({ group, through, with: required }) => [
      'Implies',
      `${group}, ${through === role.name ? 'as a basic member' : `through ${through}`}${required.length > 0 ? `, with the required ${listed(required)}` : ''}`,
    ]),
    ...role.misses.map(({ group, lacksBasic, lacksRequired }) => [
      'Misses',
      `${group}, for lack of ${listed([...(lacksBasic ? ['a basic member'] : []), ...lacksRequired])}`,
    ]),
  ];
  return `${role.name} (${role.kind})\n${table(facts, '  ')}`;
}

function whoAmI({ signInRequired, user, role, expires }: Identity): string {
  if (!signInRequired) return `${user ? `${user}. ` : ''}Sign-in is off, so everything is allowed.`;
  if (user === undefined) return 'The owner of the storage folder, who may do everything.';
  return `${user}, with the role ${role}, until ${new Date(expires ?? 0).toISOString()}.`;
}

/** What users and groups have in common. */
function commandsFor(kind: 'user' | 'group'): Command[] {
  const slot = kind.toUpperCase();
  return [
    {
      name: `${kind} add`,
      usage: slot,
      summary: `Create a ${kind}`,
      flags: {
        group: { short: 'g', value: 'GROUP', summary: 'Make it a basic member of GROUP' },
        ...(kind === 'user' && { password: { value: 'PASSWORD', summary: 'The password for the console' } }),
      },
      async run({ call, args: [name = ''], flags }) {
        const groups = typeof flags.group === 'string' ? [flags.group] : undefined;
        const json = await call('users.create', { name, kind, groups, password: flags.password as string | undefined });
        return { text: `Created the ${kind} ${name}.`, json };
      },
    },
    {
      name: `${kind} show`,
      usage: slot,
      summary: `Show a ${kind}'s properties, and which groups it implies and why`,
      async run({ call, args: [name = ''] }) {
        const json = await call('users.detail', { name });
        return { text: describe(json), json };
      },
    },
    {
      name: `${kind} remove`,
      usage: slot,
      summary: `Remove a ${kind}, and take it out of every group`,
      async run({ call, args: [name = ''] }) {
        const found = (await call('users.detail', { name })).kind;
        if (found !== kind && found !== 'anyone')
          throw callError('NOT_FOUND', `${name} is a ${found}.`, `Use "${found} remove".`);
        await call('users.remove', { name });
        return said(`Removed the ${kind} ${name}.`);
      },
    },
    {
      name: `${kind} set`,
      usage: `${slot} KEY [VALUE]`,
      summary: `Set a ${kind}'s property, or without VALUE remove it`,
      async run({ call, args: [name = '', key = '', value] }) {
        if (value === undefined) await call('users.removeProperty', { name, key });
        else await call('users.setProperty', { name, key, value });
        return said(`${value === undefined ? 'Removed' : 'Set'} ${key} of ${name}.`);
      },
    },
  ];
}

export const commands = defineCommands([
  {
    name: 'user list',
    summary: 'List the users',
    async run(shell) {
      const json = await rowsOf(shell, 'user');
      const rows = json.map((row) => [row.name, row.consoleRole ?? '-', row.hasPassword ? 'set' : '-']);
      return { text: rows.length > 0 ? table([['User', 'Role', 'Password'], ...rows]) : 'There are no users.', json };
    },
  },
  ...commandsFor('user'),
  {
    name: 'user passwd',
    usage: 'USER PASSWORD',
    summary: "Set a user's password, which ends that user's sessions",
    async run({ call, args: [name = '', password = ''] }) {
      await call('users.setPassword', { name, password });
      return said(`Set the password of ${name}.`);
    },
  },
  {
    name: 'user revoke',
    usage: 'USER KEY',
    summary: "Remove a credential. The console's password has the key mortise.password",
    async run({ call, args: [name = '', key = ''] }) {
      await call('users.removeCredential', { name, key });
      return said(`Removed the credential ${key} of ${name}.`);
    },
  },
  {
    name: 'group list',
    summary: 'List the groups with their members',
    async run(shell) {
      const json = await rowsOf(shell, 'group');
      const rows = json.map((row) => [row.name, listed(row.basic), listed(row.required)]);
      return { text: table([['Group', 'Basic', 'Required'], ...rows]), json };
    },
  },
  ...commandsFor('group'),
  {
    name: 'group join',
    usage: 'GROUP MEMBER...',
    summary: 'Add users or groups to a group, as basic members',
    flags: { required: { short: 'r', summary: 'As required members' } },
    async run({ call, args: [group = '', ...members], flags }) {
      for (const member of members)
        await call('users.addMember', { group, member, required: flags.required as true | undefined });
      return said(`Added ${listed(members)} to ${group}.`);
    },
  },
  {
    name: 'group leave',
    usage: 'GROUP MEMBER...',
    summary: 'Take members out of a group',
    async run({ call, args: [group = '', ...members] }) {
      for (const member of members) await call('users.removeMember', { group, member });
      return said(`Took ${listed(members)} out of ${group}.`);
    },
  },
  {
    name: 'signin',
    usage: '[on|off]',
    summary: 'Show or set whether sign-in is required',
    async run({ call, args: [word] }) {
      if (word !== undefined && word !== 'on' && word !== 'off')
        throw misuse('signin takes on or off.', 'Say on or off.');
      if (word !== undefined) await call('users.requireSignIn', { required: word === 'on' });
      const { signInRequired } = await call('session.current', {});
      return { text: `Sign-in is ${signInRequired ? 'on' : 'off'}.`, json: { signInRequired } };
    },
  },
  {
    name: 'passwd',
    usage: 'CURRENT NEW',
    summary: 'Change your own password',
    async run({ call, args: [current = '', password = ''] }) {
      await call('session.changePassword', { current, password });
      return said('Changed your password.');
    },
  },
  {
    name: 'whoami',
    summary: 'Show who you are, and your role',
    async run({ call }) {
      const json = await call('session.current', {});
      return { text: whoAmI(json), json };
    },
  },
]);
