import { Download, Lock, Plus, SlidersHorizontal, Upload } from 'lucide-react';
import { type ReactNode, useDeferredValue, useMemo, useRef } from 'react';
import { MASK } from '../../../api/config/typed';
import type { ConfigurationRow } from '../../../contract/configurations';
import { labelOf } from '../../state/bundles';
import { showItem, useParam, useRoute } from '../../state/route';
import { Button } from '../../ui/button';
import { DataTable } from '../../ui/data-table';
import { EmptyState } from '../../ui/feedback';
import { SearchInput } from '../../ui/inputs';
import { BundleLink } from '../../ui/links';
import { Page } from '../../ui/page';
import { NoMatches, NotLoaded } from '../../ui/placeholders';
import type { Column } from '../../ui/table-model';
import { formatNumber, searchFor } from '../../ui/text';
import { ConfigurationPane } from './configuration-pane';
import styles from './configurations.module.css';
import { openEditor } from './editor';
import { RowState, stateOf } from './status';
import { useConfigurations } from './store';
import { FILE_TYPES, importFiles, openExport } from './transfer';

const valuesOf = ({ properties }: ConfigurationRow): string =>
  properties.map(({ key, text = MASK }) => `${key}=${String(text)}`).join(', ');

const bundlesOf = ({ targets }: ConfigurationRow): string => targets.map(({ bundleId }) => labelOf(bundleId)).join(' ');

function PidCell({ pid, readOnly }: ConfigurationRow): ReactNode {
  return (
    <>
      <span className={styles.pid} title={pid}>
        {pid}
      </span>
      {readOnly && <Lock role="img" aria-label="Read-only" className="muted" />}
    </>
  );
}

function TargetsCell({ targets: [first, ...others] }: ConfigurationRow): ReactNode {
  return (
    <>
      {first && <BundleLink id={first.bundleId} />}
      {others.length > 0 && <span className="muted">+{others.length}</span>}
    </>
  );
}

function SummaryCell(row: ConfigurationRow): ReactNode {
  const problem = row.targets.find(({ state }) => state === 'failed' || state === 'hanging')?.problem;
  return problem ? (
    <span className={styles.refusal}>{problem}</span>
  ) : (
    <code className="muted truncate">{valuesOf(row).slice(0, 300)}</code>
  );
}

const COLUMNS: Column<ConfigurationRow>[] = [
  { header: 'PID', width: 'minmax(0, 3fr)', cell: PidCell, sortBy: ({ pid }) => pid },
  { header: 'State', width: 108, cell: (row) => <RowState row={row} />, sortBy: (row) => stateOf(row)[1] },
  { header: 'Targets', width: 'minmax(0, 2fr)', hideBelow: 520, cell: TargetsCell, sortBy: bundlesOf },
  { header: 'Properties', width: 'minmax(0, 3fr)', hideBelow: 700, cell: SummaryCell },
];

const rowKey = ({ pid }: ConfigurationRow): string => pid;

export default function ConfigurationsPage(): ReactNode {
  const { rows, loaded, failure } = useConfigurations();
  const open = useRoute(({ item }) => item);
  const picker = useRef<HTMLInputElement>(null);
  const [search, setSearch] = useParam('q');
  const settled = useDeferredValue(search);
  const shown = useMemo(() => {
    const matches = searchFor(settled);
    return settled ? rows.filter((row) => matches(`${row.pid} ${bundlesOf(row)} ${valuesOf(row)}`)) : rows;
  }, [rows, settled]);
  const stored = shown.filter(({ kind }) => kind === 'configuration').map(rowKey);
  const awaited = shown.filter(({ kind }) => kind === 'awaited').length;

  const actions = (
    <>
      <input
        ref={picker}
        hidden
        multiple
        type="file"
        aria-label="Configuration files"
        accept={FILE_TYPES}
        onChange={({ target }) => {
          if (target.files?.length) void importFiles([...target.files]);
          target.value = '';
        }}
      />
      <Button needs="configurations.import" variant="ghost" icon={Upload} onClick={() => picker.current?.click()}>
        Import…
      </Button>
      <Button variant="ghost" icon={Download} disabled={stored.length === 0} onClick={() => openExport(stored)}>
        Export…
      </Button>
      <Button needs="configurations.save" variant="primary" icon={Plus} onClick={() => openEditor()}>
        New…
      </Button>
    </>
  );
  const empty =
    rows.length > 0 ? (
      <NoMatches what="configurations" onClear={() => setSearch('')} />
    ) : (
      <EmptyState icon={SlidersHorizontal} title="Nothing is configured yet">
        Create a configuration, or import a .json or .cfg file. A running bundle that asks for one appears here too.
      </EmptyState>
    );
  return (
    <Page
      title="Configurations"
      summary={rows.length > 0 && `${formatNumber(stored.length)} stored${awaited > 0 ? `, ${awaited} awaited` : ''}`}
      actions={actions}
      toolbar={<SearchInput label="Search configurations" value={search} onChange={setSearch} />}
      detail={loaded && open !== undefined && <ConfigurationPane pid={open} />}
    >
      {loaded && !failure ? (
        <DataTable
          label="Configurations"
          rows={shown}
          columns={COLUMNS}
          rowKey={rowKey}
          defaultSort={{ header: 'PID' }}
          openKey={open}
          onOpen={showItem}
          empty={empty}
        />
      ) : (
        <NotLoaded failure={failure} />
      )}
    </Page>
  );
}
