import type { ReactNode } from 'react';
import { client } from '../state/client';
import { Button, Spinner } from './button';
import { useLasting } from './feedback';
import { attempt } from './toast';

export const cancelResolve = (): Promise<unknown> =>
  attempt('Could not cancel', client.call('runtime.cancelResolve', {}));

/** Shown while the resolver works for longer than a moment, with a way to end its search. */
export function Resolving({ active, label = 'Resolving…' }: { active: boolean; label?: string }): ReactNode {
  if (!useLasting(active, 400)) return null;
  return (
    <span role="status" className="row muted">
      <Spinner /> {label}
      <Button needs="runtime.cancelResolve" onClick={() => void cancelResolve()}>
        Cancel resolving
      </Button>
    </span>
  );
}
