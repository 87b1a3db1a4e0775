import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, it } from 'vitest';
import { Database, DATABASE_FILE } from '../../../src/main/store/database';
import { FORMAT } from '../../../src/main/store/migrations';
import type { SqliteStore } from '../../../src/main/store/sqlite-store';
import { bundleJar, startFramework, temporaryFolder } from '../../support/framework';

const refusal = (code: string) => expect.objectContaining({ code, remedy: expect.any(String) });

it('has one owner at a time, whose files a second cannot clean away', () => {
  const folder = temporaryFolder();
  const first = Database.open(folder);
  first.run("INSERT INTO documents VALUES ('c', 'k', '1')");
  expect(() => Database.open(folder, true)).toThrow(refusal('STORAGE_LOCKED'));
  first.close();
  const second = Database.open(folder);
  expect([
    second.all('SELECT key FROM documents'),
    second.all('PRAGMA journal_mode'),
    second.all('PRAGMA synchronous'),
  ]).toEqual([[{ key: 'k' }], [{ journal_mode: 'wal' }], [{ synchronous: 2 }]]);
  second.close();
});

it.each([
  [
    'from a newer release',
    'STORAGE_TOO_NEW',
    (path: string) => new Sqlite(path).exec(`PRAGMA user_version = ${FORMAT + 1}`).close(),
  ],
  [
    "that is another program's",
    'STORAGE_DAMAGED',
    (path: string) => new Sqlite(path).exec('PRAGMA application_id = 7').close(),
  ],
  ['that is damaged', 'STORAGE_DAMAGED', (path: string) => writeFileSync(path, 'not a database '.repeat(100))],
])('refuses a database %s, untouched', (_, code, spoil) => {
  const folder = temporaryFolder();
  const path = join(folder, DATABASE_FILE);
  Database.open(folder).close();
  spoil(path);
  const before = readFileSync(path);
  expect(() => Database.open(folder)).toThrow(refusal(code));
  expect(() => Database.open(folder)).toThrow(refusal(code));
  expect(readFileSync(path).equals(before)).toBe(true);
});

it('names a storage path that is a file', () => {
  const path = join(temporaryFolder(), 'file');
  writeFileSync(path, '');
  expect(() => Database.open(path)).toThrow(refusal('STORAGE_ERROR'));
  expect(() => Database.open(join(path, 'below'))).toThrow('a file is in the way');
});

it('leaves a bundle running whose uninstall cannot be stored', async () => {
  const f = await startFramework({ 'org.osgi.framework.storage': temporaryFolder() });
  const bundle = await f.install('a');
  await bundle.start();
  (f.kernel.store as SqliteStore).database.run('PRAGMA query_only = ON');
  await expect(bundle.uninstall()).rejects.toThrow('read-only');
  expect(bundle.getState()).toBe('ACTIVE');
});

it('loses nothing when the disk is full, and works again when it is not', async () => {
  const f = await startFramework({ 'org.osgi.framework.storage': temporaryFolder() });
  const bundle = await f.install('a');
  await bundle.start();
  const { database } = f.kernel.store as SqliteStore;
  const noise = { noise: crypto.getRandomValues(new Uint8Array(60_000)) };
  database.all('PRAGMA max_page_count = 1');
  await expect(f.install('b', {}, noise)).rejects.toThrow(/Nothing was installed.*is full/);
  await expect(bundle.update(bundleJar('a@2', {}, noise))).rejects.toThrow('is full');
  expect(
    f.context
      .getBundles()
      .slice(1)
      .map((one) => `${one} ${one.getState()}`),
  ).toEqual(['a 1.0.0 [1] ACTIVE']);

  database.all('PRAGMA max_page_count = 100000');
  await f.install('b', {}, noise);
  await f.stop();
  await f.start();
  expect(
    f.context
      .getBundles()
      .slice(1)
      .map((one) => `${one.getSymbolicName()} ${one.getVersion()}`),
  ).toEqual(['a 1.0.0', 'b 1.0.0']);
});
