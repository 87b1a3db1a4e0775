import { type ReactNode, useState } from 'react';
import { MIN_PASSWORD_LENGTH } from '../../contract/access';
import { TextField } from '../ui/form-dialog';

/** A password that is typed twice. It is undefined while it is too short or the two differ. */
export function useNewPassword(label: string): { password?: string; empty: boolean; fields: ReactNode } {
  const [first, setFirst] = useState('');
  const [second, setSecond] = useState('');
  const differs = !first.startsWith(second) ? 'The two differ.' : undefined;
  const secret = { type: 'password', autoComplete: 'new-password', first: true };
  return {
    password: first === second && [...first].length >= MIN_PASSWORD_LENGTH ? first : undefined,
    empty: first === '' && second === '',
    fields: (
      <>
        <TextField
          {...secret}
          label={label}
          hint={`At least ${MIN_PASSWORD_LENGTH} characters.`}
          value={first}
          onChange={setFirst}
        />
        <TextField {...secret} label="Repeat it" error={differs} value={second} onChange={setSecond} />
      </>
    ),
  };
}
