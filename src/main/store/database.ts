import { accessSync, constants, existsSync, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { StorageException } from '../kernel/storage';
import { FORMAT, migrationsAfter } from './migrations';
import { damaged, storageError } from './storage-errors';

export const DATABASE_FILE = 'mortise.db';
export const DATA_FOLDER = 'data';
/** "Mort", which tells our files from other SQLite databases. */
const APPLICATION_ID = 0x4d6f7274;

const LOCK_FILE = 'mortise.lock';
const DATABASE_FILES = [DATABASE_FILE, `${DATABASE_FILE}-wal`, `${DATABASE_FILE}-shm`];

type Parameter = string | number | Uint8Array | null;

/** SQLite would quietly open such files read-only, and then hold no lock and fail at the first change. */
function requireWritable(folder: string): void {
  const paths = [folder, ...[LOCK_FILE, ...DATABASE_FILES].map((name) => join(folder, name))];
  for (const path of paths) if (existsSync(path)) accessSync(path, constants.W_OK);
}

/** Writing to a damaged database spreads the damage, and a boot alone reads too little of it to notice. */
function requireSound(connection: Sqlite.Database, folder: string): void {
  const verdict = String(connection.pragma('quick_check(1)', { simple: true }));
  if (verdict !== 'ok') throw damaged(folder, verdict.split('\n').at(-1) ?? verdict);
}

/** An exclusive transaction on an empty database: the system ends it when the process dies. */
export function takeLock(folder: string, waitMs: number): Sqlite.Database {
  const lock = new Sqlite(join(folder, LOCK_FILE), { timeout: waitMs });
  try {
    lock.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
    return lock;
  } catch (error) {
    lock.close();
    throw error;
  }
}

/** Reads before it writes, so that a database which is refused stays untouched. */
function upgrade(connection: Sqlite.Database, folder: string): void {
  const pragma = (name: string): number => Number(connection.pragma(name, { simple: true }));
  const format = pragma('user_version');
  if (pragma('application_id') !== APPLICATION_ID && pragma('schema_version') !== 0) {
    throw new StorageException('STORAGE_DAMAGED', `${join(folder, DATABASE_FILE)} is not a database of Mortise.`, {
      remedy: 'Use another storage folder, or restore this one from a backup. It has not been changed.',
    });
  }
  if (format > FORMAT) {
    const message = `The storage in ${folder} has format ${format}, from a newer Mortise. This one knows up to ${FORMAT}.`;
    throw new StorageException('STORAGE_TOO_NEW', message, {
      remedy: 'Upgrade Mortise. The folder has not been changed.',
    });
  }
  requireSound(connection, folder);
  if (format === 0) connection.pragma('auto_vacuum = INCREMENTAL');
  connection.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON');
  connection.pragma('journal_size_limit = 16777216');
  if (format === FORMAT) return;
  connection.transaction(() => {
    for (const sql of migrationsAfter(format)) connection.exec(sql);
    connection.exec(`PRAGMA application_id = ${APPLICATION_ID}; PRAGMA user_version = ${FORMAT}`);
  })();
}

/** A runtime's one database, owned by this process while it is open. Its errors are StorageExceptions. */
export class Database {
  readonly #statements = new Map<string, Sqlite.Statement<Parameter[]>>();

  private constructor(
    readonly folder: string,
    private readonly connection: Sqlite.Database,
    private readonly lock: Sqlite.Database,
  ) {}

  /** With `clean`, removes what Mortise has stored in the folder, and nothing else. */
  static open(folder: string, clean = false): Database {
    let lock: Sqlite.Database | undefined;
    let connection: Sqlite.Database | undefined;
    try {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      requireWritable(folder);
      // A short wait, for an owner that was killed a moment ago.
      lock = takeLock(folder, 500);
      const ours = [...DATABASE_FILES, DATA_FOLDER];
      for (const name of clean ? ours : []) rmSync(join(folder, name), { recursive: true, force: true });
      connection = new Sqlite(join(folder, DATABASE_FILE));
      upgrade(connection, folder);
      return new Database(folder, connection, lock);
    } catch (error) {
      // Worded first: closing frees a little space, which would hide a full disk.
      const worded = storageError(folder, error);
      connection?.close();
      lock?.close();
      throw worded;
    }
  }

  get isOpen(): boolean {
    return this.connection.open;
  }

  run(sql: string, ...parameters: Parameter[]): Sqlite.RunResult {
    return this.#guarded(() => this.#prepare(sql).run(...parameters));
  }

  all<Row>(sql: string, ...parameters: Parameter[]): Row[] {
    return this.#guarded(() => this.#prepare(sql).all(...parameters) as Row[]);
  }

  /** Nested ones become savepoints. */
  transaction<T>(work: () => T): T {
    return this.#guarded(() => this.connection.transaction(work)());
  }

  /** A transaction that does not wait for the disk: it survives a crash of the process, but perhaps not of the machine. */
  withoutSync<T>(work: () => T): T {
    if (this.connection.inTransaction) return this.transaction(work);
    this.connection.pragma('synchronous = NORMAL');
    try {
      return this.transaction(work);
    } finally {
      this.connection.pragma('synchronous = FULL');
    }
  }

  close(): void {
    try {
      // Gives back the space of uninstalled bundles.
      if (this.isOpen) this.connection.pragma('incremental_vacuum');
    } catch {
      // It will be tried again at the next close.
    }
    this.connection.close();
    this.lock.close();
  }

  #prepare(sql: string): Sqlite.Statement<Parameter[]> {
    let statement = this.#statements.get(sql);
    if (!statement) this.#statements.set(sql, (statement = this.connection.prepare<Parameter[]>(sql)));
    return statement;
  }

  #guarded<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw storageError(this.folder, error);
    }
  }
}
