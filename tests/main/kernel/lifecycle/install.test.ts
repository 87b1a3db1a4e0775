import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { describe, expect, it, onTestFinished } from 'vitest';
import { BundleCollisionHook, BundleFindHook, BundleInstallHook, URLStreamHandlerService } from '../../../../src';
import { jar, manifest, tgz, writeFolder, zip } from '../../../support/archives';
import { bundleJar, startFramework, temporaryFolder } from '../../../support/framework';

describe('installBundle', () => {
  it('gives a new id, the state INSTALLED, and an event that names the origin', async () => {
    const f = await startFramework();
    const installer = await f.contextOf('installer');
    const seen: string[] = [];
    f.context.addBundleListener((e) => seen.push(`${e.type} ${e.bundle} by ${e.origin}`), { synchronous: true });
    const bundle = await installer.installBundle('somewhere', bundleJar('a@1.2'));
    expect([bundle.getBundleId(), bundle.getState(), bundle.getLocation()]).toEqual([2, 'INSTALLED', 'somewhere']);
    expect(seen).toEqual(['INSTALLED a 1.2.0 [2] by installer 1.0.0 [1]']);
    expect(f.context.getBundle('somewhere')).toBe(bundle);
  });

  it('returns the same bundle for the same location, also to callers that overlap', async () => {
    const f = await startFramework();
    const events = f.recordEvents();
    const [first, second] = await Promise.all([f.install('a'), f.install('a')]);
    expect(second).toBe(first);
    expect(await f.context.installBundle('test:a', bundleJar('other'))).toBe(first);
    expect(events).toEqual(['INSTALLED a']);
  });

  it.each([
    ['success', 'new', bundleJar('b')],
    ['a known location', 'test:a', bundleJar('b')],
    ['a duplicate', 'new', bundleJar('a')],
    ['garbage', 'new', new Uint8Array([1, 2, 3])],
    ['no location', '', bundleJar('b')],
  ])('closes the stream after %s', async (_, location, bytes) => {
    const f = await startFramework();
    await f.install('a');
    const stream = Readable.from([bytes]);
    await f.context.installBundle(location, stream).catch(() => undefined);
    expect(stream.destroyed).toBe(true);
  });

  it('closes the stream of a context that is no longer valid', async () => {
    const f = await startFramework();
    const context = await f.contextOf('a');
    await context.getBundle().stop();
    const stream = Readable.from([bundleJar('b')]);
    await expect(context.installBundle('b', stream)).rejects.toMatchObject({ name: 'IllegalStateException' });
    expect(stream.destroyed).toBe(true);
  });

  it.each([
    ['a truncated archive', bundleJar('b').slice(0, 90), 'READ_ERROR', /b\.jar/],
    [
      'a JAR that is no bundle',
      zip({ 'META-INF/MANIFEST.MF': 'Manifest-Version: 1.0\n' }),
      'MANIFEST_ERROR',
      /b\.jar is not an OSGi bundle/,
    ],
    ['a bad version', bundleJar('b@1.0-beta'), 'MANIFEST_ERROR', /b\.jar: Bundle-Version: "1\.0-beta"/],
    ['a missing name', jar({}), 'MANIFEST_ERROR', /b\.jar: Bundle-SymbolicName/],
    ['a duplicate', bundleJar('a'), 'DUPLICATE_BUNDLE_ERROR', /a 1\.0\.0 is installed already, as bundle 1/],
  ])('refuses %s with a remedy, and leaves nothing behind', async (_, bytes, type, message) => {
    const f = await startFramework({ 'org.osgi.framework.storage': temporaryFolder() });
    await f.install('a');
    const events = f.recordEvents();
    await expect(f.context.installBundle('dir/b.jar', bytes)).rejects.toMatchObject({
      type,
      message: expect.stringMatching(message),
      remedy: expect.any(String),
    });
    expect(events).toEqual([]);
    expect(f.kernel.store.loadBundles().map(({ id }) => id)).toEqual([1]);
    expect((await f.install('c')).getBundleId()).toBe(2);
  });

  it('reports a stream that breaks as READ_ERROR', async () => {
    const f = await startFramework();
    async function* broken() {
      yield bundleJar('a').slice(0, 10);
      throw new Error('cable cut');
    }
    await expect(f.context.installBundle('a', broken())).rejects.toMatchObject({ type: 'READ_ERROR' });
  });

  it('never gives an id twice, even over a restart', async () => {
    const storage = { 'org.osgi.framework.storage': temporaryFolder() };
    const f = await startFramework(storage);
    await (await f.install('a')).uninstall();
    await f.stop();
    expect((await (await startFramework(storage)).install('a')).getBundleId()).toBe(2);
  });

  it('takes an npm package', async () => {
    const f = await startFramework();
    const bundle = await f.context.installBundle(
      'x.tgz',
      tgz({ name: 'x', version: '1.2.3' }, { 'index.js': 'exports.n = 7;' }),
    );
    expect(`${bundle.getSymbolicName()} ${bundle.getVersion()}`).toBe('x 1.2.3');
    expect((await bundle.loadModule('x')).n).toBe(7);
  });
});

describe('locations', () => {
  const folderBundle = (name: string) =>
    writeFolder(join(temporaryFolder(), 'a b#ü'), {
      'META-INF/MANIFEST.MF': manifest({ 'Bundle-SymbolicName': name }),
      'note.txt': 'old',
    });

  it('copies a file: folder, and reads a reference: folder in place', async () => {
    const f = await startFramework();
    const [copied, referenced] = [folderBundle('copied'), folderBundle('referenced')];
    const a = await f.context.installBundle(`${pathToFileURL(copied)}#region`);
    const b = await f.context.installBundle(`reference:${pathToFileURL(referenced)}#region`);
    for (const folder of [copied, referenced]) writeFileSync(join(folder, 'note.txt'), 'new');
    expect([a, b].map((bundle) => bundle.getEntry('note.txt')!.text())).toEqual(['old', 'new']);
  });

  it('boots with a reference: bundle whose folder has gone, and can uninstall it', async () => {
    const f = await startFramework({ 'org.osgi.framework.storage': temporaryFolder() });
    const folder = folderBundle('a');
    const bundle = await f.context.installBundle(`reference:${pathToFileURL(folder)}`);
    await f.stop();
    rmSync(folder, { recursive: true });
    await f.start();
    await bundle.uninstall();
    expect(f.context.getBundles()).toEqual([f.framework]);
  });

  it('takes a plain path, and names one that is missing', async () => {
    const f = await startFramework();
    const path = join(temporaryFolder(), 'a#1.jar');
    await expect(f.context.installBundle(path)).rejects.toMatchObject({
      type: 'READ_ERROR',
      message: expect.stringContaining('a#1.jar'),
    });
    writeFileSync(path, bundleJar('a'));
    expect((await f.context.installBundle(path)).getSymbolicName()).toBe('a');
    expect(existsSync(path)).toBe(true);
  });

  it('downloads over http, follows redirects, and updates from the same place', async () => {
    const f = await startFramework();
    let version = '1';
    const server = createServer((request, response) => {
      if (request.url === '/moved') response.writeHead(302, { location: '/a.jar' }).end();
      else if (request.url === '/a.jar') response.end(bundleJar(`a@${version}`));
      else response.writeHead(404).end();
    });
    await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
    onTestFinished(() => void server.close().closeAllConnections());
    const base = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

    const bundle = await f.context.installBundle(`${base}/moved#region`);
    version = '2';
    await bundle.update();
    expect(String(bundle.getVersion())).toBe('2.0.0');
    await expect(f.context.installBundle(`${base}/none`)).rejects.toMatchObject({
      type: 'READ_ERROR',
      message: expect.stringContaining('404'),
    });
  });

  it('uses the best URL handler service, for as long as it is there', async () => {
    const f = await startFramework();
    const asked: string[] = [];
    const handler = (version: string) => ({
      open: async (url: string) => (asked.push(url), bundleJar(`${url.slice(4)}@${version}`)),
    });
    f.context.registerService(URLStreamHandlerService, handler('1'), { 'url.handler.protocol': 'mvn' });
    const best = f.context.registerService(URLStreamHandlerService, handler('2'), {
      'url.handler.protocol': ['x-y', 'mvn'],
      'service.ranking': 1,
    });
    expect(String(await f.context.installBundle('mvn:a#region'))).toBe('a 2.0.0 [1]');
    best.unregister();
    expect(String(await f.context.installBundle('mvn:b'))).toBe('b 1.0.0 [2]');
    expect(asked).toEqual(['mvn:a', 'mvn:b']);
    await expect(f.context.installBundle('x-y:c')).rejects.toMatchObject({
      type: 'READ_ERROR',
      message: expect.stringContaining('nothing handles x-y:'),
    });
  });
});

describe('bsnversion', () => {
  it.each([
    ['single', false, false],
    ['single', true, false],
    ['managed', false, false],
    ['managed', true, true],
    ['multiple', false, true],
  ])('%s, with a collision hook: %s, takes a twin: %s', async (mode, hooked, accepted) => {
    const f = await startFramework({ 'org.osgi.framework.bsnversion': mode });
    if (hooked) f.context.registerService(BundleCollisionHook, { filterCollisions: (_, __, twins) => twins.clear() });
    await f.install('a');
    expect(
      await f.context.installBundle('twin', bundleJar('a')).then(
        () => true,
        () => false,
      ),
    ).toBe(accepted);
  });

  it('tells the collision hook of the installer, or of the bundle being updated', async () => {
    const f = await startFramework();
    const calls: string[] = [];
    f.context.registerService(BundleCollisionHook, {
      filterCollisions(operation, target, twins) {
        calls.push(`${operation} ${target.getSymbolicName()} ${[...twins].map((twin) => twin.getBundleId())}`);
        twins.clear();
      },
    });
    await f.install('a');
    const b = await f.contextOf('b');
    await b.installBundle('twin', bundleJar('a'));
    const updated = b.getBundle();
    await updated.stop();
    await updated.update(bundleJar('a'));
    expect(calls).toEqual(['INSTALLING b 1', 'UPDATING b 1,3']);
  });

  it('refuses a value that it does not know', async () => {
    await expect(startFramework({ 'org.osgi.framework.bsnversion': 'many' })).rejects.toThrow('bsnversion is "many"');
  });
});

describe('hooks on install', () => {
  it('refuses a location whose bundle a find hook hides from the caller', async () => {
    const f = await startFramework();
    const hidden = await f.install('hidden');
    const viewer = await f.contextOf('viewer');
    f.context.registerService(BundleFindHook, { find: (_, bundles) => void bundles.delete(hidden) });
    await expect(viewer.installBundle('test:hidden')).rejects.toMatchObject({ type: 'REJECTED_BY_HOOK' });
    expect(viewer.getBundle(1)).toBeUndefined();
    expect(viewer.getBundles()).not.toContain(hidden);
    expect(viewer.getBundle('test:hidden')).toBe(hidden);
    expect(await f.context.installBundle('test:hidden')).toBe(hidden);
  });

  it('shows the install hook the origin and a readable candidate that no one else sees', async () => {
    const f = await startFramework();
    const installer = await f.contextOf('installer');
    const events = f.recordEvents();
    const seen: unknown[] = [];
    let start: Promise<unknown> | undefined;
    f.context.registerService(BundleInstallHook, {
      install(origin, candidate) {
        seen.push(
          origin === installer,
          candidate.getEntry('note')!.text(),
          f.context.getBundles().includes(candidate),
          events.length,
        );
        start = candidate.start().catch((error: Error) => error.name);
      },
    });
    await installer.installBundle('a', bundleJar('a', {}, { note: 'hello' }));
    await installer.installBundle('a');
    expect(seen).toEqual([true, 'hello', false, 0]);
    expect(await start).toBe('IllegalStateException');
  });

  it('lets the install hook refuse', async () => {
    const f = await startFramework();
    f.context.registerService(BundleInstallHook, {
      install() {
        throw new Error('not on the list');
      },
    });
    await expect(f.install('a')).rejects.toMatchObject({
      type: 'REJECTED_BY_HOOK',
      message: expect.stringContaining('refused a 1.0.0: not on the list'),
    });
    expect(f.context.getBundles()).toEqual([f.framework]);
    expect(f.kernel.store.loadBundles()).toEqual([]);
  });
});
