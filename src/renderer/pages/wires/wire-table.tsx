import { Cable } from 'lucide-react';
import { type ReactNode, useMemo } from 'react';
import { filterOf, formatRate } from '../../../contract/wire-text';
import type { WireRow } from '../../../contract/wires';
import { showItem, useRoute } from '../../state/route';
import { DataTable } from '../../ui/data-table';
import { EmptyState } from '../../ui/feedback';
import { NoMatches } from '../../ui/placeholders';
import type { Column } from '../../ui/table-model';
import { searchFor } from '../../ui/text';
import { useBoard } from './store';
import { WireState } from './wire-state';

const named = (header: string, key: 'pid' | 'producer' | 'consumer', hideBelow?: number): Column<WireRow> => ({
  header,
  width: 'minmax(0, 2fr)',
  hideBelow,
  cell: (wire) => (
    <span className="truncate" title={wire[key]}>
      {wire[key]}
    </span>
  ),
  sortBy: (wire) => wire[key],
});

const COLUMNS: Column<WireRow>[] = [
  named('Wire', 'pid'),
  named('Producer', 'producer', 600),
  named('Consumer', 'consumer', 700),
  { header: 'State', width: 130, cell: (wire) => <WireState wire={wire} />, sortBy: ({ state }) => state },
  {
    header: 'Filter',
    width: 'minmax(0, 3fr)',
    hideBelow: 1000,
    cell: ({ properties }) => <code className="muted truncate">{filterOf(properties)}</code>,
  },
  {
    header: 'Last value',
    width: 'minmax(0, 1.5fr)',
    cell: ({ last }) => <code className="truncate">{last?.text}</code>,
  },
  { header: 'Rate', width: 76, align: 'end', cell: ({ rate }) => formatRate(rate), sortBy: ({ rate }) => rate },
];

const rowKey = ({ pid }: WireRow): string => pid;

export function WireTable({ search, onClear }: { search: string; onClear: () => void }): ReactNode {
  const wires = useBoard((board) => board.wires);
  const openPid = useRoute(({ item }) => item);
  const rows = useMemo(() => {
    const matches = searchFor(search);
    return [...wires.values()].filter(({ pid, producer, consumer }) => matches(`${pid} ${producer} ${consumer}`));
  }, [wires, search]);
  const empty =
    wires.size > 0 ? (
      <NoMatches what="wires" onClear={onClear} />
    ) : (
      <EmptyState icon={Cable} title="There are no wires">
        Choose New wire, or draw one on the canvas.
      </EmptyState>
    );
  return (
    <DataTable
      label="Wires"
      rows={rows}
      columns={COLUMNS}
      rowKey={rowKey}
      defaultSort={{ header: 'Wire' }}
      openKey={openPid}
      onOpen={showItem}
      empty={empty}
    />
  );
}
