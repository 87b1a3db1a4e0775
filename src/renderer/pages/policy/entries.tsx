import { MapPin } from 'lucide-react';
import type { ReactNode } from 'react';
import type { PermissionView, Policy } from '../../../contract/policy';
import { useBundles } from '../../state/bundles';
import { client } from '../../state/client';
import { useHasRole } from '../../state/identity';
import { Badge } from '../../ui/badge';
import { Button } from '../../ui/button';
import { List } from '../../ui/content';
import { confirm } from '../../ui/dialog';
import { EmptyState, Notice } from '../../ui/feedback';
import { BundleLink } from '../../ui/links';
import { PermissionLine } from '../../ui/permissions';
import { attempt } from '../../ui/toast';
import styles from './policy.module.css';

const PRECEDENCE =
  'A bundle whose location has an entry gets those permissions, and the table does not count for it. The defaults count only while the table is empty.';

interface EntryProps {
  /** The defaults have none. */
  location?: string;
  permissions: PermissionView[];
  hasRows: boolean;
}

function Entry({ location, permissions, hasRows }: EntryProps): ReactNode {
  const bundle = useBundles(({ rows }) => rows.find((row) => row.location === location));
  const admin = useHasRole('admin');
  const title = location ?? 'Default permissions';
  async function remove(): Promise<void> {
    const after = hasRows ? 'The table decides instead.' : 'The table is empty, so this may lift every restriction.';
    const body = <p className="wrap">{`${title}: ${after}`}</p>;
    if (await confirm({ title: 'Remove the entry?', body, action: 'Remove', danger: true }))
      await attempt('The entry was not removed', client.call('policy.setLocation', { location }));
  }
  return (
    <section aria-label={title} className={styles.location}>
      <div className="row">
        <h2 className="wrap">{title}</h2>
        {bundle && <BundleLink id={bundle.id} />}
        {location === undefined ? (
          <Badge tone={hasRows ? 'neutral' : 'accent'}>{hasRows ? 'Not in force' : 'In force'}</Badge>
        ) : (
          <Badge tone={bundle ? 'accent' : 'neutral'}>{bundle ? 'Overrides the table' : 'No bundle is there'}</Badge>
        )}
        <span className="spacer" />
        {admin && <Button onClick={() => void remove()}>Remove…</Button>}
      </div>
      {permissions.length === 0 && <p className="muted">No permissions.</p>}
      <List items={permissions} limit={6}>
        {(permission) => <PermissionLine permission={permission} />}
      </List>
    </section>
  );
}

export function Entries({ policy: { locations, defaults, rows } }: { policy: Policy }): ReactNode {
  const entries = [...locations, ...(defaults ? [{ permissions: defaults }] : [])];
  if (entries.length === 0)
    return (
      <EmptyState icon={MapPin} title="Permission Admin has no entries">
        Bundles set them through the Permission Admin service. {PRECEDENCE}
      </EmptyState>
    );
  return (
    <div className={styles.locations}>
      <Notice>{PRECEDENCE}</Notice>
      <List items={entries} variant="plain">
        {(entry) => <Entry {...entry} hasRows={rows.length > 0} />}
      </List>
    </div>
  );
}
