import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'vite';
import { expect, onTestFinished, test, vi } from 'vitest';
import type { DeploymentJob } from '../../../src/contract/deployments';
import { StorageException } from '../../../src/main/kernel/storage';
import { Job } from '../../../src/main/runtime/deployment/job';
import { createFramework } from '../../../src/main/runtime/framework';
import { Database } from '../../../src/main/store/database';
import { temporaryFolder } from '../../support/framework';
import { startRuntime } from '../../support/runtime';
import { stateOf, VERSION_1, VERSION_2, WHOLE_1, WHOLE_2 } from './application';
import { bundle, dp, resource } from './packages';
import { type Site, startSite } from './world';

const ROOT = join(import.meta.dirname, '../../..');
const SLOW = 300_000;
const { run } = Database.prototype;
const { report } = Job.prototype;

function copyOf(storage: string): string {
  const copy = temporaryFolder();
  cpSync(storage, copy, { recursive: true, filter: (path) => !/\.lock$|-shm$/.test(path) });
  return copy;
}

/** A storage with the first version, and the moments that an update from there reports. */
async function prepare() {
  const t = await startSite();
  await t.deploy(VERSION_1);
  await t.sh('stop app');
  expect(await stateOf(t)).toEqual(WHOLE_1);
  await t.restart();
  const template = copyOf(t.storage);
  t.events.length = 0;
  await t.deploy(VERSION_2);
  expect(await stateOf(t)).toEqual(WHOLE_2);
  const moments = t.events
    .filter(({ name }) => name === 'deployments.progress')
    .map(({ payload }) => payload as DeploymentJob);
  return { template, moments, commit: moments.findIndex(({ state }) => state === 'committed') };
}

/** Calls `observer` before each write to a database. */
function onWrite(observer: () => void) {
  const spy = vi.spyOn(Database.prototype, 'run').mockImplementation(function (this: Database, sql, ...parameters) {
    if (!/\b(log|audit|compiled_modules|monitor_\w+)\b/.test(sql)) observer();
    return run.call(this, sql, ...parameters);
  });
  onTestFinished(() => spy.mockRestore());
  return () => spy.mockRestore();
}

function onProgress(observer: (job: Job) => void) {
  const spy = vi.spyOn(Job.prototype, 'report').mockImplementation(function (this: Job, change) {
    report.call(this, change);
    observer(this);
  });
  onTestFinished(() => spy.mockRestore());
  return () => spy.mockRestore();
}

const diskFull = () => new StorageException('STORAGE_FULL', 'The disk is full.');

/** Boots the storage, and gives what it has and says. */
async function bootAndLook(storage: string) {
  const t = await startRuntime({ storage });
  const [state, [latest], { text: log }] = [
    await stateOf(t),
    await t.call('deployments.history', {}),
    await t.sh('log'),
  ];
  await t.runtime.close();
  return { state, latest: latest!, log };
}

async function expectWhole(t: Site, outcome: string, where: string) {
  const whole = outcome === 'succeeded' ? WHOLE_2 : WHOLE_1;
  expect(await stateOf(t), where).toEqual(whole);
  await t.restart();
  expect(await stateOf(t), `${where}, after a restart`).toEqual(whole);
  await t.close();
}

test('a failure at any write of any step of an update leaves one whole version', { timeout: SLOW }, async () => {
  const { template } = await prepare();
  const outcomes = new Map<string, string>();
  for (let doomed = 0, failed = true; failed; doomed++) {
    const t = await startSite({ storage: copyOf(template) });
    let [writes, step, where] = [0, '', 'nowhere'];
    failed = false;
    const restore = [
      onProgress(({ row }) => (step = row.step)),
      onWrite(() => {
        if (writes++ !== doomed) return;
        [failed, where] = [true, step];
        throw diskFull();
      }),
    ];
    const { outcome } = await t.deploy(VERSION_2);
    for (const undo of restore) undo();
    if (outcomes.get(where) !== 'failed') outcomes.set(where, outcome);
    await expectWhole(t, outcome, `write ${doomed}, in "${where}"`);
  }
  expect(Object.fromEntries(outcomes)).toMatchObject({
    'Record the present state': 'failed',
    'Update to app 2.0.0': 'failed',
    'Install new 1.0.0': 'failed',
    'Record the new version': 'failed',
    'Commit the resources': 'succeeded',
    'Uninstall old 1.0.0': 'succeeded',
    'Close the journal': 'succeeded',
  });
});

test('an update that is cut short at any step rolls back, until it is committed', { timeout: SLOW }, async () => {
  const { template, moments, commit } = await prepare();
  for (const [moment, { step }] of moments.entries()) {
    const t = await startSite({ storage: copyOf(template) });
    let [seen, accepted] = [0, false];
    const restore = onProgress((job) => seen++ === moment && (accepted = job.cancel()));
    const { outcome } = await t.deploy(VERSION_2);
    restore();
    expect([accepted, outcome], step).toEqual(moment < commit ? [true, 'cancelled'] : [false, 'succeeded']);
    await expectWhole(t, outcome, step);
  }
});

test('old bundles restart only after a complete restoration, which the next deployment makes', async () => {
  const t = await startSite();
  await t.deploy(dp('app', [bundle('a'), bundle('b')]));
  let isFull = false;
  await t.processor('p', { process: () => Promise.reject((isFull = true)) });
  const restore = onWrite(() => {
    if (isFull) throw diskFull();
  });
  const { warnings } = await t.deploy(dp('app@2', [bundle('a@2'), resource('r1', 'p')]));
  restore();
  expect(warnings).toEqual([expect.stringContaining('could not be restored: The disk is full.')]);
  expect(await t.states()).toMatchObject({ a: 'INSTALLED', b: 'RESOLVED' });
  await t.deploy(dp('other'));
  expect(await t.bundles()).toEqual(['a 1.0.0 ACTIVE', 'b 1.0.0 ACTIVE', 'p 1.0.0 ACTIVE']);
});

test('a runtime that is stopped in the middle of an update has the old version at its next boot', async () => {
  const t = await startSite();
  await t.deploy(dp('app', [bundle('a')]));
  await t.processor('p', { process: () => t.close() });
  await t.deploy(dp('app@2', [bundle('a@2'), resource('r1', 'p')])).catch(() => undefined);
  const embedded = createFramework({ 'org.osgi.framework.storage': t.storage });
  await expect(embedded.start()).rejects.toThrow('a deployment of app that was cut short');
  const { state, latest } = await bootAndLook(t.storage);
  expect(state).toMatchObject({ packages: ['app 1.0.0'], bundles: ['1 a 1.0.0 ACTIVE', '2 p 1.0.0 ACTIVE'] });
  expect(latest.outcome).toBe('interrupted');
});

test('the files as they are between any two transactions boot to one whole version', { timeout: SLOW }, async () => {
  const { template } = await prepare();
  /** The storage before each transaction of `work`, as a crash would leave it. */
  async function imagesOf(storage: string, work: () => Promise<unknown>) {
    const images = new Map<number, string>();
    const restore = onWrite(() => {
      const key = statSync(join(storage, 'mortise.db-wal')).size;
      if (!images.has(key)) images.set(key, copyOf(storage));
    });
    await work();
    restore();
    return [...images.values()];
  }
  const t = await startSite({ storage: copyOf(template) });
  const images = await imagesOf(t.storage, () => t.deploy(VERSION_2));
  const found: string[] = [];
  let lastToUndo = '';
  for (const image of images) {
    const { state } = await bootAndLook(copyOf(image));
    expect([WHOLE_1, WHOLE_2]).toContainEqual(state);
    found.push(state.packages[0]!);
    if (state.packages[0] === WHOLE_1.packages[0]) lastToUndo = image;
  }
  expect(found).toEqual(found.toSorted());
  expect(new Set(found).size).toBe(2);

  // And so does a crash in either kind of recovery.
  for (const [image, whole] of [
    [lastToUndo, WHOLE_1],
    [images[images.indexOf(lastToUndo) + 1]!, WHOLE_2],
  ] as const) {
    const during = await imagesOf(image, () => bootAndLook(image));
    expect(during.length).toBeGreaterThan(2);
    for (const again of during) expect((await bootAndLook(again)).state).toEqual(whole);
  }
});

async function buildVictim(): Promise<string> {
  const folder = temporaryFolder();
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'), 'junction');
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  const input = join(import.meta.dirname, 'victim.ts');
  await build({
    root: ROOT,
    configFile: false,
    logLevel: 'error',
    ssr: { noExternal: ['zod', 'semver'] },
    build: { ssr: input, outDir: join(folder, 'out'), minify: false },
  });
  return join(folder, 'out', 'victim.js');
}

test(
  'a process that is killed at any step of an update boots to one whole version, and says so',
  { timeout: SLOW },
  async () => {
    const [{ template, moments, commit }, victim] = await Promise.all([prepare(), buildVictim()]);
    const file = join(temporaryFolder(), 'update.dp');
    writeFileSync(file, VERSION_2);
    async function kill(storage: string, ...words: (string | number)[]) {
      const env = { ...process.env, NODE_COMPILE_CACHE: join(victim, '../cache') };
      const child = spawn(process.execPath, [victim, storage, ...words.map(String)], { stdio: 'inherit', env });
      const [code, signal] = await once(child, 'exit');
      expect(process.platform === 'win32' || signal === 'SIGKILL', `exit code ${code}`).toBe(true);
    }
    const [opened, closed] = ['Record the present state', 'Close the journal'].map((label) =>
      moments.findIndex(({ step }) => step === label),
    );
    const waiting = [...moments.keys(), moments.length];
    async function work() {
      for (let moment = waiting.shift(); moment !== undefined; moment = waiting.shift()) {
        const storage = copyOf(template);
        await kill(storage, moment, file);
        if (moment === commit - 1 || moment === commit) await kill(storage, 6);
        const { state, latest, log } = await bootAndLook(storage);
        const where = moments[moment]?.step ?? 'the end';
        expect(state, where).toEqual(moment < commit ? WHOLE_1 : WHOLE_2);
        if (moment <= opened! || moment > closed!) continue;
        const result = moment < commit ? 'rolled back. suite 1.0.0' : 'finished. suite 2.0.0';
        const recovery = `The update of suite from 1.0.0 to 2.0.0 was cut short, and has been ${result} is installed, whole.`;
        expect(latest, where).toMatchObject({ recovery, outcome: moment < commit ? 'interrupted' : 'succeeded' });
        expect(log, where).toContain(recovery);
      }
    }
    await Promise.all([work(), work()]);
  },
);
