import type { ReactNode } from 'react';
import type { EndpointRow, LinkRow } from '../../../contract/endpoints';
import { showItem, useRoute } from '../../state/route';
import { DataTable } from '../../ui/data-table';
import { BundleLink } from '../../ui/links';
import type { Column } from '../../ui/table-model';
import { capitalized, formatNumber } from '../../ui/text';
import { formatMs, KINDS, nameOf, StateOf } from './states';
import { linkKey } from './store';

const clipped = (text: string | undefined): ReactNode => (
  <span className="truncate" title={text}>
    {text}
  </span>
);

const counted = (header: string, key: 'calls' | 'errors', hideBelow: number): Column<EndpointRow> => ({
  header,
  width: 80,
  align: 'end',
  hideBelow,
  cell: ({ total }) => formatNumber(total[key]),
  sortBy: ({ total }) => total[key],
});

const ENDPOINT_COLUMNS: Column<EndpointRow>[] = [
  { header: 'Interfaces', width: 'minmax(0, 3fr)', cell: (row) => clipped(nameOf(row)), sortBy: nameOf },
  { header: 'Direction', width: 92, cell: (row) => capitalized(row.direction), sortBy: (row) => row.direction },
  {
    header: 'From',
    width: 'minmax(0, 2fr)',
    hideBelow: 560,
    cell: ({ link, bundleId }) => (link || bundleId === undefined ? clipped(link) : <BundleLink id={bundleId} />),
  },
  { header: 'State', width: 92, cell: ({ state }) => <StateOf state={state} />, sortBy: ({ state }) => state },
  counted('Calls', 'calls', 480),
  counted('Errors', 'errors', 660),
  {
    header: 'Latency',
    width: 92,
    align: 'end',
    hideBelow: 740,
    cell: ({ total }) => total.calls > 0 && formatMs(total.meanMs),
    sortBy: ({ total }) => total.meanMs,
  },
];

const LINK_COLUMNS: Column<LinkRow>[] = [
  { header: 'Link', width: 'minmax(0, 1fr)', cell: ({ name }) => clipped(name), sortBy: ({ name }) => name },
  { header: 'State', width: 116, cell: ({ state }) => <StateOf state={state} />, sortBy: ({ state }) => state },
  { header: 'Kind', width: 136, cell: ({ kind }) => KINDS[kind], sortBy: ({ kind }) => kind },
  { header: 'Address', width: 200, hideBelow: 900, cell: ({ address }) => clipped(address) },
  { header: 'Reason', width: 'minmax(0, 3fr)', hideBelow: 600, cell: ({ reason }) => clipped(reason) },
];

const endpointKey = ({ key }: EndpointRow): string => key;
const keyOfLink = ({ name }: LinkRow): string => linkKey(name);

interface Props<Row> {
  rows: readonly Row[];
  empty: ReactNode;
}

export function EndpointTable(props: Props<EndpointRow>): ReactNode {
  const shared = { ...props, openKey: useRoute(({ item }) => item), onOpen: showItem };
  return (
    <DataTable
      {...shared}
      label="Endpoints"
      columns={ENDPOINT_COLUMNS}
      rowKey={endpointKey}
      defaultSort={{ header: 'Interfaces' }}
    />
  );
}

export function LinkTable(props: Props<LinkRow>): ReactNode {
  const shared = { ...props, openKey: useRoute(({ item }) => item), onOpen: showItem };
  return (
    <DataTable {...shared} label="Links" columns={LINK_COLUMNS} rowKey={keyOfLink} defaultSort={{ header: 'Link' }} />
  );
}
