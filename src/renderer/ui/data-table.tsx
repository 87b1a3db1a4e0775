import { useVirtualizer } from '@tanstack/react-virtual';
import { ArrowDown, ArrowUp } from 'lucide-react';
import {
  createContext,
  memo,
  type ReactNode,
  type RefObject,
  useEffect,
  useId,
  useLayoutEffect,
  useMemo,
  useRef,
  useState,
} from 'react';
import styles from './data-table.module.css';
import { Checkbox } from './inputs';
import { type Column, type Sort, sortRows } from './table-model';
import { classes } from './text';
import { useRowsToDraw } from './use-rows-to-draw';
import { type TableInputProps, useTableInput } from './use-table-input';

/** Links in a table are no tab stops: the table is one, and its detail pane repeats them. */
export const InTable = createContext(false);

interface Props<Row> extends TableInputProps<Row> {
  label: string;
  rows: readonly Row[];
  /** Keep this and `rowKey` the same between renders, or the rows are sorted on each. */
  columns: readonly Column<Row>[];
  defaultSort?: Sort;
  rowHeight?: number;
  /** Shown in place of the rows when there are none. */
  empty?: ReactNode;
  /** Keeps the last row in view. */
  follow?: boolean;
  /** The operator scrolled up, or moved the cursor. */
  onLeaveEnd?: () => void;
}

const HEADER_HEIGHT = 30;

function useSize(element: RefObject<HTMLElement | null>): { width: number; height: number } {
  const [size, setSize] = useState({ width: Infinity, height: 0 });
  useLayoutEffect(() => {
    const node = element.current;
    if (!node) return;
    const measure = (): void => setSize({ width: node.offsetWidth, height: node.offsetHeight });
    const observer = new ResizeObserver(measure);
    observer.observe(node);
    measure();
    return () => observer.disconnect();
  }, [element]);
  return size;
}

function HeaderCell<Row>({
  column,
  sort,
  onSort,
}: {
  column: Column<Row>;
  sort?: Sort;
  onSort: (sort: Sort) => void;
}): ReactNode {
  const { header, sortBy, align } = column;
  const sorted = sort?.header === header;
  const Arrow = sort?.descending ? ArrowDown : ArrowUp;
  return (
    <div
      role="columnheader"
      data-align={align}
      aria-sort={sorted ? (sort.descending ? 'descending' : 'ascending') : undefined}
    >
      {sortBy ? (
        <button type="button" onClick={() => onSort({ header, descending: sorted && !sort.descending })}>
          {header}
          {sorted && <Arrow aria-hidden />}
        </button>
      ) : (
        header
      )}
    </div>
  );
}

function PlainCell<Row>({ column, row }: { column: Column<Row>; row: Row }): ReactNode {
  const content = column.cell(row);
  // Each element counts: a jump draws every row in view anew.
  const isText = typeof content === 'string' || typeof content === 'number';
  const quiet = isText && column.quiet;
  return (
    <div
      role="gridcell"
      className={isText ? classes(styles.text, quiet && 'muted numeric') : undefined}
      title={quiet ? String(content) : undefined}
      data-align={column.align}
    >
      {content}
    </div>
  );
}

/** Scrolling then renders only the rows that come into view. */
const Cell = memo(PlainCell) as typeof PlainCell;

const SelectCell = memo(function SelectCell({ selected }: { selected: boolean }): ReactNode {
  return (
    <div role="gridcell" data-select>
      <Checkbox aria-label="Select" tabIndex={-1} checked={selected} onChange={() => undefined} />
    </div>
  );
});

const trackOf = ({ width = 'minmax(0, 1fr)' }: { width?: number | string }): string =>
  typeof width === 'number' ? `${width}px` : width;

/** A virtual, sortable table. It is one tab stop, with a cursor that the arrow keys move. */
export function DataTable<Row>(props: Props<Row>): ReactNode {
  const { label, columns, rowKey, openKey, selection, onSelect, rowHeight = 32, follow, onLeaveEnd } = props;
  const id = useId();
  const scroller = useRef<HTMLDivElement>(null);
  const scrolledTo = useRef(0);
  const { width, height } = useSize(scroller);
  const [sort, setSort] = useState(props.defaultSort);
  const rows = useMemo(() => sortRows(props.rows, columns, sort), [props.rows, columns, sort]);
  const virtual = useVirtualizer({
    count: rows.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => rowHeight,
    overscan: 5,
    // Else a jump's rendering and its layout are one task.
    useFlushSync: false,
    paddingStart: HEADER_HEIGHT,
    scrollPaddingStart: HEADER_HEIGHT,
  });
  const input = useTableInput(rows, props, {
    pageRows: Math.max(1, Math.floor(height / rowHeight) - 2),
    reveal(index) {
      onLeaveEnd?.();
      virtual.scrollToIndex(index);
    },
  });

  const openIndex = useMemo(
    () => (openKey === undefined ? -1 : rows.findIndex((row) => rowKey(row) === openKey)),
    [rows, rowKey, openKey],
  );
  const revealed = useRef<unknown>(undefined);
  useEffect(() => {
    if (openIndex < 0 || revealed.current === openKey) return;
    revealed.current = openKey;
    const { startIndex = 0, endIndex = 0 } = virtual.range ?? {};
    virtual.scrollToIndex(openIndex, {
      align: openIndex < startIndex - 1 || openIndex > endIndex + 1 ? 'center' : 'auto',
    });
  }, [openIndex, openKey, virtual]);

  useLayoutEffect(() => {
    if (!follow || !scroller.current) return;
    scroller.current.scrollTop = scroller.current.scrollHeight;
    scrolledTo.current = scroller.current.scrollTop;
  }, [follow, rows, height]);

  const shown = columns.filter(({ hideBelow = 0 }) => width >= hideBelow);
  const gridTemplateColumns = `${onSelect ? '26px ' : ''}${shown.map(trackOf).join(' ')}`;
  const items = useRowsToDraw(virtual.getVirtualItems(), virtual.range, (index) => rowKey(rows[index] as Row));
  const allSelected = Boolean(selection?.size) && (rows.every((row) => selection?.has(rowKey(row))) || 'mixed');

  return (
    <InTable value>
      <div
        ref={scroller}
        role="grid"
        tabIndex={0}
        aria-label={label}
        aria-rowcount={rows.length + 1}
        aria-multiselectable={Boolean(onSelect)}
        aria-activedescendant={items.some(({ index }) => index === input.cursor) ? `${id}${input.cursor}` : undefined}
        className={styles.table}
        data-empty={rows.length === 0 || undefined}
        onKeyDown={input.onKeyDown}
        onScroll={({ currentTarget: { scrollTop, scrollHeight, clientHeight } }) => {
          if (follow && scrollTop < scrolledTo.current && scrollHeight - scrollTop - clientHeight > 4) onLeaveEnd?.();
        }}
      >
        <div role="rowgroup" className={styles.rows} style={{ height: virtual.getTotalSize() }}>
          <div
            role="row"
            aria-rowindex={1}
            className={styles.head}
            style={{ gridTemplateColumns, height: HEADER_HEIGHT }}
          >
            {onSelect && (
              <div role="columnheader">
                <Checkbox aria-label="Select all" checked={allSelected} onChange={input.selectAll} />
              </div>
            )}
            {shown.map((column) => (
              <HeaderCell key={column.header} column={column} sort={sort} onSort={setSort} />
            ))}
          </div>
          {items.map(({ index, start }) => {
            const row = rows[index] as Row;
            const key = rowKey(row);
            const selected = selection?.has(key) ?? false;
            return (
              <div
                key={key}
                id={`${id}${index}`}
                role="row"
                aria-rowindex={index + 2}
                aria-selected={onSelect ? selected : key === openKey}
                data-open={key === openKey || undefined}
                data-cursor={index === input.cursor || undefined}
                className={styles.row}
                style={{ gridTemplateColumns, height: rowHeight, top: start }}
                onMouseDown={(event) => event.shiftKey && event.preventDefault()}
                onClick={(event) => input.onRowClick(event, index)}
              >
                {onSelect && <SelectCell selected={selected} />}
                {shown.map((column) => (
                  <Cell key={column.header} column={column} row={row} />
                ))}
              </div>
            );
          })}
        </div>
      </div>
      {rows.length === 0 && <InTable value={false}>{props.empty}</InTable>}
    </InTable>
  );
}
