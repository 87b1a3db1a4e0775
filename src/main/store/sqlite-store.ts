import { join } from 'node:path';
import {
  type BundleSettings,
  type Documents,
  StorageException,
  type Store,
  type StoredBundle,
} from '../kernel/storage';
import { StoredCompileCache } from './compile-cache';
import { DATA_FOLDER, type Database } from './database';

type BundleRow = Omit<StoredBundle, 'flag' | 'path' | 'java' | 'headers' | 'credentials'> & {
  flag: string | null;
  path: string | null;
  java: number;
  headers: string;
  credentials: string;
};

const SELECT_BUNDLES = `
  SELECT id, location, start_level AS startLevel, autostart, flag, form, java, headers, path, credentials,
    last_modified AS lastModified
  FROM bundles ORDER BY id`;

const INSERT_BUNDLE = `
  INSERT INTO bundles (id, location, start_level, autostart, flag, form, java, headers, path, credentials, last_modified)
  VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`;

/** The kernel's store in a runtime's database. */
export class SqliteStore implements Store {
  readonly folder: string;
  readonly dataFolder: string;
  readonly compileCache: StoredCompileCache;

  constructor(readonly database: Database) {
    this.folder = database.folder;
    this.dataFolder = join(database.folder, DATA_FOLDER);
    this.compileCache = new StoredCompileCache(database);
  }

  loadBundles(): StoredBundle[] {
    return this.database.all<BundleRow>(SELECT_BUNDLES).map((row) => ({
      ...row,
      flag: row.flag ?? undefined,
      path: row.path ?? undefined,
      java: row.java === 1,
      headers: JSON.parse(row.headers) as StoredBundle['headers'],
      credentials: JSON.parse(row.credentials) as StoredBundle['credentials'],
    }));
  }

  putBundle(bundle: StoredBundle, archive: Uint8Array | undefined): void {
    const { id, location, startLevel, autostart, flag = null, form, java, headers, path = null, lastModified } = bundle;
    const values = [
      id,
      location,
      startLevel,
      autostart,
      flag,
      form,
      Number(java),
      JSON.stringify(headers),
      path,
      JSON.stringify(bundle.credentials),
      lastModified,
    ];
    this.transaction(() => {
      this.deleteBundle(id);
      this.database.run(INSERT_BUNDLE, ...values);
      if (archive) this.database.run('INSERT INTO archives VALUES (?, ?)', id, archive);
    });
  }

  putSettings(id: number, { startLevel, autostart, flag }: BundleSettings): void {
    const update = 'UPDATE bundles SET start_level = ?, autostart = ?, flag = ? WHERE id = ?';
    this.database.run(update, startLevel, autostart, flag ?? null, id);
  }

  deleteBundle(id: number): void {
    this.compileCache.forget(id);
    this.database.run('DELETE FROM bundles WHERE id = ?', id);
  }

  readArchive(id: number): Uint8Array {
    const [row] = this.database.all<{ zip: Uint8Array }>('SELECT zip FROM archives WHERE bundle_id = ?', id);
    if (row) return row.zip;
    throw new StorageException('STORAGE_DAMAGED', `The content of bundle ${id} is not in the database.`, {
      remedy: 'Update the bundle from its file.',
    });
  }

  documents<T>(collection: string): Documents<T> {
    const { database } = this;
    const select = (condition: string, ...keys: string[]): [string, T][] =>
      database
        .all<{ key: string; json: string }>(
          `SELECT key, json FROM documents WHERE collection = ? ${condition}`,
          collection,
          ...keys,
        )
        .map(({ key, json }) => [key, JSON.parse(json) as T]);
    const upsert = 'INSERT INTO documents VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET json = excluded.json';
    return {
      get: (key) => select('AND key = ?', key)[0]?.[1],
      entries: () => select('ORDER BY rowid'),
      set: (key, value) => void database.run(upsert, collection, key, JSON.stringify(value)),
      delete: (key) => void database.run('DELETE FROM documents WHERE collection = ? AND key = ?', collection, key),
    };
  }

  transaction<T>(work: () => T): T {
    return this.database.transaction(work);
  }

  close(): void {
    this.compileCache.flush();
    this.database.close();
  }
}
