import { type ReactNode, useState } from 'react';
import { client } from '../state/client';
import { FormDialog, TextField } from '../ui/form-dialog';
import { toast } from '../ui/toast';
import { useNewPassword } from './new-password';

interface Props {
  /** Without one, the password is that of whoever is signed in. */
  user?: string;
  onClose: () => void;
  /** Takes the place of the toast and of `onClose` after a success. */
  onDone?: (outcome: string) => void;
}

export function PasswordDialog({ user, onClose, onDone }: Props): ReactNode {
  const [current, setCurrent] = useState('');
  const { password, fields } = useNewPassword('New password');
  const isOwn = user === undefined;
  const outcome = isOwn ? 'Changed your password' : `Set the password of ${user}`;
  const save = (password: string): Promise<unknown> =>
    isOwn
      ? client.call('session.changePassword', { current, password })
      : client.call('users.setPassword', { name: user, password });
  function done(): void {
    if (onDone) return onDone(outcome);
    toast({ title: outcome });
    onClose();
  }
  return (
    <FormDialog
      title={isOwn ? 'Change your password' : `Set the password of ${user}`}
      description={
        isOwn ? 'You stay signed in here, and are signed out everywhere else.' : 'This signs the user out elsewhere.'
      }
      action={isOwn ? 'Change password' : 'Set password'}
      size="small"
      onSubmit={password && (current || !isOwn) ? () => save(password) : undefined}
      onDone={done}
      onClose={onClose}
    >
      {isOwn && (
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
