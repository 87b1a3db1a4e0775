import { useEffect } from 'react';

/** Rows prepared in one task. */
const SLICE = 1_000;

export interface TableSearch<Row> {
  /** The rows whose id is the search, or whose text holds each of its words, in any case and order. */
  filter: (rows: readonly Row[], search: string) => readonly Row[];
  /** Makes the rows' texts in short tasks, so that the first key need not. Gives the function that gives up. */
  prepare: (rows: readonly Row[]) => () => void;
}

/** A search of long lists. It keeps each row's text, so a row that changes must be a new object. */
export function createTableSearch<Row extends { id: number }>(textOf: (row: Row) => string): TableSearch<Row> {
  const texts = new WeakMap<Row, string>();

  function keptText(row: Row): string {
    let text = texts.get(row);
    if (text === undefined) texts.set(row, (text = textOf(row).toLowerCase()));
    return text;
  }

  return {
    filter(rows, search) {
      const words = search.toLowerCase().split(/\s+/).filter(Boolean);
      if (words.length === 0) return rows;
      const id = /^\d+$/.test(search.trim()) ? Number(search) : undefined;
      return rows.filter((row) => {
        const text = keptText(row);
        return row.id === id || words.every((word) => text.includes(word));
      });
    },
    prepare(rows) {
      let timer = setTimeout(() => prepareFrom(0));
      function prepareFrom(start: number): void {
        rows.slice(start, start + SLICE).forEach(keptText);
        if (start + SLICE < rows.length) timer = setTimeout(() => prepareFrom(start + SLICE));
      }
      return () => clearTimeout(timer);
    },
  };
}

export function usePreparedSearch<Row>({ prepare }: TableSearch<Row>, rows: readonly Row[] | undefined): void {
  useEffect(() => rows && prepare(rows), [prepare, rows]);
}
