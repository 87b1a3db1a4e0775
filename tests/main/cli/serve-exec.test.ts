import { cpSync, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, it, onTestFinished } from 'vitest';
import { jar, writeFolder } from '../../support/archives';
import { makeTempFolder, mortise, removeFolder, serve, type ServeOptions } from '../../support/cli';

const bundle = (name: string, start: string) =>
  jar(
    { 'Bundle-SymbolicName': name, 'Bundle-Version': '1.0.0', 'Bundle-Activator': 'activator.js' },
    {
      'activator.js': `export function start() { ${start} }\nexport function stop() { console.log('${name} stopped'); }`,
    },
  );

const cwd = writeFolder(makeTempFolder(), {
  'calm.jar': bundle('calm', ''),
  'late.jar': bundle('late', 'setTimeout(() => { for (;;); });'),
  'stray.jar': bundle('stray', 'Promise.reject(new Error("nobody waits for this"));'),
});
afterAll(() => removeFolder(cwd));

let count = 0;
const newStorage = () => join(cwd, `storage #${++count} ü`);

async function exec(storage: string, ...args: string[]) {
  const outcome = await mortise(['exec', '--storage', storage, '--json', ...args], { cwd });
  return {
    ...outcome,
    lines: outcome.stdout
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line)),
  };
}

async function states(storage: string, ...args: string[]) {
  const rows: { id: number; symbolicName: string; state: string }[] = (await exec(storage, ...args, 'lb')).lines[0];
  return Object.fromEntries(rows.filter(({ id }) => id > 0).map((row) => [row.symbolicName, row.state]));
}

async function served(options?: ServeOptions) {
  const server = await serve({ storage: newStorage(), ...options });
  onTestFinished(async () => void (await server.stop()));
  return server;
}

describe('mortise exec', () => {
  it('boots the runtime, and stops at the first failure with one line of JSON for each', async () => {
    const storage = newStorage();
    const { code, lines, stderr } = await exec(storage, 'install calm.jar', 'start calm', 'start absent', 'stop calm');
    expect(code).toBe(1);
    expect(lines).toHaveLength(3);
    expect(lines[2].failure.message).toContain('absent');
    expect(stderr).toMatch(/^mortise: .*absent/);
    expect(stderr).not.toMatch(/\n\s+at /);
    const plain = await mortise(['exec', '--storage', storage, 'lb']);
    expect(plain).toMatchObject({ code: 0, stderr: '', stdout: expect.stringMatching(/ACTIVE.*calm|calm.*ACTIVE/i) });
  });

  it('says where a shell line belongs, and that it needs quotes', async () => {
    const [bare, unquoted] = await Promise.all([mortise(['install', 'a.jar']), exec(newStorage(), 'install', 'a.jar')]);
    expect(bare).toMatchObject({ code: 2, stderr: expect.stringContaining('exec --storage DIR "install a.jar"') });
    expect(unquoted.stderr).toContain('put the words of one line in quotes');
  });

  it('uses the runtime that is running, with its own working folder', async () => {
    const server = await served();
    expect(await exec(server.storage, 'install calm.jar', 'start calm')).toMatchObject({ code: 0 });
    expect(await server.call('bundles.list')).toContainEqual(
      expect.objectContaining({ label: 'calm', state: 'ACTIVE' }),
    );
    expect(await server.call('runtime.status')).toMatchObject({ state: 'running', boot: 1 });
    if (process.platform !== 'win32') expect(statSync(join(server.storage, 'running.json')).mode & 0o777).toBe(0o600);
  });

  it("does not follow a copied folder's address to the original", async () => {
    const server = await served();
    const copy = writeFolder(newStorage(), {});
    cpSync(join(server.storage, 'running.json'), join(copy, 'running.json'));
    expect(await exec(copy, 'install calm.jar')).toMatchObject({ code: 0 });
    expect(await server.call('bundles.list')).toHaveLength(1);
  });

  it('lets two commands on one storage take turns', async () => {
    const storage = newStorage();
    expect(await Promise.all([exec(storage, 'lb'), exec(storage, 'lb')])).toMatchObject([{ code: 0 }, { code: 0 }]);
  });
});

describe('mortise serve', () => {
  it.each(['SIGINT', 'SIGTERM'] as const)('stops its bundles on %s', async (signal) => {
    const server = await served();
    await exec(server.storage, 'install calm.jar', 'start calm');
    expect(await server.stop(signal)).toMatchObject({ code: 0, stdout: `${server.url}\n`, stderr: '' });
    expect(existsSync(join(server.storage, 'running.json'))).toBe(false);
    expect((await exec(server.storage, 'log')).stdout).toContain('calm stopped');
  });

  it('loses nothing to SIGKILL, and what it left behind does no harm', async () => {
    const server = await served();
    await exec(server.storage, 'install calm.jar', 'start calm');
    await server.stop('SIGKILL');
    const file = join(server.storage, 'running.json');
    const stale = readFileSync(file, 'utf8');
    const withReusedPid = JSON.stringify({ ...JSON.parse(stale), pid: process.pid });
    for (const text of [stale, withReusedPid, stale.slice(0, 20)]) {
      writeFileSync(file, text);
      expect(await states(server.storage)).toEqual({ calm: 'ACTIVE' });
    }
  });

  it('refuses a port or a storage that is in use, and leaves their holder alone', async () => {
    const server = await served();
    const { port } = new URL(server.url);
    const unused = newStorage();
    const onPort = await mortise(['serve', '--storage', unused, '--port', port]);
    expect(onPort).toMatchObject({
      code: 1,
      stdout: '',
      stderr: expect.stringContaining(`Port ${port} is already in use`),
    });
    expect(existsSync(unused)).toBe(false);
    const onStorage = await mortise(['serve', '--storage', server.storage]);
    expect(onStorage).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining(server.storage) });
    expect(await exec(server.storage, 'lb')).toMatchObject({ code: 0 });
  });

  it('comes back without a bundle that spins in a timer, and flags it', async () => {
    const server = await served({ args: ['serve', '--watchdog', '3'] });
    await exec(server.storage, 'install calm.jar late.jar', 'start calm', 'start late');
    await expect.poll(() => server.call('runtime.status'), { timeout: 40_000 }).toMatchObject({ boot: 2 });
    expect(await server.call('bundles.list')).toMatchObject([
      { id: 0 },
      { label: 'calm', state: 'ACTIVE' },
      { label: 'late', autostart: false, failure: { message: expect.stringContaining('without yielding') } },
    ]);
    expect((await server.stop()).stderr).toContain('Bundle 2 ran for 3 s without yielding');
  });

  it("logs a bundle's unhandled rejection and goes on", async () => {
    const server = await served();
    await exec(server.storage, 'install stray.jar', 'start stray');
    const entry = expect.objectContaining({ bundleId: 1, message: expect.stringContaining('nobody waits for this') });
    await expect.poll(() => server.call('log.list')).toContainEqual(entry);
    expect(await server.call('runtime.status')).toMatchObject({ state: 'running', boot: 1 });
  });
});
