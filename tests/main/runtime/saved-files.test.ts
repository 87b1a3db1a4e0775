import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { unzipSync } from 'fflate';
import { expect, it } from 'vitest';
import { readArtifact } from '../../../src/main/kernel/content';
import { parseProperties } from '../../../src/main/kernel/properties-file';
import { readLocalPermissions, readPolicy } from '../../../src/main/kernel/security/policy-files';
import { readDashboardFile } from '../../../src/main/runtime/handlers/monitoring/dashboard-file';
import { bundle, dp, items } from '../deployment/packages';
import { jar, writeFolder, zip } from '../../support/archives';
import { temporaryFolder } from '../../support/framework';
import { startRuntime } from '../../support/runtime';

it.each(['/', '\\'])('deploys a package that was zipped with its folder, in any order, with %s', async (slash) => {
  const app = await startRuntime();
  const files = unzipSync(dp('plant', [bundle('a'), items('configurations', { pump: { speed: 3 } })]));
  const moved = Object.entries(files).map(([path, data]) => [`My plant/${path}`.replaceAll('/', slash), data]);
  app.write('plant.dp', zip({ '__MACOSX/My plant/._bundles': '', ...Object.fromEntries(moved.reverse()) }));
  await app.sh('dp install plant.dp');
  expect(await app.states()).toEqual({ a: 'ACTIVE' });
  expect((await app.sh('config show pump')).text).toContain('speed');
});

it("looks past the manifest that the jar tool puts beside a folder, and past no bundle's own", async () => {
  const nameIn = async (outer: string) => {
    const bytes = zip({ 'META-INF/MANIFEST.MF': outer, 'my/META-INF/MANIFEST.MF': 'Bundle-SymbolicName: inner' });
    return (await readArtifact({ name: 'a.jar', bytes })).headers.get('Bundle-SymbolicName');
  };
  expect(await nameIn('Manifest-Version: 1.0\r\nCreated-By: 17 (Debian)\r\n\r\n')).toBe('inner');
  expect(await nameIn('Manifest-Version: 1.0\r\nBundle-SymbolicName: outer\r\n')).toBe('outer');
});

it('takes paths with spaces, signs and other scripts', async () => {
  const odd = process.platform === 'win32' ? 'C# 100%25 %z 工厂' : 'C# 100%25 %z? 工厂';
  const folder = writeFolder(join(temporaryFolder(), odd), {
    'a #1.jar': jar({ 'Bundle-SymbolicName': 'a' }),
    'b/package.json': '{"name":"b"}',
    'c/package.json': '{"name":"c"}',
    'p.dp': dp('plant', [bundle('d')]),
  });
  const app = await startRuntime({ storage: join(folder, 'storage') });
  const url = pathToFileURL(join(folder, 'c')).href.replace('%3F', '?');
  const lines = [
    'install "a #1.jar" reference:b',
    `install reference:${url}`,
    'update a',
    'update b',
    'dp install p.dp',
  ];
  for (const line of lines) await app.call('shell.run', { line, cwd: folder });
  await app.restart();
  await app.sh('start a b c');
  expect(await app.states()).toEqual({ a: 'ACTIVE', b: 'ACTIVE', c: 'ACTIVE', d: 'ACTIVE' });
});

const FORMS: ((text: string) => Buffer)[] = [
  (text) => Buffer.from(`\ufeff${text.trimEnd()}`),
  (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
  (text) => Buffer.from(text.replaceAll('\n', '\r'), 'utf16le').swap16(),
  (text) => Buffer.from(text.replaceAll('\n', '  \r\n'), 'latin1'),
];

it('reads modules, localizations and permissions in each form that editors save', async () => {
  const app = await startRuntime();
  const code = `#!/usr/bin/env node\nimport data from './d.json' with { type: 'json' };\n// A note\nexport const start = () => console.log('said ' + data.word + ' à tous');\n`;
  for (const [index, form] of FORMS.entries()) {
    expect(parseProperties(form('# Names\nname = Grüße \\\n  zwei\n')).get('name')).toBe('Grüße zwei');
    const { permissions, warnings } = readLocalPermissions(
      form('# A note\n(java.util.PropertyPermission "é" "read")\n'),
    );
    expect([permissions.map(({ name }) => name), warnings]).toEqual([['é'], []]);
    const headers = { 'Bundle-SymbolicName': `b${index}`, 'Bundle-Activator': 'a.js' };
    app.write(`${index}.jar`, jar(headers, { 'a.js': form(code), 'd.json': form('{\n"word": "Grüße"\n}\n') }));
    await app.sh(`install --start ${index}.jar`);
  }
  await expect.poll(async () => (await app.sh('log')).text.match(/said Grüße à tous/g)).toHaveLength(FORMS.length);
});

it.each<[string, (bytes: Uint8Array) => unknown]>([
  ['a policy', readPolicy],
  ['a dashboard', readDashboardFile],
  ['package.json', (bytes) => readArtifact({ name: 'a', files: [{ path: 'package.json', bytes }] })],
])('names the line where %s is in a code page that it would misread', async (_, read) => {
  const cyrillic = Buffer.from('{\r\n"name": "\xcd\xe0\xf1\xee\xf1"}', 'latin1');
  await expect(async () => read(cyrillic)).rejects.toThrow('line 2 is not in the Western code page');
});
