import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { RegionFilter, URLStreamHandlerService } from '../../../../src';
import { manifest, writeFolder } from '../../../support/archives';
import { bundleJar, providerOf, temporaryFolder } from '../../../support/framework';
import { BUNDLE, KERNEL, names, ofType, PACKAGE, startRegions } from './world';

it('wires along a path whose every filter agrees, and says what hides a provider', async () => {
  const { put, connect } = await startRegions();
  await put('c', 'lib', { 'Export-Package': 'p', 'Provide-Capability': 'acme.tool' });
  const app = await put('a', 'app', { 'Import-Package': 'p', 'Require-Capability': 'acme.tool;resolution:=optional' });
  await expect(app.start()).rejects.toThrow('hidden by region "c", to which no edge leads from "a"');
  connect('a', 'b');
  connect('b', 'c', { [PACKAGE]: [`(${PACKAGE}=q)`] });
  await expect(app.start()).rejects.toThrow('hidden by the filter from region "b" to "c"');
  connect('b', 'c', { [PACKAGE]: [`(${PACKAGE}=p)`] });
  await app.start();
  expect(providerOf(app, 'p')).toBe('lib 1.0.0');
  expect(app.adapt('BundleWiring')!.getRequiredWires('acme.tool')).toEqual([]);
});

it('hides bundles, services and their events, as far as each namespace says', async () => {
  const { f, contextIn, connect } = await startRegions();
  const viewer = await contextIn('a', 'viewer');
  const provider = await contextIn('b', 'provider');
  const heard: string[] = [];
  viewer.addServiceListener(({ type }) => heard.push(type), '(objectClass=S)');
  viewer.addBundleListener(({ type }) => heard.push(type), { synchronous: true });
  const registration = provider.registerService('S', {}, { grade: 1 });
  const seen = () => [names(viewer.getBundles()).join(), viewer.getServiceReferences('S').length];
  expect(seen()).toEqual(['viewer', 0]);
  expect(names(f.context.getBundles())).toContain('provider');

  connect('a', 'b', { 'osgi.service': ['(GRADE>=2)'] });
  expect(seen()).toEqual(['viewer', 0]);
  registration.setProperties({ grade: 2 });
  expect(seen()).toEqual(['viewer', 1]);
  connect('a', 'b', { [BUNDLE]: ['(&(bundle-symbolic-name=provider)(bundle-version>=1)(id=2))'] });
  expect(seen()).toEqual(['viewer,provider', 1]);
  expect(names(provider.getBundles())).toEqual(['provider']);
  const lifecycle = RegionFilter.VISIBLE_BUNDLE_LIFECYCLE_NAMESPACE;
  connect('a', 'b', { [lifecycle]: ['(id=2)'] });
  expect(seen()).toEqual(['viewer', 0]);
  await (await contextIn('b', 'unheard')).getBundle().uninstall();
  connect('a', 'b', { [lifecycle]: [`(${lifecycle}=provider)`] });
  expect(seen()).toEqual(['viewer,provider', 0]);
  await provider.getBundle().uninstall();
  expect(heard).toEqual(['MODIFIED', 'STOPPING', 'STOPPED', 'UNRESOLVED', 'UNINSTALLED']);
  expect(f.errors).toEqual([]);
});

it('judges an updated bundle by its new version', async () => {
  const { contextIn, put, connect } = await startRegions();
  const viewer = await contextIn('a', 'viewer');
  const lib = await put('b', 'lib');
  connect('a', 'b', { [BUNDLE]: ['(bundle-version<=1)'] });
  expect(names(viewer.getBundles())).toEqual(['viewer', 'lib']);
  await lib.update(bundleJar('lib@2'));
  expect(names(viewer.getBundles())).toEqual(['viewer']);
});

it('leaves a bundle without a region blind, unseen and unresolved', async () => {
  const { f, region } = await startRegions();
  const [lost, other] = [await f.contextOf('lost'), await f.contextOf('other')];
  const idle = await f.install('idle');
  lost.registerService('S', {});
  for (const bundle of [lost.getBundle(), idle]) region(KERNEL).removeBundle(bundle);
  expect([lost.getBundles(), lost.getServiceReferences(), other.getServiceReferences('S')]).toEqual([[], [], []]);
  expect(names(other.getBundles()).slice(1)).toEqual(['other']);
  await expect(idle.start()).rejects.toThrow('has no region');
});

it("puts a new bundle in the installing region, else the default, else the installer's, before anyone hears", async () => {
  const { f, digraph, region, contextIn } = await startRegions();
  const installer = await contextIn('own', 'installer');
  const arrivals: string[] = [];
  const installs: Promise<unknown>[] = [];
  f.context.addBundleListener(
    ({ bundle }) => {
      arrivals.push(`${bundle.getLocation()} ${digraph().getRegion(bundle)}`);
      if (bundle.getSymbolicName() === 'fast') installs.push(f.install('echo'));
    },
    { synchronous: true },
  );
  await installer.installBundle('first', bundleJar('first'));
  digraph().setDefaultRegion(region('default'));
  await installer.installBundle('second', bundleJar('second'));

  const download = Promise.withResolvers<Uint8Array>();
  f.context.registerService(
    URLStreamHandlerService,
    { open: () => download.promise },
    { 'url.handler.protocol': 'mvn' },
  );
  installs.push(region('a').installBundle('mvn:slow'), region('b').installBundle('mvn:slow'));
  const doomed = region('c').installBundle('mvn:slow');
  await region('d').installBundleAtLocation('fast', bundleJar('fast'));
  await installs[2];
  digraph().removeRegion(region('c'));
  download.resolve(bundleJar('slow'));
  await Promise.all([...installs, expect(doomed).rejects.toThrow('has been removed')]);
  expect(arrivals).toEqual([
    'first own',
    'second default',
    'fast d',
    'test:echo default',
    'mvn:slow#a a',
    'mvn:slow#b b',
  ]);
  await expect(region('a').installBundleAtLocation('fast')).rejects.toMatchObject(ofType('INVALID_OPERATION'));
  await expect(installer.installBundle('fast')).rejects.toMatchObject(ofType('REJECTED_BY_HOOK'));
});

it('installs files, folders and references into a region, and updates them from there', async () => {
  const { region } = await startRegions();
  const folder = temporaryFolder();
  const file = join(folder, 'a#1.jar');
  writeFileSync(file, bundleJar('a'));
  const unpacked = writeFolder(join(folder, 'b'), { 'META-INF/MANIFEST.MF': manifest({ 'Bundle-SymbolicName': 'b' }) });
  const [fileUrl, folderUrl] = [pathToFileURL(file).href, pathToFileURL(unpacked).href];
  const cases = [
    [file, fileUrl],
    [folderUrl, folderUrl],
    [`reference:${folderUrl}`],
    [`reference:${file}`, `reference:${fileUrl}`],
  ];
  for (const [index, [given, url = given]] of cases.entries()) {
    const bundle = await region(`r/${index}`).installBundle(given);
    expect(bundle.getLocation()).toBe(`${url}#r/${index}`);
    expect(await region(`r/${index}`).installBundle(given)).toBe(bundle);
    await bundle.update();
  }
});

it('lets twins live where neither region could see the other', async () => {
  const { region, put, connect } = await startRegions();
  const duplicate = ofType('DUPLICATE_BUNDLE_ERROR');
  await put('a', 'lib');
  await put('b', 'lib');
  connect('c', 'a');
  connect('a', 'd');
  connect('e', 'a', { [BUNDLE]: ['(bundle-symbolic-name=other)'] });
  await put('e', 'lib');
  for (const name of 'acd')
    await expect(region(name).installBundle('again', bundleJar('lib'))).rejects.toMatchObject(duplicate);
  await expect((await put('c', 'lib@2')).update(bundleJar('lib'))).rejects.toMatchObject(duplicate);
  await (await put('f', 'lib@2')).update(bundleJar('lib'));
  connect('a', 'b');
});

it('keeps singletons and fragments to the regions that see them', async () => {
  const { f, put, connect } = await startRegions();
  const singleton = { 'Bundle-SymbolicName': 'host;singleton:=true' };
  const hosts = [await put('a', 'host@1', singleton), await put('b', 'host@2', singleton)];
  const fragment = await put('b', 'part', { 'Fragment-Host': 'host' });
  expect(await f.wiring.resolveBundles()).toBe(true);
  expect(
    fragment
      .adapt('BundleWiring')!
      .getRequiredWires()
      .map(({ provider }) => provider.bundle.getBundleId()),
  ).toEqual([hosts[1].getBundleId()]);
  connect('c', 'a');
  await expect((await put('c', 'host@3', singleton)).start()).rejects.toThrow('singleton');
});
