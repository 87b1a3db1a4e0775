import { type ReactNode, useEffect, useState } from 'react';
import logo from '../../../resources/icons/icon.svg';
import { client } from '../state/client';
import { useIdentity } from '../state/identity';
import { recall, remember } from '../state/preferences';
import { Button } from '../ui/button';
import { ErrorNotice, Notice } from '../ui/feedback';
import { TextField } from '../ui/form-dialog';
import { useSubmit } from '../ui/use-submit';
import styles from './sign-in.module.css';

function SignInScreen({ roleless }: { roleless: string | undefined }): ReactNode {
  const [user, setUser] = useState('');
  const [password, setPassword] = useState('');
  const { submit, busy, failure } = useSubmit(async () => {
    const name = user.trim();
    const key = `device.${name}`;
    setPassword('');
    remember(key, (await client.call('session.signIn', { user: name, password, device: recall(key) })).device);
  });
  useEffect(() => void (document.title = 'Sign in · Mortise'), []);
  return (
    <main className={styles.screen}>
      <form
        className={styles.card}
        onSubmit={(event) => {
          event.preventDefault();
          submit();
        }}
      >
        <img src={logo} alt="" width={36} height={36} />
        <h1>Sign in to Mortise</h1>
        <TextField
          label="Name"
          autoFocus
          required
          pattern=".*\S.*"
          autoComplete="username"
          value={user}
          onChange={setUser}
        />
        <TextField
          label="Password"
          type="password"
          required
          autoComplete="current-password"
          value={password}
          onChange={setPassword}
        />
        {failure && <ErrorNotice failure={failure} />}
        {!failure && roleless !== undefined && (
          <Notice tone="warning" title={`${roleless} no longer has a role`}>
            Ask an admin for one, or sign in as someone else.
          </Notice>
        )}
        <Button type="submit" variant="primary" busy={busy}>
          Sign in
        </Button>
        <p className="muted">An admin can reset a forgotten password.</p>
      </form>
    </main>
  );
}

/** Shows the console to those who have a role, and to others the sign-in screen. */
export function SignInGate({ children }: { children: ReactNode }): ReactNode {
  const identity = useIdentity();
  useEffect(
    // A reload leaves nothing of one user's work for the next: no list, dialog or toast.
    () => useIdentity.subscribe((now, before) => before?.role && !now?.role && location.reload()),
    [],
  );
  return identity && !identity.role ? <SignInScreen roleless={identity.user} /> : children;
}
