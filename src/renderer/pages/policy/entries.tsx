import { MapPin, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import type { PermissionView, Policy } from '../../../contract/policy';
import { useBundles } from '../../state/bundles';
import { client } from '../../state/client';
import { Badge } from '../../ui/badge';
import { Button } from '../../ui/button';
import { List } from '../../ui/content';
import { confirm } from '../../ui/dialog';
import { EmptyState, Notice } from '../../ui/feedback';
import { BundleLink } from '../../ui/links';
import { PermissionLine } from '../../ui/permissions';
import { attempt } from '../../ui/toast';
import { openEntryDialog } from './entry-dialog';
import styles from './policy.module.css';

const PRECEDENCE =
  'A bundle whose location has an entry gets those permissions, and the table does not count for it. The defaults count only while the table is empty.';

interface EntryProps {
  /** The defaults have none. */
  location?: string;
  permissions: PermissionView[];
  hasRows: boolean;
  hasDefaults: boolean;
}

const liftingOf = (location?: string): string =>
  `The table is empty, so this lifts every restriction on ${location ?? 'each bundle that has no entry'}. To avoid that, first add a row to the table.`;

const successorOf = (location: string | undefined, hasRows: boolean): string =>
  location === undefined
    ? 'They are not in force while the table has rows, so no bundle is affected now.'
    : `For ${location}, ${hasRows ? 'the table decides' : 'the default permissions decide'} instead.`;

function Entry({ location, permissions, hasRows, hasDefaults }: EntryProps): ReactNode {
  const bundle = useBundles(({ rows }) => rows.find((row) => row.location === location));
  const title = location ?? 'Default permissions';
  async function remove(): Promise<void> {
    const what = location === undefined ? 'the default permissions' : 'the entry';
    const lifts = !hasRows && (location === undefined || !hasDefaults);
    const body = <p className="wrap">{lifts ? liftingOf(location) : successorOf(location, hasRows)}</p>;
    if (await confirm({ title: `Remove ${what}?`, body, action: 'Remove', danger: true }))
      await attempt('Nothing was removed', client.call('policy.setLocation', { location, allowEmpty: lifts }));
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
        <Button needs="policy.setLocation" onClick={() => openEntryDialog({ location, permissions })}>
          Edit…
        </Button>
        <Button needs="policy.setLocation" onClick={() => void remove()}>
          Remove…
        </Button>
      </div>
      {permissions.length === 0 && <p className="muted">No permissions.</p>}
      <List items={permissions} limit={6}>
        {(permission) => <PermissionLine permission={permission} />}
      </List>
    </section>
  );
}

export function NewEntryButton(): ReactNode {
  return (
    <Button variant="primary" icon={Plus} needs="policy.setLocation" onClick={() => openEntryDialog()}>
      New entry…
    </Button>
  );
}

export function Entries({ policy: { locations, defaults, rows } }: { policy: Policy }): ReactNode {
  const entries = [...locations, ...(defaults ? [{ permissions: defaults }] : [])];
  if (entries.length === 0)
    return (
      <EmptyState icon={MapPin} title="Permission Admin has no entries">
        {PRECEDENCE}
      </EmptyState>
    );
  return (
    <div className={styles.locations}>
      <Notice>{PRECEDENCE}</Notice>
      <List items={entries} variant="plain">
        {(entry) => <Entry {...entry} hasRows={rows.length > 0} hasDefaults={defaults !== undefined} />}
      </List>
    </div>
  );
}
