import { Globe, UserRound, UsersRound } from 'lucide-react';
import { Fragment, type ReactNode } from 'react';
import type { RoleRow } from '../../../contract/users';
import { href } from '../../state/address';
import { Badge } from '../../ui/badge';
import { ObjectLink } from '../../ui/links';

export const KINDS = {
  user: { label: 'User', icon: UserRound },
  group: { label: 'Group', icon: UsersRound },
  anyone: { label: 'Everyone', icon: Globe },
} as const;

/** What the console's own groups may do. */
export const CONSOLE_GROUPS: ReadonlyMap<string, string> = new Map([
  ['viewer', 'Seeing the runtime, without changing it.'],
  ['operator', 'Installing, starting, stopping and configuring bundles.'],
  ['admin', 'Everything, including users, policy and regions.'],
]);

export function RoleLinks({ names }: { names: readonly string[] }): ReactNode {
  return names.map((name, at) => (
    <Fragment key={name}>
      {at > 0 && ', '}
      <ObjectLink to={href('users', name)}>{name}</ObjectLink>
    </Fragment>
  ));
}

export function ConsoleRole({ role }: { role: RoleRow['consoleRole'] }): ReactNode {
  return role ? (
    <Badge tone={role === 'admin' ? 'accent' : 'neutral'}>{role}</Badge>
  ) : (
    <span className="muted">None</span>
  );
}
