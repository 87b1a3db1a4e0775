import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import Sqlite from 'better-sqlite3';
import { runnerImport } from 'vite';
import { dependentJar, providerJar } from '../../faults/churn.js';

export const description = 'what is left after 1,000 updates and refreshes of a running bundle with a dependent';

const UPDATES = 1_000;
/** By then all that an update runs has been loaded. */
const WARM_UP = 100;
const COLLECT = new URL('../collect-garbage.js', import.meta.url).href;
/** The log, the audit trail and monitoring's history are meant to grow, each up to its own limit. */
const SIZES = `
  SELECT tbl_name IN ('log', 'audit') OR tbl_name LIKE 'monitor%' AS records, sum(pgsize) / 1e3 AS kilobytes
  FROM dbstat JOIN sqlite_schema USING (name) GROUP BY 1 ORDER BY 1`;

async function measure(server) {
  let heap = Infinity;
  for (let look = 0; look < 50; look++) {
    await sleep(100);
    heap = Math.min(
      heap,
      Number((await server.call('monitor.read', { path: 'mortise.runtime/heap.used' })).text) / 1e6,
    );
  }
  const database = new Sqlite(join(server.storage, 'mortise.db'), { readonly: true });
  const [state, records] = database.prepare(SIZES).all();
  const free =
    (database.pragma('freelist_count', { simple: true }) * database.pragma('page_size', { simple: true })) / 1e3;
  database.close();
  return { heap, state: state.kilobytes + free, records: records.kilobytes };
}

export async function run({ scratch, progress }) {
  const { serve } = (await runnerImport(fileURLToPath(new URL('../../support/cli.ts', import.meta.url)))).module;
  const cwd = mkdtempSync(join(scratch, 'updates-'));
  const server = await serve({
    storage: join(cwd, 'storage'),
    preload: COLLECT,
  });
  let serial = 0;
  async function update(times) {
    progress(`${times} updates`);
    while (times-- > 0) {
      writeFileSync(join(cwd, 'provider.jar'), providerJar(++serial));
      await server.call('shell.run', { line: 'update --refresh provider provider.jar', cwd });
    }
    return measure(server);
  }
  try {
    writeFileSync(join(cwd, 'provider.jar'), providerJar(serial));
    writeFileSync(join(cwd, 'dependent.jar'), dependentJar());
    await server.call('shell.run', { line: 'install --start provider.jar dependent.jar', cwd });
    const before = await update(WARM_UP);
    const after = await update(UPDATES);
    const row = (work, unit, key, target) => ({
      work,
      unit,
      ours: after[key],
      peer: { name: 'before', value: before[key] },
      target,
    });
    return [
      row("the runtime's live heap", 'MB', 'heap', { ratio: 1.05 }),
      row('the database, with its free pages', 'kB', 'state', { ratio: 1.05 }),
      row('besides: log, audit trail and history', 'kB', 'records'),
    ];
  } finally {
    await server.stop();
  }
}
