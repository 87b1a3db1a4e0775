import { readdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { initProject } from '../../../src/main/authoring/init';
import { packBundle } from '../../../src/main/authoring/pack';
import { manifest, writeFolder } from '../../support/archives';
import { HOME, mortise, serve } from '../../support/cli';
import { temporaryFolder } from '../../support/framework';
import { keepRunning } from './running';

const activator = (body: string) => ({
  'src/activator.ts': `type T = 1;\nexport function start(): void {\n  ${body}\n}\n`,
});

function newProject() {
  const folder = join(temporaryFolder(), 'hello');
  initProject(folder);
  return folder;
}

describe('init', () => {
  it.each([
    ['hello/', 'hello', 'hello.jar'],
    ['com.acme.Hello', 'com.acme.Hello', 'com.acme.Hello.jar'],
    ['@acme/hello', '@acme/hello', 'acme-hello.jar'],
    ["new/path/Café $& 'bar'", 'Cafe-bar', 'Cafe-bar.jar'],
  ])('makes %s a bundle that packs without a warning', async (path, symbolicName, fileName) => {
    const folder = join(temporaryFolder(), path);
    initProject(folder);
    expect(await packBundle(folder)).toMatchObject({ symbolicName, fileName, warnings: [] });
  });

  it('names no path of this machine, and overwrites nothing', () => {
    const folder = newProject();
    const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
    const texts = files.map(({ parentPath, name }) => readFileSync(join(parentPath, name), 'utf8'));
    expect(texts.filter((text) => text.includes(HOME.slice(0, -1)) || text.includes(folder))).toEqual([]);
    for (const taken of [folder, join(folder, 'package.json')])
      expect(() => initProject(taken)).toThrow('exists already');
    expect(() => initProject(join(folder, '???'))).toThrow('cannot be the name of a bundle');
  });
});

it('fails a test that fails, with the line in the bundle', async () => {
  const folder = writeFolder(newProject(), activator('throw new Error("No water.");'));
  expect(await mortise(['test', folder])).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/No water[^]*hello@1\.0\.0\/src\/activator\.ts:3:9/),
  });
});

it('runs no tests outside a project', async () => {
  const cwd = writeFolder(temporaryFolder(), { 'other/a.test.js': '' });
  expect(await mortise(['test'], { cwd })).toMatchObject({ code: 1, stderr: expect.stringContaining('mortise init') });
});

it('packs a deployment package with its TypeScript bundles, and a fix package', async () => {
  const cwd = temporaryFolder();
  const version = (number: string) => ({
    'META-INF/MANIFEST.MF': manifest({
      'DeploymentPackage-SymbolicName': 'plant',
      'DeploymentPackage-Version': number,
    }),
  });
  writeFolder(cwd, version('1.0.0'));
  initProject(join(cwd, 'hello'));
  expect(await mortise(['pack'], { cwd })).toMatchObject({ code: 0, stdout: 'Packed plant-1.0.0.dp\n', stderr: '' });
  writeFolder(cwd, version('1.1.0'));
  const fix = ['--fix-from', 'plant-1.0.0.dp'];
  expect((await mortise(['pack', ...fix], { cwd })).stdout).toBe('Packed plant-1.1.0-from-1.0.0.dp\n');
  expect(await mortise(['pack', 'hello', ...fix], { cwd })).toMatchObject({ code: 1, stdout: '' });
});

it('follows saves through build errors, failures and a restart of the runtime', { timeout: 180_000 }, async () => {
  const [folder, storage] = [newProject(), temporaryFolder()];
  let server = await serve({ storage });
  onTestFinished(async () => void (await server.stop()));
  const dev = keepRunning(['dev', '--storage', storage], { cwd: folder });
  await dev.says('Installed hello 1.0.0 [1], which is ACTIVE');

  writeFolder(folder, activator('const = 1;'));
  await dev.says('src/activator.ts:3:9: error');
  writeFolder(folder, activator('throw new Error("No water.");'));
  await dev.says('hello@1.0.0/src/activator.ts:3:9');
  await dev.says('which is RESOLVED');
  expect(dev.output().match(/No water/g)).toHaveLength(1);
  writeFolder(folder, activator('void import("com.acme.absent");'));
  await dev.says('warning: Any version of com.acme.absent');
  await dev.says('which is INSTALLED');
  expect(dev.output().match(/No bundle exports/g)).toHaveLength(1);

  writeFolder(folder, {
    'src/new/word.ts': 'console.log("one");',
    'src/activator.ts': 'import "./new/word"; export const start = () => {};',
  });
  await dev.says('INFO  one');
  // Many editors save by renaming.
  writeFolder(folder, { 'src/new/.draft': 'setTimeout(() => { throw new Error("Later."); });' });
  renameSync(join(folder, 'src/new/.draft'), join(folder, 'src/new/word.ts'));
  await dev.says('hello@1.0.0/src/new/word.ts:1:26');

  await server.stop();
  await dev.says('connection to the runtime is lost');
  writeFolder(folder, activator('console.log("meanwhile");'));
  await dev.says('when the runtime is back');
  server = await serve({ storage });
  await dev.says('INFO  meanwhile');
  await dev.says('Updated hello 1.0.0 [1], which is ACTIVE');
  expect(await dev.stop()).toBe(0);
});

it('runs piped lines until one fails, signed in', async () => {
  const server = await serve();
  onTestFinished(async () => void (await server.stop()));
  for (const line of ['user add ann --group admin --password "long enough"', 'signin on'])
    await server.call('shell.run', { line });
  const shell = keepRunning(['shell', '--connect', server.url, '--user', 'ann'], {
    env: { MORTISE_PASSWORD: 'long enough', MORTISE_NEW_PASSWORD: 'even longer' },
  });
  shell.child.stdin.write('\ufeff# a script\r\n\r\nwhoami\r\npasswd\r\nstart nothing\r\nlb\r\n');
  expect(await shell.closed).toBe(1);
  expect(shell.output()).toMatch(/ann, with the role admin/);
  expect(await server.call('session.signIn', { user: 'ann', password: 'even longer' })).toHaveProperty('token');
  expect(shell.output()).toContain('There is no bundle "nothing"');
  expect(shell.output()).not.toContain('ACTIVE');
  expect(await mortise(['shell', '--storage', server.storage])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('requires sign-in'),
  });
});
