import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { unzipSync, Zip, ZipDeflate } from 'fflate';
import { expect, onTestFinished, test } from 'vitest';
import { DeploymentAdminPermission } from '../../../src';
import { readPackage } from '../../../src/main/runtime/deployment/read-package';
import { type Files, zip } from '../../support/archives';
import { bundleJar } from '../../support/framework';
import { as, setPolicy } from '../../support/policy';
import { bundle, dp, missing, resource, withHeaders } from './packages';
import { startSite } from './world';

const fixture = (name: string) => join(import.meta.dirname, '../../fixtures/deployment', name);
const MANIFEST = 'META-INF/MANIFEST.MF';
const FIX = { 'DeploymentPackage-FixPack': '[1,2)' };
const SVG = '<svg xmlns="http://www.w3.org/2000/svg"/>';
const [a, r] = [bundle('a'), resource('r.txt', 'p')];
const manifestLast = () => {
  const { [MANIFEST]: manifest, ...rest } = unzipSync(dp('app', [a]));
  return zip({ ...rest, [MANIFEST]: manifest! });
};

test.each<[string, number, Uint8Array, string]>([
  ['text', 404, Buffer.from('hello'), 'not a JAR'],
  ['nothing', 404, new Uint8Array(), 'empty'],
  ['half an archive', 404, dp('app', [a]).subarray(0, 300), 'truncated'],
  ['a manifest that is not first', 450, manifestLast(), 'the manifest, comes after bundles/a.jar'],
  ['a bundle after a resource', 450, dp('app', [r, a]), 'bundles/a.jar, a bundle, comes after r.txt'],
  ['a late signature', 450, dp('app', [a, { path: 'META-INF/A.SF', data: '' }]), 'a signature'],
  [
    'a late localization',
    450,
    dp('app', [a, { path: 'OSGI-INF/l10n/bundle_de.properties', data: '' }]),
    'localization',
  ],
  ['no manifest', 451, zip({ 'a.txt': '' }), 'has no META-INF/MANIFEST.MF'],
  ['a bundle', 451, bundleJar('a'), 'no DeploymentPackage-SymbolicName'],
  ['no version', 451, dp('app', [], { 'DeploymentPackage-Version': '' }), 'no DeploymentPackage-Version'],
  ['a file without a section', 451, dp('app', [{ path: 'x.txt', data: '' }]), 'no Name section for x.txt'],
  ['a bundle without a version', 451, dp('app', [withHeaders(a, { 'Bundle-Version': '' })]), 'no Bundle-Version'],
  ['a bad name', 452, dp('my app'), 'not a symbolic name'],
  ['a bad version', 452, dp('app@one'), 'DeploymentPackage-Version in the manifest is wrong'],
  ['a bad range', 452, dp('app', [], { 'DeploymentPackage-FixPack': '[1,' }), 'DeploymentPackage-FixPack'],
  ['a bad path', 452, dp('app', [resource('é/x.txt', 'p')]), 'not a valid path'],
  ['a bad boolean', 452, dp('app', [withHeaders(a, { 'DeploymentPackage-Customizer': 'yes' })]), 'neither true nor'],
  ['a missing bundle outside a fix package', 452, dp('app', [missing(a)]), 'not a fix package'],
  ['an absent bundle', 452, dp('app', [{ ...a, data: undefined }]), 'not in the package'],
  ['one bundle twice', 452, dp('app', [a, { ...bundle('a@2'), path: 'b.jar' }]), 'are both the bundle a'],
  [
    'an unmarked absent bundle in a fix package',
    454,
    dp('app', [{ ...a, data: undefined }], FIX),
    'not in the package',
  ],
  ['an absent resource', 455, dp('app', [{ ...r, data: undefined }]), 'lists r.txt'],
  ["another bundle's name", 457, dp('app', [withHeaders(a, { 'Bundle-SymbolicName': 'b' })]), 'says b 1.0.0'],
  ["another bundle's version", 463, dp('app', [withHeaders(a, { 'Bundle-Version': '2' })]), 'says a 2.0.0'],
  ['a bundle that is no archive', 463, dp('app', [{ ...a, data: 'text' }]), 'bundles/a.jar'],
])('refuses %s with code %i', async (_, code, bytes, words) => {
  await expect(readPackage(bytes)).rejects.toMatchObject({ code, message: expect.stringContaining(words) });
});

test("the archive's order counts and not the manifest's, and META-INF needs no sections", async () => {
  const files = unzipSync(dp('app', [a, bundle('b'), { path: 'META-INF/LICENSE', data: '' }, { ...r, headers: {} }]));
  const order = [MANIFEST, 'bundles/b.jar', 'META-INF/LICENSE', 'bundles/a.jar', 'r.txt'];
  const { resources } = await readPackage(zip(Object.fromEntries(order.map((path) => [path, files[path]!]))));
  expect(resources.map(({ path, processor }) => [path, processor])).toEqual([
    ['bundles/b.jar', undefined],
    ['bundles/a.jar', undefined],
    ['r.txt', undefined],
  ]);
});

/** As a stream is written: each entry's sizes follow it, in a data descriptor. */
function streamed(files: Files): Uint8Array {
  const chunks: Uint8Array[] = [];
  const archive = new Zip((_, chunk) => chunks.push(chunk));
  for (const [path, data] of Object.entries(files)) {
    const entry = new ZipDeflate(path);
    archive.add(entry);
    entry.push(Buffer.from(data), true);
  }
  archive.end();
  return Buffer.concat(chunks);
}

test('installs packages as people write them, and says which Java bundles could not be started', async () => {
  const t = await startSite();
  const name = 'com.acme.gateway.example.beacon.scanner.with.a.long.name';
  const lines = (version: string) => [
    'Manifest-Version: 1.0',
    'DeploymentPackage-SymbolicName: GatewayService',
    `DeploymentPackage-Version: ${version}`,
    '',
    `Name: ${name}-1.0.1-SNAPSHOT.jar`,
    `Bundle-SymbolicName: ${name};singleton:=true`,
    'Bundle-Version: 1.0',
  ];
  const java = bundleJar(`${name};singleton:=true`, { 'Bundle-Activator': 'com.acme.Activator' });
  const manifests = [
    lines('1.1').join('\n'),
    `${lines('1.2').join('\r\n')}\r\n`,
    `\ufeff${lines('1.3').join('\r')}\r\r`,
    Buffer.from(`\ufeff${lines('1.4').join('\r\n')}`, 'utf16le'),
  ];
  for (const manifest of manifests) {
    const record = await t.deploy(
      streamed({ 'META-INF/': '', [MANIFEST]: manifest, [`${name}-1.0.1-SNAPSHOT.jar`]: java }),
    );
    expect(record).toMatchObject({ outcome: 'succeeded', warnings: [] });
    expect(record.notStarted).toEqual([{ symbolicName: name, reason: expect.stringContaining('never runs Java') }]);
  }
  expect(await t.packages()).toEqual(['GatewayService 1.4.0']);
  expect(t.bundle(name).getState()).toBe('RESOLVED');
});

test("installs what the JDK's jar has made", async () => {
  const t = await startSite();
  const { text } = await t.sh(`dp install ${JSON.stringify(fixture('jdk.dp'))}`);
  expect(text).toMatch(/^Installed com.acme.metering 1.3.0.\nNot started:\n {2}com.acme.meter: .* never runs Java/);
  expect(await t.states()).toEqual({ 'com.acme.meter.api': 'ACTIVE', 'com.acme.meter': 'RESOLVED' });
  expect(t.admin().getDeploymentPackage('com.acme.metering')!.getDisplayName()).toBe('Meter');
});

test('verifies what jarsigner has signed, and only a trusted signer satisfies a permission', async () => {
  const t = await startSite();
  const signed = readFileSync(fixture('signed.dp'));
  const files = unzipSync(signed);
  for (const changes of [{ 'configurations.json': '{}' }, { 'META-INF/extra.txt': '' }] as Files[])
    await expect(readPackage(zip({ ...files, ...changes }))).rejects.toMatchObject({ code: 456 });

  const [agent, admin] = [await t.byHand('agent'), t.admin()];
  setPolicy(
    t.kernel(),
    `allow { (${new DeploymentAdminPermission('*', '*').type} "(signer=\\\\*, O=ACME, C=US)" "install") }`,
  );
  const install = (bytes: Uint8Array) => as(t.kernel(), agent, () => admin.installDeploymentPackage(bytes));
  expect((await t.plan(signed)).signers).toEqual([{ subject: 'CN=Releases,O=ACME,C=US', trusted: false }]);
  await expect(install(signed)).rejects.toMatchObject({ name: 'SecurityException' });
  await t.sh(`trust add ${JSON.stringify(fixture('acme.pem'))}`);
  await expect(install(readFileSync(fixture('jdk.dp')))).rejects.toMatchObject({ name: 'SecurityException' });
  await install(signed);
  await t.restart();
  expect((await t.sh('dp show com.acme.metering')).text).toContain('Signed by CN=Releases,O=ACME,C=US.');
  expect((await t.plan(dp('com.acme.metering@2'))).warnings).toEqual([
    expect.stringContaining('but the new one has no signer'),
  ]);
});

test('headers are localized and ignore case, also after a restart and a fix package', async () => {
  const t = await startSite({ properties: { 'org.osgi.framework.language': 'de_CH' } });
  const headers = { 'DeploymentPackage-Name': '%name', 'Bundle-Localization': 'l10n/texts', Vendor: '%vendor' };
  const notes = { path: 'notes.txt', headers: { Purpose: '%purpose' }, data: '' };
  const texts = [
    { path: 'l10n/texts.properties', data: 'name=Plant\nvendor=ACME' },
    { path: 'l10n/texts_de.properties', data: 'name=Anlage\npurpose=Notizen' },
  ];
  await t.deploy(dp('app', [...texts, a, notes], headers));
  await t.deploy(dp('app@1.1', [missing(a), missing(notes)], { ...headers, ...FIX }));
  await t.restart();
  const found = t.admin().getDeploymentPackage('app')!;
  expect([found.getDisplayName(), found.getHeader('VENDOR'), found.getHeader('other')]).toEqual([
    'Anlage',
    'ACME',
    undefined,
  ]);
  expect(found.getResourceHeader('notes.txt', 'purpose')).toBe('Notizen');
  expect(found.getResourceHeader('absent.txt', 'purpose')).toBeUndefined();
  expect(found.getResources()).toEqual(['bundles/a.jar', 'notes.txt']);
});

test('the icon is a local copy, of a file in the package or at an address', async () => {
  const t = await startSite();
  const server = createServer((request, response) => response.end(request.url === '/icon' ? SVG : 'no picture'));
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  const address = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  await t.deploy(
    dp('inside', [{ path: 'icon.svg', headers: {}, data: SVG }], { 'DeploymentPackage-Icon': 'icon.svg' }),
  );
  await t.deploy(dp('outside', [], { 'DeploymentPackage-Icon': `${address}/icon` }));
  const { outcome, warnings } = await t.deploy(dp('wrong', [], { 'DeploymentPackage-Icon': `${address}/text` }));
  expect([outcome, warnings]).toEqual(['succeeded', [expect.stringContaining('it is not an image')]]);
  server.close();
  await t.restart();
  const copy = `data:image/svg+xml;base64,${btoa(SVG)}`;
  const icons = t
    .admin()
    .listDeploymentPackages()
    .map((one) => one.getIcon());
  expect(icons).toEqual([copy, copy, undefined]);
});
