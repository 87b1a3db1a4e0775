import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { unzipSync } from 'fflate';
import { expect, it } from 'vitest';
import { bundle, dp, items } from '../main/deployment/packages';
import { jar, writeFolder, zip } from '../support/archives';
import { temporaryFolder } from '../support/framework';
import { startRuntime } from '../support/runtime';

it.each(['/', '\\'])('deploys a package that was zipped with its folder, in any order, with %s', async (slash) => {
  const app = await startRuntime();
  const files = unzipSync(dp('plant', [bundle('a'), items('configurations', { pump: { speed: 3 } })]));
  const moved = Object.entries(files).map(([path, data]) => [`My plant/${path}`.replaceAll('/', slash), data]);
  app.write('plant.dp', zip({ '__MACOSX/My plant/._bundles': '', ...Object.fromEntries(moved.reverse()) }));
  await app.sh('dp install plant.dp');
  expect(await app.states()).toEqual({ a: 'ACTIVE' });
  expect((await app.sh('config show pump')).text).toContain('speed');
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
