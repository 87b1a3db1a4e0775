import { LOG_LEVELS, type LogEntry } from '../../api/log';
import type { LogQuery, LogStore } from '../services/log/log';
import type { Database } from './database';

type Row = Omit<LogEntry, 'level' | 'stack'> & { severity: number; stack: string | null };

const SELECT = `
  SELECT sequence, time, severity, bundle_id AS bundleId, bundle, logger, message, stack FROM log
  WHERE sequence < ? AND severity <= ? AND bundle_id = coalesce(?, bundle_id)
  ORDER BY sequence DESC LIMIT ?`;

export class SqliteLogStore implements LogStore {
  constructor(private readonly database: Database) {}

  lastSequence(): number {
    return this.database.all<{ seq: number }>("SELECT seq FROM sqlite_sequence WHERE name = 'log'")[0]?.seq ?? 0;
  }

  append(entries: readonly LogEntry[], keep: number): void {
    const { database } = this;
    database.withoutSync(() => {
      for (const { sequence, time, level, bundleId, bundle, logger, message, stack = null } of entries) {
        const values = [sequence, time, LOG_LEVELS.indexOf(level), bundleId, bundle, logger, message, stack];
        database.run('INSERT INTO log VALUES (?, ?, ?, ?, ?, ?, ?, ?)', ...values);
      }
      database.run('DELETE FROM log WHERE sequence <= (SELECT max(sequence) FROM log) - ?', keep);
    });
  }

  read({ limit, before = Number.MAX_SAFE_INTEGER, level = 'TRACE', bundleId }: LogQuery): LogEntry[] {
    return this.database
      .all<Row>(SELECT, before, LOG_LEVELS.indexOf(level), bundleId ?? null, limit)
      .map(({ severity, stack, ...row }) => ({
        ...row,
        level: LOG_LEVELS[severity] ?? 'TRACE',
        ...(stack === null ? {} : { stack }),
      }))
      .reverse();
  }

  clear(): void {
    this.database.run('DELETE FROM log');
  }
}
