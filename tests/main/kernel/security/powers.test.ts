import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { writeFolder } from '../../../support/archives';
import { bundleJar, temporaryFolder } from '../../../support/framework';
import { ALLOW_ALL } from '../../../support/policy';
import { outcome, world } from './world';

const files = (name: string, actions: string) => `(java.io.FilePermission "${name}" "${actions}")`;

describe('files', () => {
  /** The bundle may do anything in `open`, read `read`, write `drop`, and nothing in `closed`. */
  async function setUp() {
    const root = writeFolder(temporaryFolder(), {
      'open/a': 'a',
      'open/sub/kept/k': 'k',
      'read/r': 'r',
      'drop/d': 'd',
      'closed/secret': 's',
    });
    symlinkSync(join(root, 'closed'), join(root, 'open/folder-link'));
    symlinkSync('../closed/secret', join(root, 'open/link'));
    symlinkSync('../closed/new', join(root, 'open/dangling'));
    const policy = `deny { ${files(`${root}/open/sub/kept/-`, 'read,write,delete')} }
      allow { ${files(`${root}/open/-`, 'read,write,delete')} ${files(`${root}/read/-`, 'read')} ${files(`${root}/drop/-`, 'write')} }`;
    const f = await world(policy, { 'org.osgi.framework.storage': join(root, 'storage') });
    const a = await f.actor('a');
    return {
      f,
      a,
      root,
      attempt: (code: (fs, root: string) => unknown) =>
        a((s, [code, root]) => (0, eval)(code)(s.fs, root), [String(code), root]),
    };
  }

  it('work in the data area, and where they are granted', async () => {
    const { a, root, attempt } = await setUp();
    const results = await attempt(async (fs, root) => {
      await fs.mkdir('x/y', { recursive: true });
      await fs.writeFile('x/y/one', 'héllo');
      await fs.appendFile('x/y/one', new Uint8Array([33]));
      await fs.rename('x/y', 'x/z');
      await fs.symlink('z/one', 'x/link');
      await fs.copyFile(new URL(`file://${root}/read/r`), Buffer.from(`${root}/open/copy`));
      const handle = await fs.open('x/link', 'r+');
      await handle.write('J', 0);
      const { buffer } = await handle.read(Buffer.alloc(2), 0, 2, 1);
      await handle.close();
      const seen = [
        await fs.readFile('x/z/one', 'utf8'),
        String(buffer),
        (await fs.stat('x')).isDirectory(),
        await fs.readdir('x', { recursive: true }),
      ];
      await fs.rm('x', { recursive: true });
      await fs.unlink(`${root}/open/link`);
      await fs.writeFile('kept', await fs.readFile(`${root}/open/copy`));
      return [
        ...seen,
        ...(await Promise.all([handle.stat(), fs.readFile('x')].map((it) => it.catch(({ code }) => code)))),
      ];
    });
    expect(results).toEqual(['Jéllo!', 'é', true, ['link', 'z', 'z/one'], 'EBADF', 'ENOENT']);
    expect([readFileSync(a.bundle.getDataFile('kept')!, 'utf8'), existsSync(join(root, 'closed/secret'))]).toEqual([
      'r',
      true,
    ]);
  });

  it('are refused by every other way', async () => {
    const { root, attempt } = await setUp();
    for (const code of [
      (fs, root) => fs.readFile(`${root}/closed/secret`),
      (fs, root) => fs.readFile(`${root}/open/../closed/secret`),
      (fs, root) => fs.readFile(new URL(`file://${root}/open/%2e%2e/closed/secret`)),
      (fs, root) => fs.readFile(Buffer.from(`${root}/closed/secret`)),
      (fs) => fs.readFile('../../../closed/secret'),
      (fs) => fs.writeFile('../2/x', ''),
      (fs, root) => fs.readFile(`${root}/open/link`),
      (fs, root) => fs.readdir(`${root}/open/folder-link`),
      (fs, root) => fs.unlink(`${root}/open/folder-link/secret`),
      (fs, root) => fs.writeFile(`${root}/open/dangling`, ''),
      (fs, root) => fs.copyFile(`${root}/open/a`, `${root}/open/dangling`),
      (fs, root) => fs.mkdir(`${root}/open/dangling/x`, { recursive: true }),
      (fs, root) => fs.symlink(`${root}/closed/secret`, 'link'),
      (fs, root) => fs.link(`${root}/read/r`, 'link'),
      (fs, root) => fs.link(`${root}/open/link`, 'link'),
      (fs, root) => fs.rename(`${root}/drop/d`, 'd'),
      (fs, root) => fs.rename(`${root}/open/a`, `${root}/read/r`),
      (fs, root) => fs.rename(`${root}/open/sub`, 'sub'),
      (fs, root) => fs.rm(`${root}/open/sub`, { recursive: true }),
      (fs, root) => fs.readdir(`${root}/open/sub`, { recursive: true }),
      (fs, root) => fs.readFile(`${root}/read/r`, { flag: 'w+' }),
      (fs, root) => fs.open(`${root}/read/r`, fs.constants.O_TRUNC),
      (fs, root) => fs.open(`${root}/drop/d`, 'a+'),
      (fs, root) => fs.stat(`${root}/closed/absent`),
      ...'truncate chmod utimes unlink rm rmdir mkdir mkdtemp readlink'
        .split(' ')
        .map((name) => `(fs, root) => fs.${name}(root + '/read/r')` as never),
      ...'lstat access realpath'.split(' ').map((name) => `(fs, root) => fs.${name}(root + '/drop/d')` as never),
    ])
      expect(await outcome(attempt(code)), String(code)).toBe('a');
    await expect(attempt((fs) => fs.readFile(0))).rejects.toThrow('The path must be');
    await expect(
      attempt(async (fs, root) => {
        const file = await fs.open(`${root}/read/r`);
        await file.writeFile('x').finally(file.close);
      }),
    ).rejects.toThrow('EBADF');
    expect([readFileSync(join(root, 'read/r'), 'utf8'), existsSync(join(root, 'closed/new'))]).toEqual(['r', false]);
  });

  it("keep the runtime's own for AllPermission", async () => {
    const { f, attempt } = await setUp();
    const database = (fs, root) => fs.stat(`${root}/storage/mortise.db`);
    f.policy(`allow { ${files('<<ALL FILES>>', 'read,write,delete')} }`);
    expect(await outcome(attempt((fs, root) => fs.readFile(`${root}/closed/secret`)))).toBe('allowed');
    for (const code of [
      database,
      (fs, root) => fs.link(`${root}/storage/mortise.db`, 'db'),
      (fs, root) => fs.rename(root, `${root}-moved`),
    ])
      expect(await outcome(attempt(code))).toBe('a');
    f.policy(ALLOW_ALL);
    expect(await outcome(attempt(database))).toBe('allowed');
  });
});

describe('the network', () => {
  async function listen(listener: RequestListener) {
    const server = createServer(listener);
    await new Promise<void>((done) => server.listen(0, '127.0.0.1', done));
    onTestFinished(() => void server.close().closeAllConnections());
    const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
    return { url: `http://${host}`, permission: `(java.net.SocketPermission "${host}" "connect")` };
  }

  it('is checked at each redirect, for fetch and for an install', async () => {
    const seen: unknown[] = [];
    const far = await listen(
      ({ method, headers }, response) => (seen.push([method, headers.authorization]), response.end(bundleJar('far'))),
    );
    const near = await listen((request, response) => {
      if (request.url === '/away') return response.writeHead(302, { location: far.url }).end();
      request.pipe(response.setHeader('x-type', request.headers['content-type']!));
    });
    const lifecycle = '(org.osgi.framework.AdminPermission "*" "lifecycle")';
    const f = await world(`allow { ${near.permission} ${lifecycle} }`);
    const a = await f.actor('a');
    const echoed = await a(async (_, url) => {
      const response = await fetch(url, {
        method: 'POST',
        body: '[1]',
        headers: new Headers({ 'Content-Type': 'x/y' }),
      });
      return [response.status, response.headers.get('x-type'), await response.json()];
    }, near.url);
    expect(echoed).toEqual([200, 'x/y', [1]]);
    const attempts = async (url: string) => [
      await outcome(a((_, url) => fetch(url, { method: 'POST', body: 'x', headers: { authorization: 'key' } }), url)),
      await outcome(a((s, url) => s.context.installBundle(url), url)),
    ];
    expect([await attempts(far.url), await attempts(`${near.url}/away`), seen]).toEqual([['a', 'a'], ['a', 'a'], []]);
    f.policy(`allow { ${near.permission} ${far.permission} ${lifecycle} }`);
    expect([await attempts(`${near.url}/away`), seen[0]]).toEqual([
      ['allowed', 'allowed'],
      ['GET', undefined],
    ]);
    await expect(a(() => fetch('data:,x'))).rejects.toThrow('Only http');
  });

  it('is given up when the bundle stops, or its signal says so', async () => {
    let open = 0;
    const { url } = await listen((_, response) => (open++, response.on('close', () => open--).write('part')));
    const a = await (await world('')).actor('a');
    const aborted = a(async (_, url) => {
      const controller = new AbortController();
      for await (const chunk of (await fetch(url, { signal: controller.signal })).body!)
        controller.abort(new TextDecoder().decode(chunk));
    }, url);
    await expect(aborted).rejects.toBe('part');
    await expect.poll(() => open).toBe(0);
    const reading = a(async (_, url) => (await fetch(url)).text(), url).catch((error) => error);
    await expect.poll(() => open).toBe(1);
    await a.bundle.stop();
    expect(await reading).toMatchObject({ name: 'AbortError' });
    await expect.poll(() => open).toBe(0);
  });
});

it('shows a bundle the variables that it may read, and keeps what it writes to itself', async () => {
  for (const name of ['SHOWN', 'HIDDEN']) vi.stubEnv(`MORTISE_TEST_${name}`, name);
  onTestFinished(() => void vi.unstubAllEnvs());
  const f = await world('allow { (java.util.PropertyPermission "MORTISE_TEST_SHOWN" "read") }');
  const a = await f.actor('a');
  const seen = await a(
    () => (
      (process.env.MORTISE_TEST_OWN = 'own'),
      [Object.keys(process.env), process.env.MORTISE_TEST_SHOWN, process.env.MORTISE_TEST_HIDDEN]
    ),
  );
  expect([seen, process.env.MORTISE_TEST_OWN]).toEqual([
    [['MORTISE_TEST_OWN', 'MORTISE_TEST_SHOWN'], 'SHOWN', undefined],
    undefined,
  ]);
  expect(f.kernel.security.denials.all().map(({ permission }) => permission.name)).toEqual(['MORTISE_TEST_HIDDEN']);
});
