import { ShieldCheck } from 'lucide-react';
import { type ReactNode, useMemo } from 'react';
import type { Denial } from '../../../contract/policy';
import { toId } from '../../state/address';
import { setParams, showItem, useParam, useRoute } from '../../state/route';
import { BundlePicker } from '../../ui/bundle-picker';
import { Button } from '../../ui/button';
import { DataTable } from '../../ui/data-table';
import { EmptyState } from '../../ui/feedback';
import { SearchInput } from '../../ui/inputs';
import { BundleLink } from '../../ui/links';
import { Page } from '../../ui/page';
import { Risk, riskRank } from '../../ui/permissions';
import { permitted } from '../../ui/permitted';
import { NoMatches, NotLoaded } from '../../ui/placeholders';
import type { Column } from '../../ui/table-model';
import { formatNumber, formatTime, searchFor } from '../../ui/text';
import { CheckButton } from './check-dialog';
import { DenialPane } from './denial-pane';
import { deciderOf } from './ruling';
import { dismiss, useDenials } from './store';

const COLUMNS: Column<Denial>[] = [
  { header: 'Bundle', cell: ({ bundle }) => <BundleLink {...bundle} />, sortBy: ({ bundle }) => bundle.label },
  {
    header: 'Was denied',
    width: 'minmax(0, 2fr)',
    cell: ({ permission }) => permission.text,
    sortBy: ({ permission }) => permission.text,
  },
  {
    header: 'Risk',
    width: 96,
    hideBelow: 600,
    cell: ({ permission }) => <Risk risk={permission.risk} />,
    sortBy: ({ permission }) => riskRank(permission),
  },
  {
    header: 'Decided by',
    hideBelow: 720,
    cell: ({ ruling }) => deciderOf(ruling),
    sortBy: ({ ruling }) => deciderOf(ruling),
  },
  { header: 'Times', width: 64, align: 'end', cell: ({ count }) => formatNumber(count), sortBy: ({ count }) => count },
  {
    header: 'Last',
    width: 76,
    align: 'end',
    hideBelow: 520,
    cell: ({ lastTime }) => formatTime(lastTime).slice(0, 8),
    sortBy: ({ lastTime }) => lastTime,
  },
];

const rowKey = ({ id }: Denial): number => id;

export default function DenialsPage(): ReactNode {
  const { rows, loaded, failure } = useDenials();
  const openId = toId(useRoute(({ item }) => item));
  const [search, setSearch] = useParam('q');
  const bundleId = toId(useParam('bundle')[0]);
  // The newest first. A repeat does not move its row from under the pointer.
  const shown = useMemo(() => {
    const matches = searchFor(search);
    return rows
      .filter(({ bundle }) => bundleId === undefined || bundle.id === bundleId)
      .filter(({ bundle, permission: { text, encoded }, ruling }) =>
        matches(`${bundle.label} ${text} ${encoded} ${deciderOf(ruling)}`),
      )
      .sort((a, b) => b.id - a.id);
  }, [rows, search, bundleId]);

  if (!loaded || failure)
    return (
      <Page title="Denials">
        <NotLoaded failure={failure} />
      </Page>
    );
  const narrowed = shown.length < rows.length;
  const empty = narrowed ? (
    <NoMatches what="denials" onClear={() => setParams({ q: undefined, bundle: undefined })} />
  ) : (
    <EmptyState icon={ShieldCheck} tone="success" title="No denials">
      When a bundle is refused something, it appears here at once, with the smallest grant that would allow it.
    </EmptyState>
  );
  return (
    <Page
      title="Denials"
      summary={narrowed && `${formatNumber(shown.length)} of ${formatNumber(rows.length)}`}
      actions={
        <>
          <CheckButton bundleId={bundleId} />
          <Button needs="denials.dismiss" disabled={shown.length === 0} onClick={() => void dismiss(shown.map(rowKey))}>
            {narrowed ? 'Dismiss these' : 'Dismiss all'}
          </Button>
        </>
      }
      toolbar={
        <>
          <SearchInput label="Search denials" value={search} onChange={setSearch} />
          <BundlePicker
            label="Bundle"
            none="All bundles"
            value={bundleId}
            onChange={(bundle) => setParams({ bundle })}
          />
        </>
      }
      detail={openId !== undefined && <DenialPane id={openId} />}
    >
      <DataTable
        label="Denials"
        rows={shown}
        columns={COLUMNS}
        rowKey={rowKey}
        openKey={openId}
        onOpen={showItem}
        onDelete={({ id }) => permitted('denials.dismiss') && void dismiss([id])}
        empty={empty}
      />
    </Page>
  );
}
