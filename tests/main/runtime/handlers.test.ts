import { describe, expect, it, vi } from 'vitest';
import type { BundleRow } from '../../../src/contract/bundles';
import { Log, MAX_ENTRIES_PER_SECOND, MAX_LOG_ENTRIES, MAX_MESSAGE_LENGTH } from '../../../src/main/services/log/log';
import { Database } from '../../../src/main/store/database';
import { SqliteLogStore } from '../../../src/main/store/log-store';
import { manifest } from '../../support/archives';
import { bundleJar, temporaryFolder } from '../../support/framework';
import { startRuntime } from '../../support/runtime';

type Running = Awaited<ReturnType<typeof startRuntime>>;

const stage = async (r: Running, name: string, bytes: Uint8Array) =>
  (await r.call('staging.add', { kind: 'file', name, bytes }))[0]!;
async function drop(r: Running, bytes: Uint8Array, updates?: number, refresh?: boolean) {
  const { id } = await stage(r, 'drop.jar', bytes);
  return (await r.call('staging.commit', { items: [{ id, updates }], start: true, refresh }))[0]!;
}
const code = (name: string, source: string, headers = {}) =>
  bundleJar(name, { 'Bundle-Activator': 'main.js', ...headers }, { 'main.js': source });

describe('staging', () => {
  it('plans a batch as it then commits it', async () => {
    const r = await startRuntime();
    await drop(r, bundleJar('waiting', { 'Import-Package': 'api' }));
    const staged = [
      await stage(r, 'consumer.jar', bundleJar('consumer', { 'Import-Package': 'api' })),
      await stage(r, 'provider.jar', bundleJar('provider', { 'Export-Package': 'api' })),
      await stage(r, 'copy.jar', bundleJar('provider')),
      await stage(r, 'lonely.jar', bundleJar('lonely', { 'Import-Package': 'absent' })),
      await stage(r, 'java.jar', bundleJar('java', { 'Bundle-Activator': 'a.B' }, { 'a/B.class': 'x' })),
    ];
    expect(staged[4]!.bundle).toMatchObject({ kind: 'java', startable: false });
    const items = staged.map(({ id }) => ({ id }));
    const plan = await r.call('staging.plan', { items });
    expect(plan.items.map(({ verdict }) => verdict)).toEqual([
      'resolves',
      'resolves',
      'refused',
      'unresolved',
      'resolves',
    ]);
    expect([plan.items[3]!.reason, plan.impact.mended]).toEqual([
      expect.stringContaining('absent'),
      [{ id: 1, label: 'waiting', version: '1.0.0' }],
    ]);
    expect(await r.states()).toEqual({ waiting: 'INSTALLED' });

    const outcomes = await r.call('staging.commit', { items, start: true });
    expect(outcomes.map(({ failure }) => failure?.code)).toEqual([
      undefined,
      undefined,
      'DUPLICATE_BUNDLE_ERROR',
      'RESOLVE_ERROR',
      undefined,
    ]);
    expect(await r.states()).toEqual({
      waiting: 'ACTIVE',
      consumer: 'ACTIVE',
      provider: 'ACTIVE',
      lonely: 'INSTALLED',
      java: 'RESOLVED',
    });
  });

  it('tells uploads of one file name apart, offers an update, and restarts the bundle once for it', async () => {
    const r = await startRuntime();
    const version = (n: number) => code(`a@${n}`, `export const start = () => console.log(${n});`);
    expect([(await drop(r, version(1))).bundleId, (await drop(r, version(2))).bundleId]).toEqual([1, 2]);
    expect((await stage(r, 'x.jar', version(3))).bundle!.installed).toEqual([
      { id: 2, version: '2.0.0' },
      { id: 1, version: '1.0.0' },
    ]);
    expect(await drop(r, version(3), 1)).toMatchObject({ bundleId: 1, failure: undefined });
    expect(
      (await r.call('log.list', {})).filter(({ logger }) => logger === 'console').map(({ message }) => message),
    ).toEqual(['1', '2', '3']);
    expect(
      (await drop(r, code('a@4', 'export const start = () => { throw new Error("bad"); };'), 1)).failure?.code,
    ).toBe('ACTIVATOR_ERROR');
  });

  it('takes a dropped folder as one bundle, or as the bundles in it', async () => {
    const r = await startRuntime();
    const add = (files: Record<string, Uint8Array>) =>
      r.call('staging.add', {
        kind: 'folder',
        name: 'folder',
        files: Object.entries(files).map(([path, bytes]) => ({ path, bytes })),
      });
    expect(await add({ 'META-INF/MANIFEST.MF': manifest({ 'Bundle-SymbolicName': 'a' }) })).toMatchObject([
      { bundle: { label: 'a' } },
    ]);
    expect(await add({ 'a.jar': bundleJar('a'), 'b.jar': new Uint8Array() })).toMatchObject([
      { bundle: { label: 'a' } },
      { name: 'b.jar', failure: { code: 'READ_ERROR' } },
    ]);
    expect(await add({ 'notes.txt': new Uint8Array() })).toMatchObject([
      { failure: { message: 'folder is no bundle, and holds none.' } },
    ]);
  });

  it('forgets what a closed connection staged', async () => {
    const r = await startRuntime();
    const { id } = await stage(r, 'a.jar', bundleJar('a'));
    r.runtime.disconnect(r.caller);
    expect(await r.call('staging.commit', { items: [{ id }], start: true })).toMatchObject([
      { failure: { code: 'NOT_FOUND' } },
    ]);
  });
});

it('sends deltas that add up to the list, before the answer that caused them', async () => {
  const r = await startRuntime();
  const mirror = new Map((await r.call('bundles.list', {})).map((row) => [row.id, row]));
  const lib = (n: number) => bundleJar(`lib@${n}`, { 'Export-Package': 'api' });
  const steps = [
    () => drop(r, lib(1)),
    () => drop(r, bundleJar('app', { 'Import-Package': 'api' })),
    () => drop(r, lib(2), 1, false),
    () => r.call('bundles.refresh', { ids: [2] }),
    () => r.call('bundles.setStartLevel', { ids: [2], level: 4 }),
    () => r.call('bundles.uninstall', { ids: [1] }),
    () => r.call('bundles.refresh', {}),
  ];
  const pending: boolean[] = [];
  for (const step of steps) {
    await step();
    for (const { payload } of r.events.splice(0).filter(({ name }) => name === 'bundles.changed')) {
      const { upserted, removed } = payload as { upserted: BundleRow[]; removed: number[] };
      for (const row of upserted) mirror.set(row.id, row);
      for (const id of removed) mirror.delete(id);
    }
    expect([...mirror.values()]).toEqual(await r.call('bundles.list', {}));
    pending.push(mirror.get(2)?.refreshPending ?? false);
  }
  expect(pending).toEqual([false, false, true, false, false, true, false]);
});

it('details imports with their providers and exports with their users', async () => {
  const r = await startRuntime();
  await drop(
    r,
    bundleJar(
      'new',
      { 'Export-Package': 'api;version=2', 'Import-Package': 'api' },
      { 'a.txt': 'Tür', 'b.bin': new Uint8Array([1, 1, 0]) },
    ),
  );
  await drop(
    r,
    bundleJar('old', { 'Export-Package': 'api;version=1', 'Import-Package': 'api,gone;resolution:=optional' }),
  );
  const [newer, older] = [await r.call('bundles.detail', { id: 1 }), await r.call('bundles.detail', { id: 2 })];
  expect(newer).toMatchObject({
    requirements: [{ name: 'api', providers: [{ id: 1 }] }],
    capabilities: [{ name: 'api', substituted: false, users: [{ label: 'old' }] }],
  });
  expect(older).toMatchObject({
    requirements: [
      { providers: [{ id: 1, capabilityVersion: '2.0.0' }] },
      { name: 'gone', resolution: 'optional', providers: [] },
    ],
    capabilities: [{ version: '1.0.0', substituted: true, users: [] }],
  });
  expect(await r.call('dependencies.list', {})).toEqual([
    { from: 2, to: 1, blocked: false, via: [{ namespace: 'osgi.wiring.package', name: 'api' }] },
  ]);
  expect([
    await r.call('bundles.entry', { id: 1, path: 'a.txt' }),
    await r.call('bundles.entry', { id: 1, path: 'b.bin' }),
  ]).toEqual([
    { size: 4, text: 'Tür', truncated: false },
    { size: 3, text: undefined, truncated: false },
  ]);
});

it("lists services without running their properties' code", async () => {
  const r = await startRuntime();
  await drop(
    r,
    code(
      'a',
      `export const start = (context) => void context.registerService('pump', {}, { tags: ['x', 2], sly: { toString() { console.log('ran'); } } });`,
    ),
  );
  const [id] = await r.call('services.match', { filter: '(tags=2)' });
  const row = (await r.call('services.list', {})).find((service) => service.id === id)!;
  expect(row.properties.slice(0, 2)).toEqual([
    { key: 'tags', type: 'list', value: 'x, 2' },
    { key: 'sly', type: 'object', value: '[object]' },
  ]);
  expect((await r.sh('log')).text).not.toContain(': ran');
});

it('leaves a quarantined bundle stopped and flagged, until it is started again', async () => {
  const r = await startRuntime();
  await drop(r, bundleJar('a'));
  await r.restart({ quarantine: { bundleId: 1, reason: 'It spun.' } });
  await r.restart();
  expect((await r.call('bundles.list', {}))[1]).toMatchObject({
    state: 'RESOLVED',
    failure: { code: 'QUARANTINED', message: 'It spun.' },
  });
  await r.sh('start a');
  expect((await r.call('bundles.list', {}))[1]).toMatchObject({ state: 'ACTIVE', failure: undefined });
});

it("logs what a bundle's timer throws, and goes on", async () => {
  const r = await startRuntime();
  await drop(r, code('a', 'export const start = () => void setTimeout(() => { throw new Error("late"); });'));
  await vi.waitFor(async () =>
    expect(await r.call('log.list', { level: 'ERROR' })).toMatchObject([{ bundle: 'a', message: 'late' }]),
  );
  expect(await r.states()).toEqual({ a: 'ACTIVE' });
});

it('refuses input that the contract does not allow', async () => {
  const r = await startRuntime();
  await expect(r.call('bundles.start', { ids: ['1'] } as never)).rejects.toMatchObject({
    failure: { code: 'BAD_REQUEST', message: expect.stringContaining('ids[0]') },
  });
  await expect(r.runtime.call('constructor', {}, r.caller)).rejects.toMatchObject({ failure: { code: 'NOT_FOUND' } });
  expect(await r.call('bundles.start', { ids: [9] })).toMatchObject([{ id: 9, failure: { code: 'NOT_FOUND' } }]);
});

it('bounds the log by rate, length and count, and never reuses a sequence number', () => {
  const database = Database.open(temporaryFolder());
  let now = 0;
  const open = () =>
    new Log(
      new SqliteLogStore(database),
      () => undefined,
      () => now,
    );
  const entry = { level: 'INFO', bundleId: 1, bundle: 'a', logger: 'console', message: 'x' } as const;
  const log = open();
  for (let n = 0; n < MAX_ENTRIES_PER_SECOND * 2; n++) log.add(entry);
  log.add({ ...entry, bundleId: 2, message: 'y'.repeat(MAX_MESSAGE_LENGTH + 5) });
  expect(log.read({ limit: 2 })).toMatchObject([
    { sequence: MAX_ENTRIES_PER_SECOND + 1, level: 'WARN' },
    { bundleId: 2, message: expect.stringMatching(/y… \(5 more characters\)$/) },
  ]);
  for (let n = 0; n < MAX_LOG_ENTRIES; n++, now++) log.add(entry);
  now += 1_000;
  for (let n = 0; n < MAX_ENTRIES_PER_SECOND; n++) log.add(entry);
  const kept = log.read({ limit: MAX_LOG_ENTRIES * 2 });
  expect(kept.length).toBe(MAX_LOG_ENTRIES);
  log.clear();
  const next = open();
  next.add(entry);
  expect(next.read({ limit: 9 }).map(({ sequence }) => sequence)).toEqual([kept.at(-1)!.sequence + 1]);
  database.close();
});
