import type { ReactNode } from 'react';
import { compareText } from './text';

export type RowKey = string | number;

export interface Column<Row> {
  header: string;
  /** Pixels, or a CSS grid track. By default it shares the free room. */
  width?: number | string;
  cell: (row: Row) => ReactNode;
  /** Makes it sortable. */
  sortBy?: (row: Row) => string | number;
  align?: 'end';
  /** Left out while the table is narrower than this many pixels. */
  hideBelow?: number;
}

export interface Sort {
  header: string;
  descending?: boolean;
}

export function sortRows<Row>(rows: readonly Row[], columns: readonly Column<Row>[], sort?: Sort): readonly Row[] {
  const sortBy = columns.find(({ header }) => header === sort?.header)?.sortBy;
  if (!sortBy) return rows;
  const sign = sort?.descending ? -1 : 1;
  return rows
    .map((row) => ({ row, by: sortBy(row) }))
    .sort(
      ({ by: a }, { by: b }) =>
        sign * (typeof a === 'number' && typeof b === 'number' ? a - b : compareText(String(a), String(b))),
    )
    .map(({ row }) => row);
}

/** The index to which a key moves the cursor, if it is such a key. `from` is -1 while there is no cursor. */
export function moveCursor(key: string, from: number, length: number, page: number): number | undefined {
  const steps: Record<string, number> = {
    ArrowDown: 1,
    ArrowUp: -1,
    PageDown: page,
    PageUp: -page,
    Home: -length,
    End: length,
  };
  const step = steps[key];
  return step === undefined || length === 0 ? undefined : Math.min(length - 1, Math.max(0, from + step));
}
