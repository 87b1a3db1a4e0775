import { type KeyboardEvent, type MouseEvent, useMemo, useRef, useState } from 'react';
import { moveCursor, type RowKey } from './table-model';

export interface TableInputProps<Row> {
  rowKey: (row: Row) => RowKey;
  /** The row whose detail is open. */
  openKey?: RowKey;
  /** `replace` when the open detail merely follows the cursor, which is no step for Back. */
  onOpen?: (key: RowKey | undefined, mode: 'push' | 'replace') => void;
  /** With `onSelect`, gives each row a checkbox. */
  selection?: ReadonlySet<RowKey>;
  onSelect?: (selection: ReadonlySet<RowKey>) => void;
  /** The Delete key, with the row under the cursor. */
  onDelete?: (row: Row) => void;
}

interface TableInput {
  /** An index, or -1. */
  cursor: number;
  onKeyDown: (event: KeyboardEvent) => void;
  onRowClick: (event: MouseEvent, index: number) => void;
  selectAll: (on: boolean) => void;
}

/** A table's cursor and selection, as keys and clicks change them. */
export function useTableInput<Row>(
  rows: readonly Row[],
  { rowKey, openKey, onOpen, selection, onSelect, onDelete }: TableInputProps<Row>,
  view: { pageRows: number; reveal: (index: number) => void },
): TableInput {
  // A move counts only until another row is opened, as by a link.
  const [moved, setMoved] = useState<{ key?: RowKey; whileOpen?: RowKey }>({});
  const cursorKey = openKey !== undefined && moved.whileOpen !== openKey ? openKey : moved.key;
  const keys = useMemo(() => rows.map(rowKey), [rows, rowKey]);
  const cursor = cursorKey === undefined ? -1 : keys.indexOf(cursorKey);
  /** Where a Shift range starts, and what was selected before it. */
  const range = useRef<{ anchor?: RowKey; base: readonly RowKey[] }>(undefined);

  function select(next: Iterable<RowKey>): void {
    range.current = undefined;
    onSelect?.(new Set(next));
  }

  function toggle(key: RowKey): void {
    const next = new Set(selection);
    if (!next.delete(key)) next.add(key);
    select(next);
  }

  function moveTo(index: number, extend: boolean): void {
    setMoved({ key: keys[index], whileOpen: openKey });
    if (!extend) return void (range.current = undefined);
    const { anchor, base } = (range.current ??= { anchor: cursorKey, base: [...(selection ?? [])] });
    const found = anchor === undefined ? -1 : keys.indexOf(anchor);
    const from = found < 0 ? index : found;
    onSelect?.(new Set([...base, ...keys.slice(Math.min(from, index), Math.max(from, index) + 1)]));
  }

  /** Tells whether the key meant something. */
  function press({ key, shiftKey, ctrlKey, metaKey }: KeyboardEvent): boolean {
    const target = moveCursor(key, cursor, rows.length, view.pageRows);
    const row = rows[cursor];
    if (target !== undefined) {
      moveTo(target, shiftKey);
      view.reveal(target);
      if (openKey !== undefined && !shiftKey) onOpen?.(keys[target], 'replace');
    } else if (key === 'a' && (ctrlKey || metaKey) && onSelect) select(keys);
    else if (key === 'Escape' && selection?.size) select([]);
    else if (key === 'Escape' && openKey !== undefined) onOpen?.(undefined, 'push');
    else if (key === 'Enter' && row) onOpen?.(rowKey(row), 'push');
    else if (key === ' ' && row) toggle(rowKey(row));
    else if (key === 'Delete' && row) onDelete?.(row);
    else return false;
    return true;
  }

  return {
    cursor,
    selectAll: (on) => select(on ? keys : []),
    onKeyDown(event) {
      if (event.target === event.currentTarget && !event.altKey && press(event)) event.preventDefault();
    },
    onRowClick({ target, currentTarget, shiftKey, ctrlKey, metaKey }, index) {
      const key = keys[index];
      const clicked = target as Element;
      if (key === undefined || clicked.closest('a, button')) return;
      currentTarget.closest<HTMLElement>('[role=grid]')?.focus({ preventScroll: true });
      moveTo(index, shiftKey);
      if (shiftKey && onSelect) return;
      if (onSelect && (ctrlKey || metaKey || clicked.closest('[data-select]'))) toggle(key);
      else onOpen?.(key, 'push');
    },
  };
}
