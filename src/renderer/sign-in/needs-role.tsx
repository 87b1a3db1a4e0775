import { Lock } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Role } from '../../contract/declare';
import { useHasRole, useIdentity } from '../state/identity';
import { EmptyState } from '../ui/feedback';
import { Page } from '../ui/page';

/** Wraps a page that is of no use below a role, so that it asks for nothing that would be refused. */
export function NeedsRole({ role, title, children }: { role: Role; title: string; children: ReactNode }): ReactNode {
  const identity = useIdentity();
  if (useHasRole(role)) return children;
  return (
    <Page title={title}>
      {identity && (
        <EmptyState icon={Lock} title={`This page needs the role ${role}`}>
          You are signed in as {identity.user}, with the role {identity.role}. Ask an admin to add you to the group{' '}
          {role}.
        </EmptyState>
      )}
    </Page>
  );
}
