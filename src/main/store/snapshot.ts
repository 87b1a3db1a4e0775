// Reads a runtime's database from outside its thread, whether or not that runs.
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { DATABASE_FILE, takeLock } from './database';
import { storageError } from './storage-errors';

async function using<T>(folder: string, work: (database: Sqlite.Database) => T | Promise<T>): Promise<T> {
  let database: Sqlite.Database | undefined;
  try {
    database = new Sqlite(join(folder, DATABASE_FILE), { fileMustExist: true });
    return await work(database);
  } catch (error) {
    throw storageError(folder, error);
  } finally {
    database?.close();
  }
}

/** Copies the database as it is at one moment, without the documents of some collections. */
export async function snapshot(storage: string, into: string, without: readonly string[]): Promise<void> {
  await using(storage, (database) => {
    // Within one read transaction, the runtime's writes neither show nor make the copy start again.
    database.exec('BEGIN; SELECT count(*) FROM bundles');
    return database.backup(join(into, DATABASE_FILE));
  });
  await using(into, (copy) => {
    copy.pragma('journal_mode = DELETE');
    for (const name of without) copy.prepare('DELETE FROM documents WHERE collection = ?').run(name);
    // Deleted rows would otherwise stay readable in free pages.
    copy.exec('DELETE FROM compiled_modules; VACUUM');
  });
}

/** What is wrong with the database, if anything. */
export const damageIn = (folder: string): Promise<string | undefined> =>
  using(folder, (database) => {
    if (database.pragma('user_version', { simple: true }) === 0) return 'Its database is empty.';
    return database.pragma('integrity_check(1)', { simple: true }) === 'ok' ? undefined : 'Its database is damaged.';
  });

export const contentsOf = (storage: string): Promise<{ bundles: string[]; configurations: number }> =>
  using(storage, (database) => {
    const rows = database.prepare<[], { location: string; headers: string }>('SELECT location, headers FROM bundles');
    const bundles = rows.all().map(({ location, headers }) => {
      const named = (JSON.parse(headers) as string[][]).find(([name]) => name?.toLowerCase() === 'bundle-symbolicname');
      return named?.[1]?.split(';')[0]?.trim() ?? location;
    });
    const count = database.prepare("SELECT count(*) FROM documents WHERE collection = 'configurations'");
    return { bundles, configurations: Number(count.pluck().get()) };
  });

/** Takes the lock that a running runtime holds, without opening the database, which may be damaged. */
export function lockStorage(storage: string): () => void {
  try {
    const lock = takeLock(storage, 0);
    return () => void lock.close();
  } catch (error) {
    throw storageError(storage, error);
  }
}
