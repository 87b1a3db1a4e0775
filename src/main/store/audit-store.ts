import type { Database } from './database';

export interface AuditRow<Outcome extends string> {
  readonly sequence: number;
  readonly time: number;
  readonly user?: string;
  readonly transport: string;
  readonly action: string;
  readonly summary: string;
  readonly outcome: Outcome;
  readonly reason?: string;
  readonly count: number;
}

export interface AuditQuery {
  readonly user?: string;
  readonly outcome?: string;
  readonly since?: number;
  readonly before?: number;
}

const SELECT = `
  SELECT sequence, time, user, transport, action, summary, outcome, reason, count FROM audit
  WHERE sequence < ? AND time >= ? AND user IS coalesce(?, user) AND outcome = coalesce(?, outcome)
  ORDER BY sequence DESC LIMIT ?`;

const TRIM = `
  DELETE FROM audit WHERE minor = ? AND sequence <=
    (SELECT sequence FROM audit WHERE minor = ? ORDER BY sequence DESC LIMIT 1 OFFSET ?)`;

/** Its writes do not wait for the disk. The change that follows an entry does, and takes the entry with it. */
export class AuditStore<Outcome extends string> {
  constructor(private readonly database: Database) {}

  /** Gives the entry's sequence number. */
  append(entry: Omit<AuditRow<Outcome>, 'sequence'>, minor: boolean): number {
    const { time, user = null, transport, action, summary, outcome, reason = null, count } = entry;
    const values = [time, user, transport, action, summary, outcome, reason, count, Number(minor)];
    return this.#write('INSERT INTO audit VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?)', ...values);
  }

  update({ sequence, summary, outcome, reason, count }: AuditRow<Outcome>): void {
    const sql = 'UPDATE audit SET summary = ?, outcome = ?, reason = ?, count = ? WHERE sequence = ?';
    this.#write(sql, summary, outcome, reason ?? null, count, sequence);
  }

  replaceOutcome(from: Outcome, to: Outcome): void {
    this.#write('UPDATE audit SET outcome = ? WHERE outcome = ?', to, from);
  }

  trim(minor: boolean, keep: number): void {
    this.#write(TRIM, Number(minor), Number(minor), keep);
  }

  /** Newest first. */
  read({ before = Number.MAX_SAFE_INTEGER, since = 0, user, outcome }: AuditQuery, limit: number): AuditRow<Outcome>[] {
    type Stored = Omit<AuditRow<Outcome>, 'user' | 'reason'> & Record<'user' | 'reason', string | null>;
    return this.database
      .all<Stored>(SELECT, before, since, user ?? null, outcome ?? null, limit)
      .map((row) => ({ ...row, user: row.user ?? undefined, reason: row.reason ?? undefined }));
  }

  #write(sql: string, ...values: (string | number | null)[]): number {
    return Number(this.database.withoutSync(() => this.database.run(sql, ...values)).lastInsertRowid);
  }
}
