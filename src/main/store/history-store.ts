import type { HistoryStore, Span, Unsaved } from '../services/monitor/history';
import type { Database } from './database';

const MAX_STATES_EACH = 20_000;
/** Of one table or tier at a time, so that a shortened retention does not hold the thread up. */
const PRUNE_ROWS = 4_000;

const SERIES = '(SELECT id FROM monitor_series WHERE name = ?)';
const PUT_SERIES = `
  INSERT INTO monitor_series (name, saved) VALUES (?, ?)
  ON CONFLICT DO UPDATE SET saved = max(saved, excluded.saved)`;
const PUT_CHUNK = `
  INSERT INTO monitor_chunks VALUES (?, ?, ${SERIES}, ?) ON CONFLICT DO UPDATE SET data = excluded.data`;
const PUT_STATE = `INSERT OR REPLACE INTO monitor_states VALUES (${SERIES}, ?, ?, ?)`;
const CAP_STATES = `
  DELETE FROM monitor_states WHERE series = ${SERIES} AND since <=
    (SELECT since FROM monitor_states WHERE series = ${SERIES} ORDER BY since DESC LIMIT 1 OFFSET ${MAX_STATES_EACH})`;
const CHUNKS = `
  SELECT start, data FROM monitor_chunks
  WHERE series = ${SERIES} AND step = ? AND start IN (SELECT value FROM json_each(?))`;
const STATES = `
  SELECT since, until, value FROM monitor_states
  WHERE series = ${SERIES} AND since <= ? AND since >=
    (SELECT coalesce(max(since), 0) FROM monitor_states WHERE series = ${SERIES} AND since <= ?)
  ORDER BY since`;
const PRUNE_CHUNKS = `
  DELETE FROM monitor_chunks WHERE rowid IN
    (SELECT rowid FROM monitor_chunks WHERE step = ? AND start < ? LIMIT ${PRUNE_ROWS})`;
const PRUNE_STATES = `
  DELETE FROM monitor_states WHERE (series, since) IN
    (SELECT series, since FROM monitor_states WHERE until < ? LIMIT ${PRUNE_ROWS})`;

export class SqliteHistoryStore implements HistoryStore {
  constructor(private readonly database: Database) {}

  save(time: number, series: readonly Unsaved[]): void {
    const { database } = this;
    database.withoutSync(() => {
      for (const { name, chunks, spans } of series) {
        database.run(PUT_SERIES, name, time);
        for (const { step, start, data } of chunks) database.run(PUT_CHUNK, step, start, name, data);
        for (const { since, until, value } of spans) database.run(PUT_STATE, name, since, until, JSON.stringify(value));
        if (spans.length > 1) database.run(CAP_STATES, name, name);
      }
    });
  }

  chunks(series: string, step: number, starts: readonly number[]): { start: number; data: Uint8Array }[] {
    return this.database.all(CHUNKS, series, step, JSON.stringify(starts));
  }

  spans(series: string, from: number, to: number): Span[] {
    return this.database
      .all<Span & { value: string }>(STATES, series, to, series, from)
      .map((row) => ({ ...row, value: JSON.parse(row.value) as Span['value'] }));
  }

  prune(before: number, tiers: readonly { step: number; startsBefore: number }[]): boolean {
    const { database } = this;
    return database.withoutSync(() => {
      database.run('DELETE FROM monitor_series WHERE saved < ?', before);
      const deletions = tiers.map(({ step, startsBefore }) => database.run(PRUNE_CHUNKS, step, startsBefore));
      return [...deletions, database.run(PRUNE_STATES, before)].some(({ changes }) => changes === PRUNE_ROWS);
    });
  }
}
