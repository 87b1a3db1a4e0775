import { Plug } from 'lucide-react';
import { type ReactNode, useDeferredValue, useId, useMemo } from 'react';
import type { ServiceRow } from '../../../contract/services';
import { FirstSteps } from '../../install/first-run';
import { toId } from '../../state/address';
import { labelOf, useBundles } from '../../state/bundles';
import { showItem, useParam, useRoute } from '../../state/route';
import { useServices } from '../../state/services';
import { useQuery } from '../../state/use-query';
import { checkFilter } from '../../ui/check-filter';
import { DataTable } from '../../ui/data-table';
import { EmptyState } from '../../ui/feedback';
import { FieldNote, SearchInput } from '../../ui/inputs';
import { BundleLink } from '../../ui/links';
import { Page } from '../../ui/page';
import { NoMatches, NotLoaded } from '../../ui/placeholders';
import type { Column } from '../../ui/table-model';
import { createTableSearch, usePreparedSearch } from '../../ui/table-search';
import { formatNumber } from '../../ui/text';
import { ServicePane } from './service-pane';
import styles from './services.module.css';

/** The framework sets these on every service, and other columns show them. */
const STANDARD = new Set(['objectclass', 'service.id', 'service.bundleid', 'service.scope', 'service.ranking']);

const ownProperties = ({ properties }: ServiceRow): string =>
  properties
    .filter(({ key }) => !STANDARD.has(key.toLowerCase()))
    .map(({ key, value }) => `${key}=${value}`)
    .join(', ');

const namesOf = ({ names }: ServiceRow): string => (names.length === 1 ? (names[0] as string) : names.join(', '));

const COLUMNS: Column<ServiceRow>[] = [
  {
    header: 'ID',
    width: 52,
    align: 'end',
    quiet: true,
    cell: ({ id }) => id,
    sortBy: ({ id }) => id,
  },
  {
    header: 'Service',
    width: 'minmax(0, 5fr)',
    cell: (row) => (
      <span className={styles.name} title={namesOf(row)}>
        <bdi>{namesOf(row)}</bdi>
      </span>
    ),
    sortBy: namesOf,
  },
  {
    header: 'Properties',
    width: 'minmax(0, 3fr)',
    hideBelow: 800,
    cell: (row) => <code className="muted truncate">{ownProperties(row)}</code>,
  },
  {
    header: 'Registered by',
    width: 'minmax(150px, 1.6fr)',
    hideBelow: 480,
    cell: ({ bundleId }) => <BundleLink id={bundleId} />,
    sortBy: ({ bundleId }) => labelOf(bundleId),
  },
  {
    header: 'Ranking',
    width: 104,
    align: 'end',
    hideBelow: 900,
    quiet: true,
    cell: ({ ranking }) => ranking,
    sortBy: ({ ranking }) => ranking,
  },
  {
    header: 'Users',
    width: 64,
    align: 'end',
    hideBelow: 560,
    quiet: true,
    cell: ({ users }) => users.length,
    sortBy: ({ users }) => users.length,
  },
];

const rowKey = ({ id }: ServiceRow): number => id;

const SEARCH = createTableSearch<ServiceRow>((row) => `${namesOf(row)} ${labelOf(row.bundleId)} ${ownProperties(row)}`);

/** Text is searched here. A filter goes to the runtime, which has the properties with their types. */
function useSearch(rows: readonly ServiceRow[], search: string): { shown: readonly ServiceRow[]; error?: string } {
  // A row's text is kept, and holds its bundle's name.
  const named = useBundles(({ loaded }) => loaded);
  usePreparedSearch(SEARCH, named ? rows : undefined);
  const isFilter = search.startsWith('(');
  const syntaxError = isFilter ? checkFilter(search) : undefined;
  const match = useQuery('services.match', isFilter && !syntaxError ? { filter: search } : undefined, rows);
  const ids = syntaxError ? undefined : match.latest;
  const shown = useMemo(() => {
    if (isFilter) {
      const matching = ids && new Set(ids);
      return matching ? rows.filter(({ id }) => matching.has(id)) : rows;
    }
    return named ? SEARCH.filter(rows, search) : rows;
  }, [rows, search, isFilter, ids, named]);
  return { shown, error: syntaxError ?? match.failure?.message };
}

export default function ServicesPage(): ReactNode {
  const { rows, loaded, failure } = useServices();
  const openId = toId(useRoute(({ item }) => item));
  const noteId = useId();
  const [search, setSearch] = useParam('q');
  const { shown, error } = useSearch(rows, useDeferredValue(search.trim()));

  if (!loaded || failure)
    return (
      <Page title="Services">
        <NotLoaded failure={failure} />
      </Page>
    );
  const empty =
    rows.length > 0 ? (
      <NoMatches what="services" onClear={() => setSearch('')} />
    ) : (
      <EmptyState icon={Plug} title="No services are registered" actions={<FirstSteps />}>
        Start a bundle that registers one, and it appears here at once.
      </EmptyState>
    );
  return (
    <Page
      title="Services"
      summary={shown.length < rows.length && `${formatNumber(shown.length)} of ${formatNumber(rows.length)}`}
      toolbar={
        <div className="spacer">
          <SearchInput
            label="Search services"
            placeholder="Search, or type an OSGi filter such as (service.ranking>=1)"
            className={styles.search}
            aria-invalid={Boolean(error)}
            aria-describedby={noteId}
            value={search}
            onChange={setSearch}
          />
          <FieldNote id={noteId} error={error} />
        </div>
      }
      detail={openId !== undefined && <ServicePane id={openId} />}
    >
      <DataTable
        label="Services"
        rows={shown}
        columns={COLUMNS}
        rowKey={rowKey}
        defaultSort={{ header: 'ID' }}
        openKey={openId}
        onOpen={showItem}
        empty={empty}
      />
    </Page>
  );
}
