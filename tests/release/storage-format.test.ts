// Each released format has a stored runtime in tests/fixtures/storage, which every later release must open.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { expect, it, onTestFinished } from 'vitest';
import { Database } from '../../src/main/store/database';
import { FORMAT } from '../../src/main/store/migrations';
import { writeFolder } from '../support/archives';
import { temporaryFolder } from '../support/framework';
import { MADE_AT, makeStoredRuntime, PASSWORD, serveAt, shell } from './stored-runtime';

const FORMATS = Array.from({ length: FORMAT }, (_, index) => index + 1);
const OPENED_AT = MADE_AT + 1_800_000;

const fixtureOf = (format: number) => join(import.meta.dirname, '..', 'fixtures', 'storage', `format-${format}.zip`);
const copyOf = (format: number) => writeFolder(temporaryFolder(), unzipSync(readFileSync(fixtureOf(format))));

if (import.meta.env.MODE === 'update') {
  it('stores a runtime of the present format', async () => writeFileSync(fixtureOf(FORMAT), await makeStoredRuntime()));
}

function schemaIn(folder: string) {
  const database = Database.open(folder);
  const rows = database.all<{ sql: string }>('SELECT sql FROM sqlite_schema WHERE sql NOT NULL ORDER BY name');
  database.close();
  return rows.map(({ sql }) => sql.replace(/--.*/g, '').replace(/\s+/g, ' '));
}

it.each(FORMATS)('migrates format %i to the schema of a new storage', (format) => {
  const advice = 'A released migration never changes: add a folder. Before its release, run "npm run snapshot:storage"';
  expect(schemaIn(copyOf(format)), advice).toEqual(schemaIn(temporaryFolder()));
});

it.each(FORMATS)('finds all that was stored in format %i', async (format) => {
  const server = await serveAt(OPENED_AT, copyOf(format));
  onTestFinished(async () => void (await server.stop()));
  const json = (line: string) => shell(server, line);
  const text = async (line: string) => ((await server.call('shell.run', { line })) as { text: string }).text;
  const holding = (fields: object) => expect.objectContaining(fields);

  expect((await json('lb')).slice(1).map((row) => `${row.id} ${row.symbolicName} ${row.version} ${row.state}`)).toEqual(
    [
      '1 fixture-units 1.2.3 RESOLVED',
      '2 fixture.sensor 2.0.0 ACTIVE',
      '3 fixture.tenant 1.0.0 RESOLVED',
      '4 fixture.wanting 1.0.0 INSTALLED',
      '5 fixture.part 1.1.0 ACTIVE',
    ],
  );
  expect(await json('bundlelevel fixture.tenant')).toMatchObject([{ startLevel: 3 }]);
  expect(await json('frameworklevel')).toMatchObject({ active: 5 });
  expect(await text('log --bundle fixture.sensor')).toMatch(/The note is new\.[^]*The note is kept\./);

  expect(await json('region list tenants')).toMatchObject([{ bundleIds: [3] }]);
  expect(await text('region sees fixture.tenant package:fixture-units')).toMatch(/^Yes/);
  expect(await text('region sees fixture.tenant bundle:fixture.sensor')).toMatch(/^No/);
  expect(await text('policy check fixture.sensor java.io.FilePermission /secret/a read')).toMatch(
    /^Denied.*No secrets/,
  );

  expect(await text('policy check fixture.wanting File /data/a read')).toMatch(/^Allowed/);
  await json('uninstall fixture.wanting');
  expect(String(await json('policy list'))).not.toContain('fixture.wanting');

  expect(await text('config show fixture.sensor')).toMatch(/limit.*2\.5[^]*place.*Süd/);
  expect(await text('config show fixture.alarm~high')).toMatch(/point.*tank/);
  expect(await json('wire list')).toMatchObject([
    { pid: 'main', producer: 'sensor', consumer: 'display', state: 'connected' },
  ]);
  expect(await text('wire show main')).toContain('(wirevalue.current>=1)');
  expect(await text('wire poll main')).toBe('42.5');

  expect(await json('dashboard list')).toContainEqual({ id: 'tanks', title: 'Tanks', tiles: 1, home: true });
  expect(await text('threshold list')).toMatch(/High.*tank\/level.*40/);
  expect(await text('alerts')).toContain('High');
  const queries = ['tank/level', 'tank/note'].map((series) => ({
    series,
    from: MADE_AT,
    to: MADE_AT + 600_000,
    points: 600,
  }));
  expect(await server.call('monitor.history', { queries })).toMatchObject([
    { points: { last: expect.arrayContaining([42.5]) } },
    { spans: [{ value: 'new' }] },
  ]);

  expect(await json('dp list')).toMatchObject([{ name: 'fixture.app', version: '1.1.0' }]);
  expect(await server.call('deployments.history')).toHaveLength(2);
  await json('dp back fixture.app');
  expect(await json('lb fixture.part')).toMatchObject([{ version: '1.0.0', state: 'ACTIVE' }]);
  expect(await text('config show fixture.part')).toContain('1.0.0');

  expect(await text('settings show')).toMatch(/plant\.site.*north/);
  expect(await text('runtime list')).toMatch(/Spare.*stopped/);
  expect(await json('audit 100')).toContainEqual(holding({ action: 'users.setPassword', outcome: 'done' }));
  expect(await text('user show keeper')).toMatch(/(?=[^]*night)(?=[^]*desk.*north)/);
  await json('signin on');
  expect(await server.call('session.signIn', { user: 'keeper', password: PASSWORD })).toHaveProperty('token');
  await expect(server.call('session.signIn', { user: 'keeper', password: 'another' })).rejects.toThrow();
});
