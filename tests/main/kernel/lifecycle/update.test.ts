import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it, vi } from 'vitest';
import { bundleJar, delivered, providerOf, startFramework, temporaryFolder } from '../../../support/framework';

const provider = (version: number) =>
  bundleJar(
    `provider@${version}`,
    { 'Export-Package': `api;version=${version}` },
    { 'api/index.js': `export const n = ${version};`, 'api/late.js': `export const n = ${version};` },
  );

async function wired(properties = {}) {
  const f = await startFramework(properties);
  const lib = await f.context.installBundle('provider', provider(1));
  const consumer = await f.installCode(
    'consumer',
    'import { n } from "api"; export const start = () => console.log(n);',
    { 'Import-Package': 'api' },
  );
  await lib.start();
  await consumer.start();
  return { f, lib, consumer };
}

describe('update', () => {
  it('restarts the bundle, and leaves its users on the old revision until a refresh', async () => {
    const { f, lib, consumer } = await wired({ 'org.osgi.framework.storage': temporaryFolder() });
    const [events, before, oldWiring] = [f.recordEvents(), lib.getLastModified(), lib.adapt('BundleWiring')!];
    await lib.update(provider(2));
    expect(events.splice(0).join()).toBe(
      'STOPPING,STOPPED,UNRESOLVED,UPDATED,RESOLVED,STARTING,STARTED'.replace(/\w+/g, '$& provider'),
    );
    expect(lib.getLastModified()).toBeGreaterThan(before);
    expect(providerOf(consumer, 'api')).toBe('provider 1.0.0');
    expect(consumer.getResource('api/late.js')!.text()).toContain('n = 1');
    expect(f.wiring.getRemovalPendingBundles()).toEqual([lib]);
    expect(lib.adapt('BundleRevisions').map(({ version }) => version.major)).toEqual([2, 1]);
    expect([oldWiring.isCurrent(), oldWiring.isInUse()]).toEqual([false, true]);

    const refreshed = vi.fn();
    f.context.addFrameworkListener(({ type }) => refreshed(type));
    await f.wiring.refreshBundles();
    await delivered();
    expect(events.filter((event) => /^(STOPPED|STARTED|UNRESOLVED)/.test(event))).toEqual([
      'STOPPED consumer',
      'STOPPED provider',
      'UNRESOLVED provider',
      'UNRESOLVED consumer',
      'STARTED provider',
      'STARTED consumer',
    ]);
    expect([f.logs, refreshed.mock.calls]).toEqual([['1', '2'], [['PACKAGES_REFRESHED']]]);
    expect([f.wiring.getRemovalPendingBundles(), oldWiring.isInUse(), oldWiring.getProvidedWires()]).toEqual([
      [],
      false,
      [],
    ]);
  });

  it.each([
    ['a damaged file', provider(2).slice(0, 50), 'READ_ERROR'],
    ['a bad manifest', bundleJar('provider@x'), 'MANIFEST_ERROR'],
    ["another bundle's identity", bundleJar('consumer'), 'DUPLICATE_BUNDLE_ERROR'],
  ])('does not interrupt the bundle for %s', async (_, bytes, type) => {
    const { f, lib } = await wired();
    const events = f.recordEvents();
    await expect(lib.update(bytes)).rejects.toMatchObject({ type });
    expect([events, lib.getState(), String(lib.getVersion())]).toEqual([[], 'ACTIVE', '1.0.0']);
  });

  it('frees the old name and takes the new one, until the bundle is uninstalled', async () => {
    const f = await startFramework();
    const bundle = await f.context.installBundle('first', bundleJar('old'));
    await bundle.update(bundleJar('new'));
    await f.install('old');
    await expect(f.install('new')).rejects.toMatchObject({ type: 'DUPLICATE_BUNDLE_ERROR' });
    await bundle.uninstall();
    expect((await f.install('new')).getSymbolicName()).toBe('new');
  });

  it('stands when the new version fails to start, which is an event', async () => {
    const { f, lib } = await wired();
    await lib.update(bundleJar('provider@2', { 'Import-Package': 'absent' }));
    await delivered();
    expect([lib.getState(), f.errors.map(({ error }) => (error as { type: string }).type)]).toEqual([
      'INSTALLED',
      ['RESOLVE_ERROR'],
    ]);
  });

  it('prefers Bundle-UpdateLocation', async () => {
    const f = await startFramework();
    const path = join(temporaryFolder(), 'next.jar');
    writeFileSync(path, bundleJar('a@2'));
    const bundle = await f.install('a', { 'Bundle-UpdateLocation': pathToFileURL(path).href });
    await bundle.update();
    expect([String(bundle.getVersion()), bundle.getLocation()]).toEqual(['2.0.0', 'test:a']);
  });

  it('drops an unused revision at once, and keeps the data area', async () => {
    const f = await startFramework();
    const lib = await f.context.installBundle('provider', provider(1));
    await lib.loadModule('api');
    writeFileSync(lib.getDataFile('kept')!, '');
    await lib.update(provider(2));
    expect([f.wiring.getRemovalPendingBundles(), f.kernel.spaces.size, existsSync(lib.getDataFile('kept')!)]).toEqual([
      [],
      0,
      true,
    ]);
  });
});

describe('uninstall', () => {
  it('keeps exports for their users until a refresh, and offers them to no one new', async () => {
    const { f, lib, consumer } = await wired();
    const events = f.recordEvents();
    await lib.uninstall();
    expect(events).toEqual(['STOPPING provider', 'STOPPED provider', 'UNRESOLVED provider', 'UNINSTALLED provider']);
    expect([consumer.getState(), consumer.getResource('api/late.js')?.path]).toEqual(['ACTIVE', 'api/late.js']);
    expect(await f.wiring.resolveBundles([await f.install('newcomer', { 'Import-Package': 'api' })])).toBe(false);
    expect(f.wiring.getDependencyClosure([lib])).toEqual([lib, consumer]);

    await f.wiring.refreshBundles();
    expect(consumer.getState()).toBe('INSTALLED');
    await f.context.installBundle('again', provider(2));
    await f.wiring.resolveBundles();
    expect([consumer.getState(), f.logs]).toEqual(['ACTIVE', ['1', '2']]);
  });

  it('removes the data area, and leaves only what OSGi says stays readable', async () => {
    const f = await startFramework();
    const bundle = await f.install(
      'a',
      { 'Bundle-Name': '%name' },
      { 'OSGI-INF/l10n/bundle.properties': 'name=Plain' },
    );
    const data = bundle.getDataFile()!;
    await bundle.uninstall();
    expect(existsSync(data)).toBe(false);
    expect([bundle.getState(), bundle.getLocation(), bundle.getSymbolicName(), String(bundle.getVersion())]).toEqual([
      'UNINSTALLED',
      'test:a',
      'a',
      '1.0.0',
    ]);
    expect([bundle.getHeaders().get('bundle-name'), bundle.getHeaders('').get('Bundle-Name')]).toEqual([
      'Plain',
      '%name',
    ]);
    const calls = [
      () => bundle.start(),
      () => bundle.stop(),
      () => bundle.update(bundleJar('a')),
      () => bundle.uninstall(),
      () => bundle.getEntry('/'),
      () => bundle.getEntryPaths('/'),
      () => bundle.findEntries('/'),
      () => bundle.getResource('x'),
      () => bundle.loadModule('x'),
      () => bundle.getDataFile(),
      () => bundle.getRegisteredServices(),
      () => bundle.getServicesInUse(),
    ];
    for (const call of calls)
      await expect((async () => call())()).rejects.toMatchObject({ name: 'IllegalStateException' });
  });

  it('goes through although the activator fails to stop', async () => {
    const f = await startFramework();
    const bundle = await f.installWith('a', { stop: () => Promise.reject(new Error('boom')) });
    await bundle.start();
    await bundle.uninstall();
    await delivered();
    expect([bundle.getState(), f.errors.length]).toEqual(['UNINSTALLED', 1]);
  });
});

describe('refresh', () => {
  it('detaches an uninstalled fragment from its host', async () => {
    const f = await startFramework();
    const host = await f.install('host');
    const fragment = await f.install('fragment', { 'Fragment-Host': 'host' }, { extra: 'x' });
    await host.start();
    await fragment.uninstall();
    expect(host.getResource('extra')?.text()).toBe('x');
    await f.wiring.refreshBundles();
    expect([host.getResource('extra'), host.getState()]).toEqual([undefined, 'ACTIVE']);
  });

  it('removes an extension from the system bundle without touching bundles that do not use it', async () => {
    const f = await startFramework();
    const extension = await f.install('extension', { 'Fragment-Host': 'system.bundle', 'Export-Package': 'extra' });
    const [user, other] = [
      await f.install('user', { 'Import-Package': 'extra' }),
      await f.install('other', { 'Import-Package': 'mortise' }),
    ];
    await Promise.all([user.start(), other.start()]);
    await extension.uninstall();
    const events = f.recordEvents();
    await f.wiring.refreshBundles();
    expect([user.getState(), events.filter((event) => event.endsWith('other'))]).toEqual(['INSTALLED', []]);
    expect(f.wiring.getRemovalPendingBundles()).toEqual([]);
  });

  it('honours a stop or a start that comes while it runs, and outlasts a listener that keeps a bundle alive', async () => {
    const { f, lib, consumer } = await wired();
    f.context.addBundleListener(
      ({ type, bundle }) => type === 'STOPPED' && bundle === consumer && Promise.all([consumer.start(), lib.stop()]),
    );
    await f.wiring.refreshBundles([lib]);
    await delivered();
    expect([lib.getState(), consumer.getState(), f.errors]).toEqual(['RESOLVED', 'ACTIVE', []]);
  });
});

describe('over a restart', () => {
  it('keeps bundles, ids, started state and wires, although a fresh resolve would wire otherwise', async () => {
    const storage = { 'org.osgi.framework.storage': temporaryFolder() };
    const { f } = await wired(storage);
    await f.context.installBundle('newer', provider(2));
    await f.stop();

    const g = await startFramework(storage);
    expect(
      g.context
        .getBundles()
        .slice(1)
        .map((bundle) => `${bundle} ${bundle.getState()}`),
    ).toEqual(['provider 1.0.0 [1] ACTIVE', 'consumer 1.0.0 [2] ACTIVE', 'provider 2.0.0 [3] INSTALLED']);
    expect(g.logs).toEqual(['1']);
  });

  it('completes a pending refresh', async () => {
    const { f, lib, consumer } = await wired({ 'org.osgi.framework.storage': temporaryFolder() });
    await lib.update(provider(2));
    await f.stop();
    await f.start();
    expect([providerOf(consumer, 'api'), f.logs]).toEqual(['provider 2.0.0', ['1', '2']]);
  });

  it('drops wires that the system bundle no longer satisfies', async () => {
    const storage = { 'org.osgi.framework.storage': temporaryFolder() };
    const f = await startFramework({ ...storage, 'org.osgi.framework.system.packages.extra': 'extra' });
    await f.install('a', { 'Import-Package': 'extra', 'Export-Package': 'a' });
    await f.install('b', { 'Import-Package': 'a' });
    expect(await f.wiring.resolveBundles()).toBe(true);
    await f.stop();
    const g = await startFramework(storage);
    expect(g.context.getBundles().map((bundle) => bundle.getState())).toEqual(['ACTIVE', 'INSTALLED', 'INSTALLED']);
  });
});
