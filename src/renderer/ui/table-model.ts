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
  /** For a cell that gives text: it is muted, and its tooltip has it whole. */
  quiet?: boolean;
  /** Left out while the table is narrower than this many pixels. */
  hideBelow?: number;
}

export interface Sort {
  header: string;
  descending?: boolean;
}

/** How many texts that no row has any longer a column may remember. */
const SPARE_RANKS = 50_000;
/** By each column's `sortBy`: its texts in order, with their places. Collating is too slow to repeat for each key typed. */
const knownRanks = new WeakMap<object, ReadonlyMap<string, number>>();

function ranksOf(column: object, texts: readonly string[]): number[] {
  let ranks = knownRanks.get(column);
  if (!ranks || ranks.size > texts.length + SPARE_RANKS) ranks = new Map();
  const known = ranks;
  const fresh = [...new Set(texts)].filter((text) => !known.has(text));
  if (fresh.length > 0) {
    const ordered = [...known.keys(), ...fresh].sort(compareText);
    let rank = 0;
    // Different texts may collate alike, as 01 and 1 do.
    const rankAt = (text: string, index: number): number =>
      compareText(ordered[index - 1] ?? text, text) === 0 ? rank : ++rank;
    ranks = new Map(ordered.map((text, index) => [text, rankAt(text, index)]));
    knownRanks.set(column, ranks);
  }
  return texts.map((text) => ranks.get(text) ?? 0);
}

export function sortRows<Row>(rows: readonly Row[], columns: readonly Column<Row>[], sort?: Sort): readonly Row[] {
  const sortBy = columns.find(({ header }) => header === sort?.header)?.sortBy;
  if (!sortBy) return rows;
  const sign = sort?.descending ? -1 : 1;
  const values = rows.map((row) => sortBy(row));
  const ranks = values.every((value) => typeof value === 'number') ? values : ranksOf(sortBy, values.map(String));
  if (ranks.every((rank, index) => index === 0 || sign * (rank - (ranks[index - 1] as number)) >= 0)) return rows;
  // Many rows share few values, so only the values are sorted, and natively.
  const groups = new Map<number, Row[]>();
  ranks.forEach((rank, index) => {
    const group = groups.get(sign * rank);
    if (group) group.push(rows[index] as Row);
    else groups.set(sign * rank, [rows[index] as Row]);
  });
  const sorted: Row[] = [];
  for (const rank of Float64Array.from(groups.keys()).sort())
    for (const row of groups.get(rank) ?? []) sorted.push(row);
  return sorted;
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
