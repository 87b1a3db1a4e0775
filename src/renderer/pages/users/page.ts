import { UsersRound } from 'lucide-react';
import { lazy } from 'react';
import type { PageDescriptor } from '../../shell/pages';
import { ACCOUNT_ACTIONS } from '../../sign-in/current-user';
import { useIdentity } from '../../state/identity';

export default {
  route: 'users',
  title: 'Users',
  icon: UsersRound,
  group: 'Security',
  order: 80,
  component: lazy(() => import('./users-page')),
  commands: () => (useIdentity.getState()?.user === undefined ? [] : ACCOUNT_ACTIONS),
} satisfies PageDescriptor;
