import { chmodSync, cpSync } from 'node:fs';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { afterAll, describe, expect, it, onTestFinished } from 'vitest';
import { version } from '../../../package.json';
import { downloadBinary } from '../../../src/main/cli/find-electron';
import { defaultStorage } from '../../../src/main/server/options';
import { writeFolder } from '../../support/archives';
import { HOME, makeTempFolder, mortise, removeFolder, serve } from '../../support/cli';

const folder = makeTempFolder();
afterAll(() => removeFolder(folder));

describe('the command line', () => {
  it('prints its version and its commands', async () => {
    expect(await mortise(['--version'])).toMatchObject({ code: 0, stdout: `${version}\n` });
    expect(await mortise(['--help'])).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/check[^]*exec[^]*serve/),
    });
  });

  it.each([
    [['serv'], 'Did you mean serve?'],
    [['serve', '--port', '70000'], 'from 0 to 65535'],
    [['exec', 'lb'], '--storage'],
    [['exec', '--storage', '', 'lb'], 'Name a folder'],
    [['--connect', 'http://127.0.0.1:1/'], 'with its token'],
  ])('takes %j as misuse', async (args, hint) => {
    expect(await mortise(args)).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining(hint) });
  });

  it("keeps storage in each platform's data folder", () => {
    const runtime = join('runtimes', 'default');
    expect(defaultStorage('linux', {}, '/u')).toBe(join('/u/.local/share/mortise', runtime));
    expect(defaultStorage('linux', { XDG_DATA_HOME: '/d' }, '/u')).toBe(join('/d/mortise', runtime));
    expect(defaultStorage('darwin', {}, '/u')).toBe(join('/u/Library/Application Support/Mortise', runtime));
    expect(defaultStorage('win32', { LOCALAPPDATA: '/l' }, '/u')).toBe(join('/l/Mortise', runtime));
  });
});

describe('on an older Node', () => {
  const nodeArgs = [
    '--import',
    'data:text/javascript,Object.defineProperty(process.versions,"node",{value:"20.19.0"})',
  ];

  it('forwards exit codes and signals', async () => {
    expect(await mortise(['serv'], { nodeArgs })).toMatchObject({ code: 2 });
    const server = await serve({ nodeArgs });
    expect(await server.stop('SIGTERM')).toMatchObject({ code: 0, stderr: '' });
  });

  it('leaves no process behind when it is killed', async () => {
    const server = await serve({ nodeArgs });
    // This settles only once the child too has let go of the output pipes.
    expect(await server.stop('SIGKILL')).toMatchObject({ signal: 'SIGKILL' });
    await expect(server.call('runtime.status')).rejects.toThrow('fetch failed');
  });

  it('says what to do when no newer one was installed with it', () => {
    const copy = writeFolder(join(folder, 'bare'), { 'package.json': '{"type":"module"}' });
    cpSync(join(HOME, 'bin'), join(copy, 'bin'), { recursive: true });
    const args = [...nodeArgs, join(copy, 'bin', 'mortise.js'), 'serve'];
    const { status, stderr } = spawnSync(process.execPath, args, { env: {}, encoding: 'utf8' });
    expect({ status, stderr }).toEqual({
      status: 1,
      stderr: expect.stringContaining('Node 20.19.0, and Mortise needs 24'),
    });
  });
});

describe.runIf(process.platform === 'linux')('without a desktop', () => {
  const broken = join(writeFolder(join(folder, 'broken'), { electron: '#!/bin/sh\nexit 127\n' }), 'electron');
  chmodSync(broken, 0o755);

  it.each([
    ['There is no display', { DISPLAY: '', WAYLAND_DISPLAY: '' }],
    ['Electron did not start (exit 127)', { DISPLAY: ':0', MORTISE_ELECTRON: broken }],
  ])('says "%s" in one line and serves the console', async (reason, env) => {
    const server = await serve({ args: [], env });
    onTestFinished(async () => void (await server.stop()));
    expect(await server.call('runtime.status')).toMatchObject({ state: 'running' });
    const second = await mortise(['--storage', server.storage], { env });
    expect(second).toMatchObject({ code: 0, stdout: `${server.url}\n` });
    expect((await server.stop()).stderr).toBe(`${reason}, so open the console in a browser instead:\n`);
  });
});

describe("Electron's download", () => {
  it('is given up when it stalls', async () => {
    const stalling = writeFolder(join(folder, 'stalling'), { 'install.js': 'setInterval(() => {}, 1000)' });
    expect(await downloadBinary(stalling, 200)).toBeUndefined();
  });

  it('gives the binary that the installer left', async () => {
    const script = `require('node:fs').writeFileSync(__dirname + '/path.txt', 'electron')`;
    const working = writeFolder(join(folder, 'working'), { 'install.js': script, 'dist/electron': '' });
    expect(await downloadBinary(working)).toBe(join(working, 'dist', 'electron'));
  });
});
