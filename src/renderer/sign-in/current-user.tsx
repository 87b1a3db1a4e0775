import { KeyRound, LogOut, UserRound } from 'lucide-react';
import type { ReactNode } from 'react';
import { client } from '../state/client';
import { useIdentity } from '../state/identity';
import { showDialog } from '../ui/dialog';
import { Menu } from '../ui/menu';
import { attempt } from '../ui/toast';
import { PasswordDialog } from './password-dialog';

export const ACCOUNT_ACTIONS = [
  {
    label: 'Change my password…',
    icon: KeyRound,
    run: (): void => showDialog((close) => <PasswordDialog onClose={close} />),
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
