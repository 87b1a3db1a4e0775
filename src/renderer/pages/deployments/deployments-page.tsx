import { Download, Link, Rocket, Sparkles, Upload } from 'lucide-react';
import { type ReactNode, useEffect, useMemo, useState } from 'react';
import type { PackageRow } from '../../../contract/deployments';
import { loadExamples } from '../../install/first-run';
import { href } from '../../state/address';
import { useBundles } from '../../state/bundles';
import { navigate, showItem, useParam, useRoute } from '../../state/route';
import { useQuery } from '../../state/use-query';
import { Status } from '../../ui/badge';
import { Button } from '../../ui/button';
import { DataTable } from '../../ui/data-table';
import { Dialog, showDialog } from '../../ui/dialog';
import { EmptyState } from '../../ui/feedback';
import { Field, Input, SearchInput, Segmented } from '../../ui/inputs';
import { Page } from '../../ui/page';
import { permitted } from '../../ui/permitted';
import { NoMatches, NotLoaded } from '../../ui/placeholders';
import type { Column } from '../../ui/table-model';
import { count, searchFor } from '../../ui/text';
import { openExport, pickPackages, review } from './actions';
import { HistoryTable, RecordPane } from './history';
import { Notices } from './notices';
import { PackagePane } from './package-pane';
import { PackageIcon } from './parts';
import { loadDeployments, useDeployments } from './store';

/** Fragments are not counted, since they never start. */
function Health({ row: { bundles } }: { row: PackageRow }): ReactNode {
  const byId = useBundles((state) => state.byId);
  const rows = bundles.map(({ id = -1 }) => byId.get(id)).filter((row) => !row?.fragment);
  const active = rows.filter((row) => row?.state === 'ACTIVE' || row?.state === 'STARTING').length;
  if (rows.length === 0) return <span className="muted">None to start</span>;
  return <Status tone={active === rows.length ? 'success' : 'warning'}>{`${active} of ${rows.length} active`}</Status>;
}

function contentsOf({ resources }: PackageRow): string {
  const nouns = resources.flatMap(({ items, processor }) =>
    items.length > 0 ? items.map(({ noun }) => noun) : processor ? 'file' : [],
  );
  return [...new Set(nouns)].map((noun) => count(nouns.filter((one) => one === noun).length, noun)).join(', ');
}

const COLUMNS: Column<PackageRow>[] = [
  {
    header: 'Package',
    width: 'minmax(0, 1fr)',
    cell: ({ icon, title, name }) => (
      <span className="row">
        <PackageIcon icon={icon} />
        <span className="truncate">
          {title ?? name} {title && <span className="muted">{name}</span>}
        </span>
      </span>
    ),
    sortBy: ({ title, name }) => title ?? name,
  },
  { header: 'Version', width: 100, cell: ({ version }) => <span className="truncate numeric">{version}</span> },
  { header: 'Bundles', width: 140, hideBelow: 460, cell: (row) => <Health row={row} /> },
  {
    header: 'Resources',
    width: 'minmax(0, 1.3fr)',
    hideBelow: 720,
    cell: (row) => <span className="muted truncate">{contentsOf(row)}</span>,
  },
];
const rowKey = ({ name }: PackageRow): string => name;

function UrlDialog({ onClose }: { onClose: () => void }): ReactNode {
  const [text, setText] = useState('');
  const url = text.trim();
  const footer = (
    <>
      <Button onClick={onClose}>Cancel</Button>
      <Button type="submit" variant="primary" disabled={!url}>
        Show the plan
      </Button>
    </>
  );
  const submit = (): void => {
    onClose();
    review({ kind: 'url', url });
  };
  return (
    <Dialog title="Deploy from a URL" footer={footer} onClose={onClose} onSubmit={url ? submit : undefined}>
      <Field label="URL" hint="Or an absolute path on the runtime’s machine.">
        {(control) => (
          <Input {...control} data-autofocus value={text} onChange={({ target }) => setText(target.value)} />
        )}
      </Field>
    </Dialog>
  );
}

function Actions(): ReactNode {
  return (
    <>
      <Button needs="deployments.export" variant="ghost" icon={Download} onClick={openExport}>
        Export…
      </Button>
      <Button needs="admin" icon={Link} onClick={() => showDialog((close) => <UrlDialog onClose={close} />)}>
        From a URL…
      </Button>
      <Button needs="deployments.stage" variant="primary" icon={Upload} onClick={() => void pickPackages()}>
        Deploy…
      </Button>
    </>
  );
}

function NoPackages(): ReactNode {
  const action = (
    <Button needs="examples.load" icon={Sparkles} onClick={() => void loadExamples()}>
      Deploy the example plant
    </Button>
  );
  return (
    <EmptyState icon={Rocket} title="No packages are deployed" actions={action}>
      A .dp file installs bundles, configurations, wires and dashboards together, wholly or not at all. Drop one
      anywhere on the window to see its plan.
    </EmptyState>
  );
}

export default function DeploymentsPage(): ReactNode {
  const packages = useDeployments((state) => state.packages);
  const failure = useDeployments((state) => state.failure);
  const { data: records = [] } = useQuery(
    'deployments.history',
    {},
    useDeployments(({ revision }) => revision),
  );
  const [view] = useParam('view', 'packages');
  const [search, setSearch] = useParam('q');
  const openKey = useRoute(({ item }) => item);
  const shown = useMemo(
    () => packages?.filter(({ name, title }) => searchFor(search)(`${name} ${title ?? ''}`)),
    [packages, search],
  );
  // Nothing tells this page when an item that a package owns is edited on another.
  useEffect(() => void loadDeployments(), []);
  if (!packages || !shown)
    return (
      <Page title="Deployments">
        <NotLoaded failure={failure} />
      </Page>
    );

  const isHistory = view === 'history';
  const row = isHistory ? undefined : packages.find(({ name }) => name === openKey);
  const record = isHistory ? records.find(({ id }) => String(id) === openKey) : undefined;
  const views = [
    { value: 'packages', label: 'Packages', count: packages.length },
    { value: 'history', label: 'History', count: records.length },
  ];
  const show = (next: string): void =>
    navigate(href('deployments', undefined, { view: next === 'history' ? next : undefined }));
  return (
    <Page
      title="Deployments"
      actions={<Actions />}
      toolbar={
        (isHistory || packages.length + records.length > 0) && (
          <>
            <Segmented label="View" options={views} value={view} onChange={show} />
            <SearchInput label="Search packages" value={search} onChange={setSearch} />
          </>
        )
      }
      notices={<Notices packages={packages} latest={records[0]} />}
      detail={
        (row && <PackagePane row={row} records={records.filter(({ name }) => name === row.name)} />) ??
        (record && <RecordPane record={record} />)
      }
    >
      {isHistory ? (
        <HistoryTable records={records.filter(({ name }) => searchFor(search)(name))} openKey={openKey} />
      ) : packages.length === 0 ? (
        <NoPackages />
      ) : (
        <DataTable
          label="Packages"
          rows={shown}
          columns={COLUMNS}
          rowKey={rowKey}
          rowHeight={40}
          defaultSort={{ header: 'Package' }}
          openKey={openKey}
          onOpen={showItem}
          onDelete={({ name }) => permitted('deployments.uninstall') && review({ kind: 'uninstall', name })}
          empty={<NoMatches what="packages" onClear={() => setSearch('')} />}
        />
      )}
    </Page>
  );
}
