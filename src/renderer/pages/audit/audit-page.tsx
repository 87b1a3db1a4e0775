import { Download, History } from 'lucide-react';
import { type ReactNode, useDeferredValue, useMemo, useState } from 'react';
import type { AuditEntry, AuditFilter } from '../../../contract/audit';
import { NeedsRole } from '../../sign-in/needs-role';
import { href, toId } from '../../state/address';
import { client } from '../../state/client';
import { setParams, showItem, useParam, useRoute } from '../../state/route';
import { useQuery } from '../../state/use-query';
import { Status, type Tone } from '../../ui/badge';
import { Button } from '../../ui/button';
import { KeyValues } from '../../ui/content';
import { DataTable } from '../../ui/data-table';
import { DetailPane, PaneBody } from '../../ui/detail-pane';
import { download } from '../../ui/download';
import { EmptyState } from '../../ui/feedback';
import { SearchInput, Select } from '../../ui/inputs';
import { ObjectLink } from '../../ui/links';
import { Page } from '../../ui/page';
import { NoMatches, NotLoaded } from '../../ui/placeholders';
import type { Column } from '../../ui/table-model';
import { capitalized, count, formatDateTime, formatNumber } from '../../ui/text';
import { attempt } from '../../ui/toast';
import { useAudit } from './use-audit';

const PAGE = 5_000;

const TONES: Record<AuditEntry['outcome'], Tone> = {
  done: 'success',
  partial: 'warning',
  failed: 'danger',
  refused: 'warning',
  running: 'accent',
  interrupted: 'danger',
};
const OUTCOMES = Object.keys(TONES) as AuditEntry['outcome'][];

const TRANSPORTS = new Map([
  ['desktop', 'Desktop'],
  ['websocket', 'WebSocket'],
  ['http', 'HTTP'],
  ['local', 'Local'],
  ['bundle', 'Bundle'],
  ['runtime', 'Runtime'],
]);

const ACTORS = new Map([
  ['local', 'Owner'],
  ['bundle', 'A bundle'],
  ['runtime', 'Mortise'],
]);

const wordsFor = (outcome: AuditEntry['outcome']): string =>
  outcome === 'partial' ? 'Partly done' : capitalized(outcome);
const timeOf = ({ time }: AuditEntry): ReactNode => <span className="muted numeric">{formatDateTime(time)}</span>;
const viaOf = ({ transport }: AuditEntry): string => TRANSPORTS.get(transport) ?? transport;

function userOf({ user, transport }: AuditEntry): ReactNode {
  if (user !== undefined) return <ObjectLink to={href('users', user)}>{user}</ObjectLink>;
  return <span className="muted truncate">{ACTORS.get(transport) ?? 'No user'}</span>;
}

const outcomeOf = ({ outcome, count: times }: AuditEntry): ReactNode => (
  <Status tone={TONES[outcome]}>
    {wordsFor(outcome)}
    {times > 1 && ` ×${formatNumber(times)}`}
  </Status>
);

const COLUMNS: Column<AuditEntry>[] = [
  { header: 'Time', width: 172, hideBelow: 640, cell: timeOf },
  { header: 'User', width: 110, cell: userOf },
  {
    header: 'What',
    cell: ({ summary, reason }) => (
      <span className="truncate" title={summary}>
        {summary} {reason && <span className="muted">· {reason}</span>}
      </span>
    ),
  },
  { header: 'Outcome', width: 116, cell: outcomeOf },
  { header: 'Via', width: 96, hideBelow: 760, cell: (entry) => <span className="muted">{viaOf(entry)}</span> },
];

const rowKey = ({ sequence }: AuditEntry): number => sequence;

function EntryPane({ entry }: { entry: AuditEntry }): ReactNode {
  return (
    <DetailPane
      label="Audit entry"
      title={`Entry ${entry.sequence}`}
      defaultShare={34}
      onClose={() => showItem(undefined)}
    >
      <PaneBody>
        <KeyValues
          items={[
            ['What', entry.summary],
            ['Outcome', outcomeOf(entry)],
            ['Reason', entry.outcome === 'interrupted' ? 'The runtime ended before it did.' : entry.reason],
            ['Time', formatDateTime(entry.time)],
            ['User', userOf(entry)],
            ['Via', viaOf(entry)],
            ['Procedure', <code key="action">{entry.action}</code>],
          ]}
        />
      </PaneBody>
    </DetailPane>
  );
}

async function exportCsv(filter: AuditFilter): Promise<void> {
  const exported = await attempt('The audit trail was not exported', client.call('audit.export', filter));
  // The byte-order mark tells a spreadsheet that this is UTF-8.
  if (exported) download('audit.csv', `\ufeff${exported.csv}\n`, 'text/csv');
}

function Trail(): ReactNode {
  const [search, setSearch] = useParam('q');
  const [user, setUser] = useParam('user');
  const [outcomeText, setOutcome] = useParam('outcome');
  const [limit, setLimit] = useState(PAGE);
  const text = useDeferredValue(search);
  const outcome = OUTCOMES.find((each) => each === outcomeText);
  const filter = useMemo(() => ({ text, outcome, user: user || undefined }), [text, outcome, user]);
  const { entries, failure } = useAudit(filter, limit);
  const roles = useQuery('users.list', {}).data ?? [];
  const openKey = toId(useRoute(({ item }) => item));
  const open = entries?.find(({ sequence }) => sequence === openKey);

  // A user who has been removed is still in the trail.
  const users = new Set([
    user,
    ...roles.map((role) => role.kind === 'user' && role.name),
    ...(entries ?? []).map((entry) => entry.user),
  ]);
  const userOptions = [...users]
    .flatMap((name) => name || [])
    .sort()
    .map((value) => ({ value, label: value }));
  const outcomeOptions = OUTCOMES.map((value) => ({ value, label: wordsFor(value) }));
  const more = entries?.length === limit;
  const empty =
    search || user || outcome ? (
      <NoMatches what="entries" onClear={() => setParams({ q: undefined, user: undefined, outcome: undefined })} />
    ) : (
      <EmptyState icon={History} title="Nothing has been changed yet">
        Each command, sign-in and refusal appears here as it happens.
      </EmptyState>
    );
  return (
    <Page
      title="Audit trail"
      summary={entries && `${more ? 'The newest ' : ''}${count(entries.length, 'entry', 'entries')}`}
      actions={
        <>
          {more && (
            <Button variant="ghost" onClick={() => setLimit(limit + PAGE)}>
              Load older entries
            </Button>
          )}
          <Button icon={Download} disabled={!entries?.length} onClick={() => void exportCsv(filter)}>
            Export CSV
          </Button>
        </>
      }
      toolbar={
        <>
          <SearchInput label="Search the audit trail" maxLength={500} value={search} onChange={setSearch} />
          <Select
            label="User"
            value={user}
            options={[{ value: '', label: 'All users' }, ...userOptions]}
            onChange={setUser}
          />
          <Select
            label="Outcome"
            value={outcome ?? ''}
            options={[{ value: '', label: 'All outcomes' }, ...outcomeOptions]}
            onChange={setOutcome}
          />
        </>
      }
      detail={open && <EntryPane entry={open} />}
    >
      {entries ? (
        <DataTable
          label="Audit trail"
          rows={entries}
          columns={COLUMNS}
          rowKey={rowKey}
          openKey={open?.sequence}
          onOpen={showItem}
          empty={empty}
        />
      ) : (
        <NotLoaded failure={failure} />
      )}
    </Page>
  );
}

export default function AuditPage(): ReactNode {
  return (
    <NeedsRole role="admin" title="Audit trail">
      <Trail />
    </NeedsRole>
  );
}
