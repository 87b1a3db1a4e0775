// Makes the stored runtime that stands for a format: some of everything that a storage holds.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect } from 'vitest';
import { bundle, dp, items } from '../main/deployment/packages';
import { tgz, zip } from '../support/archives';
import { HOME, serve, type Served } from '../support/cli';
import { bundleJar, temporaryFolder } from '../support/framework';

export const MADE_AT = Date.UTC(2026, 0, 1, 12);
export const PASSWORD = 'a password of the fixture';

/** History expires, so the runtime's clock is set: to one time when it is made, and soon after when it is opened. */
export function serveAt(time: number, storage: string): Promise<Served> {
  const clock = `const { now } = Date; Date.now = () => now() + ${time - Date.now()};`;
  return serve({ storage, preload: `data:text/javascript,${encodeURIComponent(clock)}` });
}

export async function shell(server: Served, line: string) {
  return ((await server.call('shell.run', { line })) as { json }).json;
}

const SENSOR = `
  import { readFile, writeFile } from 'node:fs/promises';
  import { Consumer, Monitorable, Producer, StatusVariable } from 'mortise';
  import { level } from 'fixture-units';
  export async function start(context) {
    const file = context.getDataFile('note.txt');
    const note = await readFile(file, 'utf8').catch(() => writeFile(file, 'kept').then(() => 'new'));
    console.log('The note is ' + note + '.');
    const flavors = { 'wireadmin.producer.flavors': ['number'], 'wireadmin.consumer.flavors': ['number'] };
    context.registerService(Producer, { polled: () => level, consumersConnected() {} }, { ...flavors, 'service.pid': 'sensor' });
    context.registerService(Consumer, { updated() {}, producersConnected() {} }, { ...flavors, 'service.pid': 'display' });
    context.registerService(Monitorable, {
      getStatusVariableNames: () => ['level', 'note'],
      getStatusVariable: (id) => id === 'level' ? StatusVariable.float(id, 'GAUGE', level) : StatusVariable.string(id, 'SI', note),
    }, { 'service.pid': 'tank' });
  }`;

const FILES = {
  'units.tgz': tgz(
    { name: 'fixture-units', version: '1.2.3', type: 'module' },
    { 'index.js': 'export const level = 42.5;' },
  ),
  'sensor.jar': bundleJar(
    'fixture.sensor@2.0.0',
    { 'Bundle-Activator': 'activator.js', 'Import-Package': 'fixture-units' },
    { 'activator.js': SENSOR },
  ),
  'tenant.jar': bundleJar('fixture.tenant'),
  'wanting.jar': bundleJar('fixture.wanting', { 'Import-Package': 'fixture.absent' }),
};

const LINES = [
  'start fixture.sensor',
  'bundlelevel -s 3 fixture.tenant',
  'frameworklevel 5',
  'region add tenants',
  'region connect tenants kernel package:fixture-units',
  'region move tenants fixture.tenant',
  `policy add 'DENY { (java.io.FilePermission "/secret/-" "read") } "No secrets"'`,
  'grant fixture.wanting File /data/- read',
  'user add keeper -g admin',
  'group add night',
  'group join night keeper',
  'user set keeper desk north',
  'config set fixture.sensor limit:Double=2.5 place=Süd',
  'config set fixture.alarm~high point=tank',
  'wire create sensor display unit=cm --pid main --filter (wirevalue.current>=1)',
  'dashboard create Tanks',
  'dashboard add tanks line tank/level',
  'dashboard home tanks',
  'settings property plant.site north',
  'runtime create Spare',
  'runtime stop Spare',
  'threshold set High tank/level above 40',
];

const packageOf = (version: string) =>
  dp(`fixture.app@${version}`, [
    bundle(`fixture.part@${version}`),
    items('configurations', { 'fixture.part': { version } }),
  ]);

/** Everything is uploaded, so that no location is a path of this machine. */
async function fill(server: Served) {
  const upload = (procedure: string, name: string, bytes: Uint8Array) =>
    server.call(procedure, { kind: 'file', name, bytes: { $bytes: Buffer.from(bytes).toString('base64') } });
  for (const [name, bytes] of Object.entries(FILES)) {
    const [{ id }] = (await upload('staging.add', name, bytes)) as [{ id: number }];
    await server.call('staging.commit', { items: [{ id }], start: false });
  }
  for (const line of LINES) await shell(server, line);
  await server.call('users.setPassword', { name: 'keeper', password: PASSWORD });
  for (const version of ['1.0.0', '1.1.0']) {
    const { id } = (await upload('deployments.stage', 'app.dp', packageOf(version))) as { id: number };
    await server.call('deployments.install', { id });
  }
  await expect.poll(() => shell(server, 'alerts --firing')).toHaveLength(1);
  await expect
    .poll(async () => (await shell(server, 'monitor history tank/level --last 5m')).text.split('\n').length)
    .toBeGreaterThan(3);
}

/** The storage folder as a ZIP archive. */
export async function makeStoredRuntime(): Promise<Uint8Array> {
  const storage = temporaryFolder();
  const server = await serveAt(MADE_AT, storage);
  try {
    await fill(server);
  } finally {
    await server.stop();
  }
  // Free pages may hold anything.
  new Sqlite(join(storage, 'mortise.db')).exec('VACUUM').close();
  const names = readdirSync(storage, { recursive: true, encoding: 'utf8' }).filter((name) =>
    statSync(join(storage, name)).isFile(),
  );
  const files = names.map((name) => [name.replaceAll('\\', '/'), readFileSync(join(storage, name))] as const);
  for (const [name, bytes] of files) {
    for (const path of [HOME, join(tmpdir(), '/'), join(homedir(), '/')])
      expect(bytes.includes(path), `${path} in ${name}`).toBe(false);
  }
  return zip(Object.fromEntries(files));
}
