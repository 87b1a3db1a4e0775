import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { isPackageFolder, packDeploymentPackage } from '../../../src/main/authoring/deployment-package';
import { isCarried, readPackage } from '../../../src/main/runtime/deployment/read-package';
import { type Files, manifest, tgz, writeFolder } from '../../support/archives';
import { bundleJar, temporaryFolder } from '../../support/framework';

const project = (version: string, files: Files, more = '') =>
  writeFolder(temporaryFolder(), {
    'META-INF/MANIFEST.MF': `DeploymentPackage-SymbolicName: app\nDeploymentPackage-Version: ${version}\n${more}`,
    ...files,
  });
const read = (path: string) => readPackage(readFileSync(path));

test('tells a package folder from a bundle, an empty folder and nothing', () => {
  expect(isPackageFolder(project('1', {}))).toBe(true);
  const bundle = writeFolder(temporaryFolder(), { 'META-INF/MANIFEST.MF': manifest({ 'Bundle-SymbolicName': 'a' }) });
  expect([bundle, temporaryFolder(), join(bundle, 'absent')].map(isPackageFolder)).toEqual([false, false, false]);
});

test('packs archives, bundle folders and resources in the order of the format', async () => {
  const folder = project(
    '1.2',
    {
      'a.wires.json': '{}',
      'notes.json': '{}',
      '.env': 'secret',
      'OSGI-INF/l10n/bundle.properties': 'name=App',
      'bundles/a.jar': bundleJar('a'),
      'bundles/lib.tgz': tgz({ name: '@acme/lib', version: '2.0.0' }, { 'index.js': '' }),
      'bundles/z/META-INF/MANIFEST.MF': manifest({ 'Bundle-SymbolicName': 'z;singleton:=true', 'Bundle-Version': '3' }),
      'bundles/z/wires.json': '{}',
    },
    '\nName: bundles/z\nDeploymentPackage-Customizer: true\n',
  );
  const { path, warnings } = await packDeploymentPackage(folder);
  expect(path).toBe(join(folder, 'app-1.2.0.dp'));
  expect(warnings).toEqual(['notes.json has no Resource-Processor, so deploying it does nothing.']);
  const { resources, localization } = await read(path);
  expect(resources.map(({ path, bundle, processor }) => [path, bundle?.version ?? processor])).toEqual([
    ['bundles/z.jar', '3.0.0'],
    ['bundles/a.jar', '1.0.0'],
    ['bundles/lib.tgz', '2.0.0'],
    ['a.wires.json', 'mortise.processor.wires'],
    ['notes.json', undefined],
  ]);
  expect(resources[0]!.bundle).toMatchObject({ symbolicName: 'z', customizer: true });
  expect(Object.keys(localization)).toEqual(['OSGI-INF/l10n/bundle.properties']);
  const first = readFileSync(path);
  expect(readFileSync((await packDeploymentPackage(folder)).path)).toEqual(first);
});

test('a fix package carries only what differs, and warns of a change under the same version', async () => {
  const same = { 'a.jar': bundleJar('a'), 'wires.json': '{}' };
  const older = await packDeploymentPackage(
    project('1', { ...same, 'b.jar': bundleJar('b'), 'c.jar': bundleJar('c') }),
  );
  const folder = project('2', { ...same, 'b.jar': bundleJar('b@2'), 'c.jar': bundleJar('c', {}, { x: 'new' }) });
  const { path, warnings } = await packDeploymentPackage(folder, { fixFrom: older.path, out: temporaryFolder() });
  expect(basename(path)).toBe('app-2.0.0-from-1.0.0.dp');
  expect(warnings).toEqual([expect.stringContaining('c.jar has changed but its version has not')]);
  const { fixPack, resources } = await read(path);
  expect(String(fixPack)).toBe('[1.0.0,1.0.0]');
  expect(resources).toHaveLength(4);
  expect(resources.filter(isCarried).map(({ path }) => path)).toEqual(['b.jar']);
  await expect(packDeploymentPackage(folder, { fixFrom: path })).rejects.toThrow('cannot be a fix package for app 2');
});

test.each([
  [{ 'my notes.txt': '' }, '', '"my notes.txt" is not a valid path'],
  [{}, '\nName: gone.jar\n', 'The manifest lists gone.jar, which is not in the folder.'],
  [{ 'a.jar': bundleJar('a'), 'b.jar': bundleJar('a@2') }, '', 'a.jar and b.jar are both the bundle a.'],
])('refuses a folder that would not deploy (%#)', async (files, more, message) => {
  await expect(packDeploymentPackage(project('1', files, more))).rejects.toThrow(message);
});
