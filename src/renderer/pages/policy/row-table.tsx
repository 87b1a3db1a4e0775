import { GripVertical } from 'lucide-react';
import { type DragEvent, type KeyboardEvent, type ReactNode, useMemo, useState } from 'react';
import { useHasRole } from '../../state/identity';
import { showItem } from '../../state/route';
import { Badge } from '../../ui/badge';
import { DataTable } from '../../ui/data-table';
import { Risk, riskiestFirst } from '../../ui/permissions';
import type { Column } from '../../ui/table-model';
import { count, formatNumber } from '../../ui/text';
import styles from './policy.module.css';
import { ChangeBadge, Decision } from './row-view';
import { audienceOf, type Change, type KeyedRow } from './rows';
import { moveRow, removeRow, useChanges, useRows } from './store';

interface Line {
  row: KeyedRow;
  /** In the whole table, from 0. */
  place: number;
  change?: Change['kind'];
  /** On which side the dragged row would land. */
  drop?: 'above' | 'below';
}

/** The two permissions that matter most. */
function Gist({ row: { decision, permissions } }: { row: KeyedRow }): ReactNode {
  const [first, second] = riskiestFirst(permissions);
  const alarming = decision === 'allow' && (first?.risk === 'high' || first?.risk === 'critical');
  return (
    <div className={styles.lines}>
      <div className="row">
        <span className="truncate">{first?.text}</span>
        {alarming && <Risk risk={first.risk} />}
      </div>
      {second && (
        <div className="row">
          <span className="truncate">{second.text}</span>
          {permissions.length > 2 && <Badge>+{formatNumber(permissions.length - 2)} more</Badge>}
        </div>
      )}
    </div>
  );
}

function Order({ place, drop }: Line): ReactNode {
  if (!useHasRole('admin')) return <span className="muted numeric">{place + 1}</span>;
  return (
    <span draggable title="Drag to move, or press Alt with ↑ or ↓" className={styles.grip} data-drop={drop}>
      <GripVertical aria-hidden />
      {place + 1}
    </span>
  );
}

const COLUMNS: Column<Line>[] = [
  {
    header: 'Order',
    width: 58,
    cell: (line) => <Order {...line} />,
  },
  { header: 'Decision', width: 68, cell: ({ row }) => <Decision decision={row.decision} /> },
  {
    header: 'Row',
    width: 'minmax(0, 4fr)',
    cell: ({ row, change }) => (
      <div className={styles.lines}>
        <div className="row">
          <span className={row.name ? 'truncate' : 'truncate muted'} title={row.name}>
            {row.name || 'Unnamed'}
          </span>
          {change && <ChangeBadge kind={change} />}
          {row.warnings.length > 0 && <Badge tone="warning">{count(row.warnings.length, 'warning')}</Badge>}
        </div>
        <span className="truncate muted">{audienceOf(row)}</span>
      </div>
    ),
  },
  {
    header: 'Permissions',
    width: 'minmax(0, 5fr)',
    hideBelow: 640,
    cell: ({ row }) => <Gist row={row} />,
  },
];

const rowKey = ({ row }: Line): string => row.key;

/** The header is row 1. */
const indexOf = (element: Element | null): number =>
  Number(element?.closest('[role=row]')?.getAttribute('aria-rowindex')) - 2;

interface Props {
  matches: (row: KeyedRow) => boolean;
  openKey?: string;
  empty: ReactNode;
}

export function RowTable({ matches, openKey, empty }: Props): ReactNode {
  const rows = useRows();
  const admin = useHasRole('admin');
  const changes = useChanges();
  const [drag, setDrag] = useState<{ from: Line; to: number }>();
  const [said, setSaid] = useState('');
  const lines = useMemo(() => {
    const kinds = new Map(changes.toReversed().map(({ row, kind }) => [row.key, kind]));
    const side = drag && drag.to !== drag.from.place ? (drag.to < drag.from.place ? 'above' : 'below') : undefined;
    return rows
      .map((row, place): Line => ({
        row,
        place,
        change: kinds.get(row.key),
        drop: place === drag?.to ? side : undefined,
      }))
      .filter(({ row }) => matches(row));
  }, [rows, changes, drag, matches]);

  function move({ row }: Line, to: number): void {
    moveRow(row.key, to);
    setSaid(`${row.key} is now row ${to + 1} of ${rows.length}.`);
  }
  function onKeyDown(event: KeyboardEvent): void {
    if (!event.altKey || (event.key !== 'ArrowUp' && event.key !== 'ArrowDown')) return;
    event.preventDefault();
    const at = indexOf(event.currentTarget.querySelector('[data-cursor]'));
    const next = at + (event.key === 'ArrowUp' ? -1 : 1);
    const [from, to] = [lines[at], lines[next]];
    if (!from || !to) return;
    event.currentTarget.querySelector(`[aria-rowindex="${next + 2}"]`)?.scrollIntoView({ block: 'nearest' });
    move(from, to.place);
  }
  function onDragStart({ target, dataTransfer }: DragEvent): void {
    const element = target instanceof Element ? target.closest('[role=row]') : null;
    const from = lines[indexOf(element)];
    if (!element || !from) return;
    dataTransfer.effectAllowed = 'move';
    dataTransfer.setData('text/plain', from.row.encoded);
    dataTransfer.setDragImage(element, 24, 24);
    setDrag({ from, to: from.place });
  }
  function onDragOver(event: DragEvent): void {
    if (!drag) return;
    event.preventDefault();
    const to = lines[indexOf(event.target as Element)]?.place ?? drag.to;
    if (to !== drag.to) setDrag({ ...drag, to });
  }
  function onDrop(event: DragEvent): void {
    if (!drag) return;
    event.preventDefault();
    move(drag.from, lines[indexOf(event.target as Element)]?.place ?? drag.to);
    setDrag(undefined);
  }

  return (
    <div
      className={styles.table}
      {...(admin && { onKeyDown, onDragStart, onDragOver, onDrop })}
      onDragEnd={() => setDrag(undefined)}
    >
      <DataTable
        label="Policy"
        rows={lines}
        columns={COLUMNS}
        rowKey={rowKey}
        rowHeight={52}
        openKey={openKey}
        onOpen={showItem}
        onDelete={({ row }) => admin && removeRow(row.key)}
        empty={empty}
      />
      <span aria-live="polite" className="visually-hidden">
        {said}
      </span>
    </div>
  );
}
