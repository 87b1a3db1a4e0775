import { CircleAlert, SearchX } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Failure } from '../../contract/declare';
import { useSession } from '../state/session';
import { Button } from './button';
import { EmptyState, Loading } from './feedback';

/** Stands in for a list that has not arrived. While the runtime is away, the shell says why. */
export function NotLoaded({ failure }: { failure?: Failure }): ReactNode {
  const ready = useSession((session) => session.ready);
  if (!failure) return ready && <Loading />;
  return (
    <EmptyState icon={CircleAlert} tone="danger" title="The runtime did not answer">
      {failure.message} {failure.remedy}
    </EmptyState>
  );
}

export function NoMatches({ what, onClear }: { what: string; onClear: () => void }): ReactNode {
  return (
    <EmptyState
      icon={SearchX}
      title={`No ${what} match`}
      actions={<Button onClick={onClear}>Clear the filters</Button>}
    />
  );
}
