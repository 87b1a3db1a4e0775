import { type ReactNode, useId, useState } from 'react';
import type { RoleDetail, RoleRow } from '../../../contract/users';
import { useNewPassword } from '../../sign-in/new-password';
import { client } from '../../state/client';
import { showItem } from '../../state/route';
import { confirm } from '../../ui/dialog';
import { FormDialog, TextField } from '../../ui/form-dialog';
import { Checkbox, Field, Select } from '../../ui/inputs';
import { attempt } from '../../ui/toast';
import { CONSOLE_GROUPS } from './roles';

interface Closing {
  onClose: () => void;
}

const ROLE_OPTIONS = [
  ...[...CONSOLE_GROUPS.keys()].map((value) => ({ value, label: value })),
  { value: '', label: 'None' },
];

export function CreateDialog({ kind, role, onClose }: Closing & { kind: 'user' | 'group'; role: string }): ReactNode {
  const [name, setName] = useState('');
  const [group, setGroup] = useState(role);
  const { password, empty, fields } = useNewPassword('Password (optional)');
  async function save(): Promise<void> {
    showItem(
      (await client.call('users.create', { name: name.trim(), kind, password, groups: group ? [group] : [] })).name,
    );
  }
  return (
    <FormDialog
      title={`New ${kind}`}
      action="Create"
      size="small"
      onSubmit={name.trim() && (empty || password) ? save : undefined}
      onClose={onClose}
    >
      <TextField data-autofocus label="Name" maxLength={256} value={name} onChange={setName} />
      <Field label="Console role" hint={CONSOLE_GROUPS.get(group) ?? 'Gives no access to the console by itself.'}>
        {(control) => (
          <Select {...control} label="Console role" options={ROLE_OPTIONS} value={group} onChange={setGroup} />
        )}
      </Field>
      {kind === 'user' && fields}
    </FormDialog>
  );
}

/** Asks for whichever of `group` and `member` is not given. */
export function MemberDialog({
  group,
  member,
  choices,
  onClose,
}: Closing & { group?: string; member?: string; choices: readonly RoleRow[] }): ReactNode {
  const list = useId();
  const [text, setText] = useState('');
  const [required, setRequired] = useState(false);
  const name = text.trim();
  const save = (): Promise<unknown> =>
    client.call('users.addMember', { group: group ?? name, member: member ?? name, required: required || undefined });
  return (
    <FormDialog
      title={group ? `Add a member to ${group}` : `Add ${member} to a group`}
      action="Add"
      size="small"
      onSubmit={name ? save : undefined}
      onClose={onClose}
    >
      <TextField data-autofocus label={group ? 'User or group' : 'Group'} list={list} value={text} onChange={setText} />
      <datalist id={list}>
        {choices.map((choice) => (
          <option key={choice.name} value={choice.name} />
        ))}
      </datalist>
      <Checkbox checked={required} onChange={setRequired}>
        As a required member
      </Checkbox>
      <p className="muted">
        {required
          ? 'A condition on everyone: whoever does not imply this member loses the group.'
          : 'A basic member gets the group, if it also implies all the required members.'}
      </p>
    </FormDialog>
  );
}

export function PropertyDialog({
  name,
  property,
  onClose,
}: Closing & { name: string; property?: RoleDetail['properties'][number] }): ReactNode {
  const [key, setKey] = useState(property?.key ?? '');
  const [value, setValue] = useState(property?.value ?? '');
  const save = (): Promise<unknown> => client.call('users.setProperty', { name, key: key.trim(), value });
  return (
    <FormDialog
      title={property ? 'Edit the property' : 'Add a property'}
      description="Any bundle that uses User Admin can read properties, so keep secrets out."
      action="Save"
      size="small"
      onSubmit={key.trim() ? save : undefined}
      onClose={onClose}
    >
      <TextField data-autofocus label="Key" disabled={Boolean(property)} value={key} onChange={setKey} />
      <TextField data-autofocus label="Value" value={value} onChange={setValue} />
    </FormDialog>
  );
}

export async function removeRole({ name, kind, basic }: RoleRow, rows: readonly RoleRow[]): Promise<void> {
  const loosened = rows.filter(({ required }) => required.includes(name)).map((group) => group.name);
  const body = (
    <div className="stack">
      <p>
        {kind === 'user' ? 'The user is signed out, and leaves every group.' : 'It leaves every group.'} Its properties
        and credentials are lost.
      </p>
      {basic.length > 0 && <p className="wrap">These lose what it gave them: {basic.join(', ')}.</p>}
      {loosened.length > 0 && (
        <p className="wrap">These groups require it now, and may then admit more users: {loosened.join(', ')}.</p>
      )}
    </div>
  );
  if (!(await confirm({ title: `Remove ${name}?`, body, action: 'Remove', danger: true }))) return;
  if (await attempt(`${name} was not removed`, client.call('users.remove', { name }))) showItem(undefined);
}

export async function removeCredential(name: string, key: string): Promise<void> {
  const body = `${name} can no longer be recognized by ${key}. It cannot be restored.`;
  if (await confirm({ title: 'Remove the credential?', body, action: 'Remove', danger: true }))
    await attempt('The credential was not removed', client.call('users.removeCredential', { name, key }));
}

export async function requireSignIn(required: boolean, admins: readonly string[]): Promise<void> {
  const word = required ? 'on' : 'off';
  const body = required
    ? `Every console and script must then sign in, this one too. The admins who can: ${admins.join(', ')}.`
    : 'Whoever has the console’s address can then do everything.';
  if (await confirm({ title: `Turn sign-in ${word}?`, body, action: `Turn ${word}`, danger: !required }))
    await attempt(`Sign-in was not turned ${word}`, client.call('users.requireSignIn', { required }));
}
