import type { ReactNode } from 'react';
import type { Denial } from '../../../contract/policy';
import { href } from '../../state/address';
import { Notice } from '../../ui/feedback';
import { RowLink } from '../policy/row-view';

type Ruling = Denial['ruling'];

const DECIDERS: Record<Ruling['by'], string> = {
  implied: 'Implied for every bundle',
  local: 'Its own permissions.perm',
  location: 'Permission Admin',
  row: 'A row',
  unmatched: 'No row allows it',
  defaults: 'Permission Admin’s defaults',
  open: 'The empty policy',
  reserved: 'The runtime’s own files',
};

export const deciderOf = ({ by, row }: Ruling): string => row ?? DECIDERS[by];

/** The reason, with a link to what decided. */
export function Reason({ ruling: { by, row, reason } }: { ruling: Ruling }): ReactNode {
  const quoted = row === undefined ? -1 : reason.indexOf(`"${row}"`);
  if (row !== undefined && quoted >= 0)
    return (
      <p className="wrap">
        {reason.slice(0, quoted)}
        <RowLink name={row} />
        {reason.slice(quoted + row.length + 2)}
      </p>
    );
  return (
    <p className="wrap">
      {reason} {row !== undefined && <RowLink name={row} />}
      {(by === 'location' || by === 'defaults') && (
        <a href={href('policy', undefined, { view: 'entries' })}>Show the entry</a>
      )}
    </p>
  );
}

export function Reserved(): ReactNode {
  return (
    <Notice title="No grant of files can allow this">
      <p>
        Whoever has these files controls the runtime. Keep the bundle’s files in its data area, or in another folder.
      </p>
    </Notice>
  );
}

export function LocalBound({ bundleId }: { bundleId: number }): ReactNode {
  return (
    <Notice title="No grant can allow this">
      <p>
        A bundle never gets more than <a href={href('bundles', bundleId, { tab: 'security' })}>it asks for</a>. Its
        author has to add the permission to OSGI-INF/permissions.perm; then update the bundle.
      </p>
    </Notice>
  );
}
