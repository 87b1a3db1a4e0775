import { StorageException } from '../kernel/storage';
import type { Database } from './database';
import type { Debt, HistoryEntry, Journal, PackageRecord } from './deployment-records';

const HISTORY_KEPT = 1_000;

const SWEEP = `
  DELETE FROM deployment_content WHERE sha256 NOT IN (SELECT value FROM json_each(?))`;

/** Deployment packages with their content, the journal and the history. */
export class DeploymentStore {
  constructor(private readonly database: Database) {}

  transaction<T>(work: () => T): T {
    return this.database.transaction(work);
  }

  packages(): PackageRecord[] {
    return this.#read("SELECT json FROM deployment_packages WHERE slot = 'current' ORDER BY name");
  }

  package(name: string, slot: 'current' | 'previous'): PackageRecord | undefined {
    return this.#read<PackageRecord>('SELECT json FROM deployment_packages WHERE name = ? AND slot = ?', name, slot)[0];
  }

  /** The version that it replaces becomes the previous one. Without a record, both go. */
  setPackage(name: string, record: PackageRecord | undefined): void {
    const { database } = this;
    this.transaction(() => {
      database.run("DELETE FROM deployment_packages WHERE name = ? AND (slot = 'previous' OR ?)", name, record ? 0 : 1);
      database.run("UPDATE deployment_packages SET slot = 'previous' WHERE name = ?", name);
      if (record)
        database.run("INSERT INTO deployment_packages VALUES (?, 'current', ?)", name, JSON.stringify(record));
    });
  }

  putContent(sha256: string, bytes: Uint8Array): void {
    this.database.run('INSERT OR IGNORE INTO deployment_content VALUES (?, ?)', sha256, bytes);
  }

  content(sha256: string): Uint8Array {
    const [row] = this.database.all<{ bytes: Buffer }>('SELECT bytes FROM deployment_content WHERE sha256 = ?', sha256);
    if (row) return new Uint8Array(row.bytes);
    throw new StorageException('STORAGE_DAMAGED', 'A file of a deployment package is not in the database.', {
      remedy: 'Deploy the whole package from its file.',
    });
  }

  journal(): Journal | undefined {
    return this.#read<Journal>('SELECT json FROM deployment_journal')[0];
  }

  putJournal(journal: Journal): void {
    this.database.run('INSERT OR REPLACE INTO deployment_journal VALUES (1, ?)', JSON.stringify(journal));
  }

  /** Also drops the content that nothing needs any more. */
  closeJournal(): void {
    const records = [
      ...this.#read<PackageRecord>('SELECT json FROM deployment_packages'),
      ...this.debts().flatMap(({ target }) => target ?? []),
    ];
    const needed = records.flatMap(({ resources, localization }) => [
      ...resources.map(({ sha256 }) => sha256),
      ...Object.values(localization),
    ]);
    this.transaction(() => {
      this.database.run('DELETE FROM deployment_journal');
      this.database.run(SWEEP, JSON.stringify(needed));
    });
  }

  debts(): Debt[] {
    return this.#read('SELECT json FROM deployment_debts ORDER BY rowid');
  }

  /** One without processors is paid. */
  putDebt(debt: Debt): void {
    if (debt.processors.length === 0) this.database.run('DELETE FROM deployment_debts WHERE name = ?', debt.name);
    else this.database.run('INSERT OR REPLACE INTO deployment_debts VALUES (?, ?)', debt.name, JSON.stringify(debt));
  }

  /** The latest first. */
  history(name?: string): HistoryEntry[] {
    return this.#entries('name = coalesce(?, name) ORDER BY id DESC', name ?? null);
  }

  historyEntry(id: number): HistoryEntry | undefined {
    return this.#entries('id = ?', id)[0];
  }

  addHistory(entry: Omit<HistoryEntry, 'id'>): HistoryEntry {
    return this.transaction(() => {
      const insert = 'INSERT INTO deployment_history (name, json) VALUES (?, ?)';
      const id = Number(this.database.run(insert, entry.name, JSON.stringify(entry)).lastInsertRowid);
      this.database.run('DELETE FROM deployment_history WHERE id <= ?', id - HISTORY_KEPT);
      return { ...entry, id };
    });
  }

  putHistory({ id, ...entry }: HistoryEntry): void {
    this.database.run('UPDATE deployment_history SET json = ? WHERE id = ?', JSON.stringify(entry), id);
  }

  #entries(condition: string, parameter: string | number | null): HistoryEntry[] {
    return this.#read(
      `SELECT json_set(json, '$.id', id) AS json FROM deployment_history WHERE ${condition}`,
      parameter,
    );
  }

  #read<T>(sql: string, ...parameters: (string | number | null)[]): T[] {
    return this.database.all<{ json: string }>(sql, ...parameters).map(({ json }) => JSON.parse(json) as T);
  }
}
