import { queryObjects } from 'node:v8';
import { expect, it } from 'vitest';
import Sqlite from 'better-sqlite3';
import { join } from 'node:path';
import { Generation } from '../../src/main/kernel/lifecycle/record';
import { delivered } from '../support/framework';
import { startRuntime } from '../support/runtime';
import { dependentJar, providerJar } from './churn';

/** These are bounded, and meant to grow. */
const RECORDS = /^(log|audit|monitor_.*|sqlite_.*)$/;

function rowCounts(storage: string) {
  const database = new Sqlite(join(storage, 'mortise.db'), { readonly: true });
  const tables = database.prepare("SELECT name FROM sqlite_schema WHERE type = 'table'").pluck().all() as string[];
  const rowsIn = (table: string) => database.prepare(`SELECT count(*) FROM ${table}`).pluck().get();
  const counts = Object.fromEntries(tables.filter((name) => !RECORDS.test(name)).map((name) => [name, rowsIn(name)]));
  database.close();
  return counts;
}

it('keeps no object and no row of the revisions that updates have replaced', async () => {
  const { sh, write, storage, states } = await startRuntime();
  let serial = 0;
  async function update(times: number) {
    while (times-- > 0) {
      write('provider.jar', providerJar(++serial));
      await sh('update --refresh provider provider.jar');
    }
    await delivered();
    // Each revision's module keeps one of these, and nothing else in the process makes any.
    const revisions = queryObjects(BigUint64Array, { format: 'count' });
    return { revisions, generations: queryObjects(Generation, { format: 'count' }), rows: rowCounts(storage) };
  }
  const others = queryObjects(BigUint64Array, { format: 'count' });
  write('provider.jar', providerJar(0));
  write('dependent.jar', dependentJar());
  await sh('install --start provider.jar dependent.jar');

  const before = await update(3);
  expect(before.revisions).toBeGreaterThan(others);
  expect(await update(20)).toEqual(before);
  expect(await states()).toEqual({ provider: 'ACTIVE', dependent: 'ACTIVE' });
});
