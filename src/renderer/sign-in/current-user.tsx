import { KeyRound, LogOut, UserRound } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { client } from '../state/client';
import { useIdentity } from '../state/identity';
import { showDialog } from '../ui/dialog';
import { FormDialog, TextField } from '../ui/form-dialog';
import { Menu } from '../ui/menu';
import { attempt, toast } from '../ui/toast';
import { useNewPassword } from './new-password';

function ChangePassword({ onClose }: { onClose: () => void }): ReactNode {
  const [current, setCurrent] = useState('');
  const { password, fields } = useNewPassword('New password');
  async function save(password: string): Promise<void> {
    await client.call('session.changePassword', { current, password });
    toast({ title: 'Your password is changed' });
  }
  return (
    <FormDialog
      title="Change your password"
      description="You stay signed in here, and are signed out everywhere else."
      action="Change password"
      size="small"
      onSubmit={current && password ? () => save(password) : undefined}
      onClose={onClose}
    >
      <TextField
        data-autofocus
        label="Current password"
        type="password"
        autoComplete="current-password"
        value={current}
        onChange={setCurrent}
      />
      {fields}
    </FormDialog>
  );
}

export const ACCOUNT_ACTIONS = [
  {
    label: 'Change my password…',
    icon: KeyRound,
    run: (): void => showDialog((close) => <ChangePassword onClose={close} />),
  },
  {
    label: 'Sign out',
    icon: LogOut,
    run: (): unknown => attempt('Could not sign out', client.call('session.signOut', {})),
  },
];

/** For the status bar. */
export function CurrentUser(): ReactNode {
  const identity = useIdentity();
  if (identity?.user === undefined) return null;
  return (
    <Menu items={ACCOUNT_ACTIONS}>
      <button type="button">
        <UserRound aria-hidden />
        <span className="visually-hidden">Signed in as </span>
        <span className="truncate">
          {identity.user}
          {identity.signInRequired && ` · ${identity.role}`}
        </span>
      </button>
    </Menu>
  );
}
