import { CircleAlert, Download, Ellipsis, Plus, RotateCcw, ShieldOff, Upload } from 'lucide-react';
import { type ReactNode, useDeferredValue, useMemo } from 'react';
import type { Policy } from '../../../contract/policy';
import { useHasRole } from '../../state/identity';
import { setParams, useParam, useRoute } from '../../state/route';
import { Button, IconButton } from '../../ui/button';
import { EmptyState, Notice } from '../../ui/feedback';
import { SearchInput, Segmented } from '../../ui/inputs';
import { Menu } from '../../ui/menu';
import { Page } from '../../ui/page';
import { NoMatches, NotLoaded } from '../../ui/placeholders';
import { count, searchFor } from '../../ui/text';
import { CheckButton } from '../denials/check-dialog';
import { Entries, NewEntryButton } from './entries';
import styles from './policy.module.css';
import { Conflict, DraftBar, useEmptyMeaning } from './review';
import { openRowDialog } from './row-dialog';
import { RowPane } from './row-pane';
import { RowTable } from './row-table';
import type { KeyedRow } from './rows';
import { editRows, isReadable, usePolicy, useRows } from './store';
import { TextView } from './text-view';
import { exportPolicy, importPolicy, resetPolicy } from './transfer';

function Actions({ policy, view }: { policy: Policy; view: string }): ReactNode {
  const pristine = policy.isDefault && policy.locations.length === 0 && !policy.defaults;
  return (
    <>
      <CheckButton />
      {view === 'entries' ? (
        <NewEntryButton />
      ) : (
        <Button variant="primary" icon={Plus} needs="policy.replace" onClick={() => openRowDialog()}>
          New row…
        </Button>
      )}
      <Menu
        items={[
          { label: 'Import…', icon: Upload, needs: 'policy.replace', run: importPolicy },
          { label: 'Export', icon: Download, run: exportPolicy },
          'separator',
          {
            label: 'Reset to the default…',
            icon: RotateCcw,
            danger: true,
            needs: 'policy.reset',
            disabled: pristine,
            run: resetPolicy,
          },
        ]}
      >
        <IconButton label="More actions" icon={Ellipsis} />
      </Menu>
    </>
  );
}

function NoRows(): ReactNode {
  const actions = useHasRole('admin') && (
    <>
      <Button onClick={() => void resetPolicy()}>Reset to the default…</Button>
      <Button onClick={() => void importPolicy()}>Import…</Button>
    </>
  );
  return (
    <EmptyState icon={ShieldOff} tone="warning" title="The policy has no rows" actions={actions}>
      {useEmptyMeaning()}
    </EmptyState>
  );
}

function Unreadable(): ReactNode {
  const error = usePolicy(({ draft }) => draft?.typed?.reading?.error);
  if (!error) return null;
  const actions = (
    <>
      <Button variant="primary" onClick={() => setParams({ view: 'text' })}>
        Mend the text
      </Button>
      <Button onClick={() => editRows((rows) => rows)}>Go back to its last valid state</Button>
    </>
  );
  return (
    <EmptyState icon={CircleAlert} tone="danger" title="The text has an error" actions={actions}>
      {error.message}
    </EmptyState>
  );
}

export default function PolicyPage(): ReactNode {
  const { policy, failure, draft } = usePolicy();
  const rows = useRows();
  const admin = useHasRole('admin');
  const openKey = useRoute(({ item }) => item);
  const [chosen, setView] = useParam('view', 'table');
  const [search, setSearch] = useParam('q');
  const words = useDeferredValue(search);
  const [matchesText, matchesRow] = useMemo(() => {
    const test = searchFor(words);
    const textOf = (row: KeyedRow): string => `${row.encoded} ${row.permissions.map(({ text }) => text).join(' ')}`;
    return [test, (row: KeyedRow) => !words || test(textOf(row))];
  }, [words]);

  if (!policy || failure)
    return (
      <Page title="Policy">
        <NotLoaded failure={failure} />
      </Page>
    );
  const entries = policy.locations.length + Number(Boolean(policy.defaults));
  const views = [
    { value: 'table', label: 'Table' },
    { value: 'text', label: 'Text' },
    { value: 'entries', label: 'Permission Admin', count: entries || undefined },
  ];
  const view = views.some(({ value }) => value === chosen) ? chosen : 'table';
  const table = view === 'table' && (!draft || isReadable(draft));
  const empty = rows.length > 0 ? <NoMatches what="rows" onClear={() => setSearch('')} /> : <NoRows />;
  return (
    <Page
      title="Policy"
      summary={`${count(rows.length, 'row')}${policy.isDefault && !draft ? ', the default' : ''}`}
      actions={<Actions policy={policy} view={view} />}
      toolbar={
        <>
          <Segmented label="View" value={view} options={views} onChange={setView} />
          {table && <SearchInput label="Search rows" value={search} onChange={setSearch} />}
        </>
      }
      notices={
        <>
          <Conflict />
          {view !== 'entries' && policy.locations.length > 0 && (
            <Notice action={<Button onClick={() => setView('entries')}>Show</Button>}>
              Permission Admin overrides this table for {count(policy.locations.length, 'location')}.
            </Notice>
          )}
        </>
      }
      detail={table && openKey !== undefined && <RowPane rowKey={openKey} matches={matchesText} />}
      footer={draft && <DraftBar draft={draft} />}
    >
      {table && <RowTable matches={matchesRow} openKey={openKey} empty={empty} />}
      {table && rows.length > 0 && (
        <p className={styles.legend}>
          The first row that matches decides. What no row allows is denied.{' '}
          {!admin && 'Only an admin can change the policy.'}
        </p>
      )}
      {view === 'table' && <Unreadable />}
      {view === 'text' && <TextView />}
      {view === 'entries' && <Entries policy={policy} />}
    </Page>
  );
}
