// A line that sets a password and leaves it out asks for it in a dialog, so that it is never on the screen.
import { type ReactNode, useState } from 'react';
import { useNewPassword } from '../sign-in/new-password';
import { client } from '../state/client';
import { useIdentity } from '../state/identity';
import { refusalOf } from '../state/roles';
import { showDialog } from '../ui/dialog';
import { FormDialog, TextField } from '../ui/form-dialog';
import type { PasswordLine } from './password-line';

function PasswordDialog({ user, onEnd }: PasswordLine & { onEnd: (done: boolean) => void }): ReactNode {
  const [current, setCurrent] = useState('');
  const { password, fields } = useNewPassword('New password');
  const save = (password: string): Promise<unknown> =>
    user === undefined
      ? client.call('session.changePassword', { current, password })
      : client.call('users.setPassword', { name: user, password });
  return (
    <FormDialog
      title={user === undefined ? 'Change your password' : `Set the password of ${user}`}
      action="Set password"
      size="small"
      onSubmit={password ? () => save(password) : undefined}
      onDone={() => onEnd(true)}
      onClose={() => onEnd(false)}
    >
      {user === undefined && (
        <TextField
          first
          label="Current password"
          type="password"
          autoComplete="current-password"
          value={current}
          onChange={setCurrent}
        />
      )}
      {fields}
    </FormDialog>
  );
}

/** Gives the line's answer. It rejects if no password was set. */
export async function askForPassword({ user }: PasswordLine): Promise<string> {
  const refusal = user !== undefined && refusalOf('users.setPassword', useIdentity.getState());
  if (refusal) throw new Error(refusal);
  const done = await new Promise<boolean>((resolve) =>
    showDialog((close) => <PasswordDialog user={user} onEnd={(outcome) => (close(), resolve(outcome))} />),
  );
  if (!done) throw new Error('Cancelled. The password is unchanged.');
  return user === undefined ? 'Changed your password.' : `Set the password of ${user}.`;
}
