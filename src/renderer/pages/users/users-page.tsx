import { Lock, LockOpen, Plus } from 'lucide-react';
import { type ReactNode, useEffect, useMemo, useState } from 'react';
import type { RoleRow } from '../../../contract/users';
import { NeedsRole } from '../../sign-in/needs-role';
import { client } from '../../state/client';
import { useIdentity } from '../../state/identity';
import { setParams, showItem, useParam, useRoute } from '../../state/route';
import { useQuery } from '../../state/use-query';
import { Button } from '../../ui/button';
import { DataTable } from '../../ui/data-table';
import { showDialog } from '../../ui/dialog';
import { Notice } from '../../ui/feedback';
import { SearchInput, Segmented } from '../../ui/inputs';
import { Page } from '../../ui/page';
import { NoMatches, NotLoaded } from '../../ui/placeholders';
import type { Column } from '../../ui/table-model';
import { searchFor } from '../../ui/text';
import { CreateDialog, requireSignIn } from './dialogs';
import { RolePane } from './role-pane';
import { ConsoleRole, KINDS } from './roles';
import styles from './users.module.css';

function membersOf({ basic, required }: RoleRow): string {
  return [basic.join(', '), required.length > 0 && `requires ${required.join(', ')}`].filter(Boolean).join('; ');
}

function Name({ row: { name, kind } }: { row: RoleRow }): ReactNode {
  const { icon: Icon } = KINDS[kind];
  return (
    <span className={styles.name} title={name}>
      <Icon aria-hidden className="muted" /> <span className="truncate">{name}</span>
    </span>
  );
}

const COLUMNS: Column<RoleRow>[] = [
  { header: 'Name', width: 'minmax(0, 2fr)', cell: (row) => <Name row={row} />, sortBy: ({ name }) => name },
  {
    header: 'Kind',
    width: 90,
    hideBelow: 400,
    cell: ({ kind }) => <span className="muted">{KINDS[kind].label}</span>,
    sortBy: ({ kind, name }) => `${Object.keys(KINDS).indexOf(kind)} ${name}`,
  },
  {
    header: 'Console role',
    width: 116,
    cell: ({ consoleRole }) => <ConsoleRole role={consoleRole} />,
    sortBy: ({ consoleRole }) => consoleRole ?? '',
  },
  {
    header: 'Password',
    width: 90,
    hideBelow: 540,
    cell: ({ kind, hasPassword }) => kind === 'user' && <span className="muted">{hasPassword ? 'Set' : 'None'}</span>,
  },
  {
    header: 'Members',
    width: 'minmax(0, 3fr)',
    hideBelow: 680,
    cell: (row) => <span className="muted truncate">{membersOf(row)}</span>,
  },
];

const rowKey = ({ name }: RoleRow): string => name;
const create = (kind: 'user' | 'group', role: string): void =>
  showDialog((close) => <CreateDialog kind={kind} role={role} onClose={close} />);

function SignInOff({ admins }: { admins: string[] }): ReactNode {
  const action =
    admins.length > 0 ? (
      <Button icon={Lock} onClick={() => void requireSignIn(true, admins)}>
        Turn sign-in on…
      </Button>
    ) : (
      <Button onClick={() => create('user', 'admin')}>Create an admin…</Button>
    );
  return (
    <Notice icon={LockOpen} title="Sign-in is off" action={action}>
      Whoever has the console’s address can do everything.
      {admins.length === 0 && ' Turning it on needs an admin with a password.'}
    </Notice>
  );
}

function Users(): ReactNode {
  const [version, setVersion] = useState(0);
  useEffect(() => client.on('users.changed', () => setVersion((last) => last + 1)), []);
  const { data: rows, failure } = useQuery('users.list', {}, version);
  const signInRequired = useIdentity((identity) => identity?.signInRequired);
  const openName = useRoute(({ item }) => item);
  const [search, setSearch] = useParam('q');
  const [kind, setKind] = useParam('kind', 'all');
  const shown = useMemo(() => {
    const matches = searchFor(search);
    return rows?.filter(
      (row) => (kind === 'all' || row.kind === kind) && matches(`${row.name} ${row.consoleRole ?? ''}`),
    );
  }, [rows, search, kind]);

  if (!rows || !shown)
    return (
      <Page title="Users">
        <NotLoaded failure={failure} />
      </Page>
    );
  const users = rows.filter((row) => row.kind === 'user');
  const admins = users.filter((row) => row.consoleRole === 'admin' && row.hasPassword).map(rowKey);
  const kinds = [
    { value: 'all', label: 'All' },
    { value: 'user', label: 'Users', count: users.length },
    { value: 'group', label: 'Groups', count: rows.filter((row) => row.kind === 'group').length },
  ];
  return (
    <Page
      title="Users"
      summary={signInRequired && 'Sign-in is on'}
      actions={
        <>
          {signInRequired && (
            <Button variant="ghost" icon={LockOpen} onClick={() => void requireSignIn(false, admins)}>
              Turn sign-in off…
            </Button>
          )}
          <Button onClick={() => create('group', '')}>New group…</Button>
          <Button variant="primary" icon={Plus} onClick={() => create('user', 'viewer')}>
            New user…
          </Button>
        </>
      }
      toolbar={
        <>
          <SearchInput label="Search users and groups" value={search} onChange={setSearch} />
          <Segmented label="Kind" options={kinds} value={kind} onChange={setKind} />
        </>
      }
      notices={!signInRequired && <SignInOff admins={admins} />}
      detail={openName !== undefined && <RolePane name={openName} rows={rows} />}
    >
      <DataTable
        label="Users and groups"
        rows={shown}
        columns={COLUMNS}
        rowKey={rowKey}
        defaultSort={{ header: 'Kind' }}
        openKey={openName}
        onOpen={showItem}
        empty={<NoMatches what="users or groups" onClear={() => setParams({ q: undefined, kind: undefined })} />}
      />
    </Page>
  );
}

export default function UsersPage(): ReactNode {
  return (
    <NeedsRole role="admin" title="Users">
      <Users />
    </NeedsRole>
  );
}
