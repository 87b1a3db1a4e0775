import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { describe, expect, it, vi } from 'vitest';
import { createFramework } from '../../../../src';
import { bundleJar, delivered, startFramework, temporaryFolder } from '../../../support/framework';

describe('createFramework', () => {
  it('goes from INSTALLED through STARTING and ACTIVE to RESOLVED, and can start again', async () => {
    const framework = createFramework();
    expect([
      framework.getState(),
      framework.getBundleContext(),
      framework.getBundleId(),
      framework.getLocation(),
    ]).toEqual(['INSTALLED', undefined, 0, 'System Bundle']);
    expect(framework.getHeaders().get('Bundle-SymbolicName')).toContain(framework.getSymbolicName());
    expect((await framework.waitForStop()).type).toBe('STOPPED');

    await framework.init();
    const context = framework.getBundleContext()!;
    await framework.init();
    const bundle = await context.installBundle('a', bundleJar('a', { 'Require-Bundle': 'system.bundle' }));
    await bundle.start();
    expect([framework.getState(), framework.getBundleContext() === context, bundle.getState()]).toEqual([
      'STARTING',
      true,
      'INSTALLED',
    ]);

    const heard = vi.fn();
    const uuid = context.getProperty('org.osgi.framework.uuid');
    context.addFrameworkListener(({ type }) => heard(type));
    await framework.start();
    await delivered();
    expect([framework.getState(), bundle.getState(), heard.mock.calls]).toEqual(['ACTIVE', 'ACTIVE', [['STARTED']]]);

    const stopping = framework.stop();
    expect(framework.getState()).toBe('STOPPING');
    await stopping;
    expect(await framework.waitForStop()).toEqual({ type: 'STOPPED', bundle: framework });
    expect([framework.getState(), bundle.getState(), framework.getBundleContext()]).toEqual([
      'RESOLVED',
      'RESOLVED',
      undefined,
    ]);
    expect(() => context.getBundles()).toThrow('no longer valid');
    await expect(bundle.start()).rejects.toThrow('not running');

    await framework.start();
    expect(bundle.getState()).toBe('ACTIVE');
    expect(framework.getBundleContext()!.getProperty('org.osgi.framework.uuid')).not.toBe(uuid);
    await framework.stop();
    await framework.waitForStop();
  });

  it('restarts on update, closing the stream unread', async () => {
    const f = await startFramework();
    const bundle = await f.installCode(
      'a',
      'export const start = () => console.log("up"), stop = () => console.log("down");',
    );
    await bundle.start();
    const stream = Readable.from([]);
    await f.framework.update(stream);
    expect([(await f.framework.waitForStop()).type, stream.destroyed]).toEqual(['STOPPED_UPDATE', true]);
    await vi.waitFor(() => expect(f.framework.getState()).toBe('ACTIVE'));
    expect(f.logs).toEqual(['up', 'down', 'up']);
  });

  it('times a wait out, refuses a negative one, and cannot be uninstalled', async () => {
    const { framework } = await startFramework();
    expect((await framework.waitForStop(1)).type).toBe('WAIT_TIMEDOUT');
    await expect(framework.waitForStop(-1)).rejects.toMatchObject({ name: 'IllegalArgumentException' });
    await expect(framework.uninstall()).rejects.toMatchObject({ name: 'BundleException' });
  });

  it('gives ERROR as the reason if the storage fails to close', async () => {
    const f = await startFramework();
    const { store } = f.kernel;
    const close = store.close.bind(store);
    store.close = () => {
      close();
      throw new Error('disk gone');
    };
    expect(await f.stop()).toMatchObject({ type: 'ERROR', error: { message: 'disk gone' } });
  });

  it('can be stopped by a bundle, even from its activator', async () => {
    const f = await startFramework();
    const bundle = await f.installWith('a', { start: (context) => context.getBundle(0)!.stop() });
    await bundle.start();
    expect((await f.framework.waitForStop()).type).toBe('STOPPED');
  });

  it('stops without waiting out an activator that is still starting', async () => {
    const f = await startFramework({ 'mortise.activator.timeout': '900000' });
    const entered = Promise.withResolvers<true>();
    const bundle = await f.installWith('a', { start: () => new Promise(() => entered.resolve(true)) });
    const start = bundle.start().catch((error: Error) => error.message);
    await entered.promise;
    await f.stop();
    expect(await start).toContain('the framework is stopping');
  });

  it('boots past an activator that hangs and one that throws, naming both', async () => {
    const f = await startFramework({ 'mortise.activator.timeout': '1500' });
    await f.stop();
    await f.framework.init();
    const bundles = [
      await f.installCode('hangs', 'export const start = () => new Promise(() => {});'),
      await f.installCode('throws', 'export function start() { throw new Error("boom"); }'),
      await f.installCode('fine', 'export const start = (context) => console.log(context.getBundle(1).getState());'),
    ];
    for (const bundle of bundles) await bundle.start();
    await f.start();
    await vi.waitFor(() =>
      expect(f.errors.map(({ bundle }) => bundle.getSymbolicName()).sort()).toEqual(['hangs', 'throws']),
    );
    expect(bundles.map((bundle) => bundle.getState())).toEqual(['RESOLVED', 'RESOLVED', 'ACTIVE']);
    expect(f.logs).toEqual(['STARTING']);
  });

  it('cleans the storage on the first init only, and nothing in it that is not its own', async () => {
    const folder = temporaryFolder();
    const first = await startFramework({ 'org.osgi.framework.storage': folder });
    const data = (await first.install('old')).getDataFile()!;
    await first.stop();
    writeFileSync(join(folder, 'notes.txt'), '');

    const f = await startFramework({
      'org.osgi.framework.storage': folder,
      'org.osgi.framework.storage.clean': 'onFirstInit',
    });
    expect([f.context.getBundles().length, existsSync(data), existsSync(join(folder, 'notes.txt'))]).toEqual([
      1,
      false,
      true,
    ]);
    await f.install('new');
    await f.stop();
    await f.start();
    expect(f.context.getBundles()).toHaveLength(2);
  });

  it('keeps two frameworks apart', async () => {
    const [f, g] = [await startFramework({ colour: 'red' }), await startFramework()];
    const reference = f.context.registerService('s', {}).getReference();
    expect([
      f.context.getProperty('colour'),
      g.context.getProperty('colour'),
      g.context.getProperty('constructor'),
    ]).toEqual(['red', undefined, undefined]);
    expect(g.context.getServiceReferences('s')).toEqual([]);
    expect(() => g.context.getService(reference)).toThrow('not a service reference of this framework');
    await expect(async () => g.wiring.resolveBundles([await f.install('a')])).rejects.toThrow(
      'not a bundle of this framework',
    );
  });

  it('confines data files to the data area', async () => {
    const f = await startFramework();
    const bundle = await f.install('a');
    expect(bundle.getDataFile('/x/../y')).toBe(join(bundle.getDataFile()!, 'y'));
    expect(() => bundle.getDataFile('../2/y')).toThrow('leads out');
    expect((await f.install('f', { 'Fragment-Host': 'a' })).getDataFile('y')).toBeUndefined();
  });
});

describe('start levels', () => {
  async function levelled(levels: Record<string, number>, properties = {}) {
    const f = await startFramework(properties);
    for (const [name, level] of Object.entries(levels)) {
      const bundle = await f.install(name);
      await bundle.adapt('BundleStartLevel').setStartLevel(level);
      await bundle.start();
    }
    const events = f.recordEvents();
    const changes = () => events.splice(0).filter((event) => /^(STARTED|STOPPED)/.test(event));
    return { f, changes, control: f.framework.adapt('FrameworkStartLevel')! };
  }

  it('starts by level and id, stops in reverse, and skips empty levels', async () => {
    const { f, changes, control } = await levelled({ c: 2_000_000_000, a: 2, b: 2 });
    const heard = vi.fn();
    f.context.addFrameworkListener(({ type }) => heard(type));
    await control.setStartLevel(2 ** 31 - 1);
    expect(changes()).toEqual(['STARTED a', 'STARTED b', 'STARTED c']);
    await control.setStartLevel(1);
    await delivered();
    expect(changes()).toEqual(['STOPPED c', 'STOPPED b', 'STOPPED a']);
    expect([control.getStartLevel(), heard.mock.calls.flat()]).toEqual([
      1,
      ['STARTLEVEL_CHANGED', 'STARTLEVEL_CHANGED'],
    ]);
    expect(f.context.getBundle(2)!.adapt('BundleStartLevel').isPersistentlyStarted()).toBe(true);
  });

  it('follows a bundle that moves, and refuses a transient start above the level', async () => {
    const { f, changes } = await levelled({ a: 1 });
    const bundle = f.context.getBundle(1)!;
    await bundle.adapt('BundleStartLevel').setStartLevel(5);
    await expect(bundle.start({ transient: true })).rejects.toMatchObject({ type: 'START_TRANSIENT_ERROR' });
    await bundle.adapt('BundleStartLevel').setStartLevel(1);
    expect(changes()).toEqual(['STOPPED a', 'STARTED a']);
  });

  it('keeps levels over a restart, and boots to the beginning level', async () => {
    const { f, control } = await levelled(
      { a: 3, b: 4 },
      { 'org.osgi.framework.storage': temporaryFolder(), 'org.osgi.framework.startlevel.beginning': '3' },
    );
    control.setInitialBundleStartLevel(7);
    await f.stop();
    await f.start();
    await f.install('c');
    expect(
      f.context
        .getBundles()
        .map((bundle) => `${bundle.adapt('BundleStartLevel').getStartLevel()} ${bundle.getState()}`),
    ).toEqual(['0 ACTIVE', '3 ACTIVE', '4 INSTALLED', '7 INSTALLED']);
  });

  it('refuses level 0, and a level for the system bundle', async () => {
    const { f, control } = await levelled({});
    await expect(control.setStartLevel(0)).rejects.toThrow('0 is not a start level');
    await expect(f.framework.adapt('BundleStartLevel').setStartLevel(2)).rejects.toThrow('always 0');
    expect((await f.install('a')).adapt('FrameworkStartLevel')).toBeUndefined();
  });
});
