import { Layers, PackagePlus, RefreshCw, X } from 'lucide-react';
import { type ReactNode, useDeferredValue, useMemo, useState } from 'react';
import type { BundleRow } from '../../../contract/bundles';
import { FirstSteps } from '../../install/first-run';
import { openInstall } from '../../install/store';
import { toId } from '../../state/address';
import { useBundles } from '../../state/bundles';
import { setParams, showItem, useParam, useRoute } from '../../state/route';
import { Badge } from '../../ui/badge';
import { kindOf } from '../../ui/bundle-kind';
import { Button, IconButton } from '../../ui/button';
import { DataTable } from '../../ui/data-table';
import { EmptyState, Notice } from '../../ui/feedback';
import { SearchInput, Segmented } from '../../ui/inputs';
import { BundleState } from '../../ui/links';
import { Page, SelectionBar } from '../../ui/page';
import { permitted } from '../../ui/permitted';
import { NoMatches, NotLoaded } from '../../ui/placeholders';
import type { Column, RowKey } from '../../ui/table-model';
import { createTableSearch, usePreparedSearch } from '../../ui/table-search';
import { formatNumber } from '../../ui/text';
import { useTwinRegion } from '../regions/membership';
import { refreshBundles, uninstallBundles } from './actions';
import { SelectionActions } from './bundle-actions';
import { BundlePane } from './bundle-pane';
import styles from './bundles.module.css';
import { editFrameworkLevels, useFrameworkLevels } from './start-levels';
import { Working } from './working';

function Region({ id }: { id: number }): ReactNode {
  const region = useTwinRegion(id);
  return region && <Badge title="Its region">{region}</Badge>;
}

function NameCell({ id, label, version, failure, refreshPending }: BundleRow): ReactNode {
  return (
    <>
      <span className={styles.named} title={`${label} ${version}`}>
        <span className={styles.name}>
          <bdi>{label}</bdi>
        </span>
        <span className={styles.version}>{version.split('.', 3).join('.')}</span>
      </span>
      <Region id={id} />
      {failure && (
        <Badge tone="danger" title={failure.message}>
          {failure.code === 'QUARANTINED' ? 'quarantined' : 'failed'}
        </Badge>
      )}
      {refreshPending && <Badge tone="warning">refresh pending</Badge>}
    </>
  );
}

const COLUMNS: Column<BundleRow>[] = [
  { header: 'ID', width: 46, align: 'end', hideBelow: 380, quiet: true, cell: ({ id }) => id, sortBy: ({ id }) => id },
  { header: 'Bundle', width: 'minmax(0, 3fr)', cell: NameCell, sortBy: ({ label }) => label },
  {
    header: 'Name',
    width: 'minmax(0, 2fr)',
    hideBelow: 980,
    quiet: true,
    cell: ({ name }) => name,
    sortBy: ({ name }) => name ?? '',
  },
  {
    header: 'Version',
    width: 'minmax(72px, 1.4fr)',
    hideBelow: 520,
    quiet: true,
    cell: ({ version }) => version,
    sortBy: ({ version }) => version,
  },
  { header: 'State', width: 100, cell: ({ state }) => <BundleState state={state} />, sortBy: ({ state }) => state },
  { header: 'Kind', width: 92, hideBelow: 700, quiet: true, cell: kindOf, sortBy: kindOf },
  {
    header: 'Level',
    width: 62,
    align: 'end',
    hideBelow: 620,
    quiet: true,
    cell: ({ startLevel }) => startLevel,
    sortBy: ({ startLevel }) => startLevel,
  },
];

const FILTERS: { value: string; label: string; fits: (row: BundleRow) => boolean }[] = [
  { value: '', label: 'All', fits: () => true },
  { value: 'active', label: 'Active', fits: ({ state }) => state !== 'RESOLVED' && state !== 'INSTALLED' },
  { value: 'resolved', label: 'Resolved', fits: ({ state }) => state === 'RESOLVED' },
  { value: 'installed', label: 'Installed', fits: ({ state }) => state === 'INSTALLED' },
  { value: 'failed', label: 'Failed', fits: ({ failure }) => failure !== undefined },
];

const rowKey = ({ id }: BundleRow): number => id;

const SEARCH = createTableSearch<BundleRow>(({ label, name = '', version }) => `${label} ${name} ${version}`);

function HeaderActions(): ReactNode {
  const levels = useFrameworkLevels().data;
  return (
    <>
      <Working />
      <Button needs="startLevel.set" variant="ghost" icon={Layers} onClick={() => void editFrameworkLevels()}>
        Start level {levels?.active}
      </Button>
      <Button needs="bundles.refresh" variant="ghost" icon={RefreshCw} onClick={() => refreshBundles()}>
        Refresh…
      </Button>
      <Button needs="staging.add" variant="primary" icon={PackagePlus} onClick={() => openInstall()}>
        Install…
      </Button>
    </>
  );
}

function Welcome(): ReactNode {
  return (
    <EmptyState icon={PackagePlus} tone="accent" title="Drop a bundle anywhere on this window" actions={<FirstSteps />}>
      Mortise runs JavaScript bundles and npm packages, and tells you why Java bundles do not resolve. To look around
      first, load the examples: a small plant with sensors.
    </EmptyState>
  );
}

export default function BundlesPage(): ReactNode {
  const { rows, loaded, failure } = useBundles();
  const openId = toId(useRoute(({ item }) => item));
  const [search, setSearch] = useParam('q');
  const [filter, setFilter] = useParam('state');
  const [selection, setSelection] = useState<ReadonlySet<RowKey>>(new Set());
  const settledSearch = useDeferredValue(search);

  usePreparedSearch(SEARCH, rows);
  const found = useMemo(() => SEARCH.filter(rows, settledSearch), [rows, settledSearch]);
  const shown = useMemo(
    () => found.filter(FILTERS.find(({ value }) => value === filter)?.fits ?? (() => true)),
    [found, filter],
  );
  // Actions never reach a row that a filter hides.
  const selected = selection.size > 0 ? shown.filter(({ id }) => selection.has(id)) : [];
  const counted = useMemo(() => FILTERS.map((each) => ({ ...each, count: found.filter(each.fits).length })), [found]);
  const options = counted.filter(({ value, count }) => value !== 'failed' || count > 0 || filter === value);
  const firstRun = rows.length === 1 && openId === undefined;

  function uninstall(row: BundleRow): void {
    const ids = (selected.length > 0 ? selected : [row]).filter(({ kind }) => kind !== 'system').map(rowKey);
    if (ids.length > 0 && permitted('bundles.uninstall')) uninstallBundles(ids);
  }

  if (!loaded || failure)
    return (
      <Page title="Bundles">
        <NotLoaded failure={failure} />
      </Page>
    );
  if (firstRun)
    return (
      <Page title="Bundles" actions={<HeaderActions />}>
        <Welcome />
      </Page>
    );
  return (
    <Page
      title="Bundles"
      summary={shown.length < rows.length && `${formatNumber(shown.length)} of ${formatNumber(rows.length)}`}
      actions={<HeaderActions />}
      toolbar={
        <>
          <SearchInput label="Search bundles" value={search} onChange={setSearch} />
          <Segmented label="State" value={filter} options={options} onChange={setFilter} />
        </>
      }
      notices={
        rows.some(({ refreshPending }) => refreshPending) && (
          <Notice
            tone="warning"
            action={
              <Button needs="bundles.refresh" onClick={() => refreshBundles()}>
                Review the refresh…
              </Button>
            }
          >
            Some bundles still use code that has been updated since.
          </Notice>
        )
      }
      footer={
        selected.length > 0 && (
          <SelectionBar label={`${formatNumber(selected.length)} selected`}>
            <SelectionActions bundles={selected} />
            <IconButton label="Clear the selection" icon={X} onClick={() => setSelection(new Set())} />
          </SelectionBar>
        )
      }
      detail={openId !== undefined && <BundlePane id={openId} />}
    >
      <DataTable
        label="Bundles"
        rows={shown}
        columns={COLUMNS}
        rowKey={rowKey}
        defaultSort={{ header: 'ID' }}
        openKey={openId}
        onOpen={showItem}
        selection={new Set(selected.map(rowKey))}
        onSelect={setSelection}
        onDelete={uninstall}
        empty={<NoMatches what="bundles" onClear={() => setParams({ q: undefined, state: undefined })} />}
      />
    </Page>
  );
}
