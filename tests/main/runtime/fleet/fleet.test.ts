import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { mortise, serve } from '../../../support/cli';
import { startHost, until } from './host';

describe('a host', { timeout: 120_000 }, () => {
  it('creates, links, compares, remembers and deletes runtimes', async () => {
    const { folder, storage, sh, connect, install, states, bundles, reopen } = await startHost();
    await sh('runtime create "Plant 2"');
    await sh('runtime create own --storage own');
    await expect(sh('runtime create "plant 2"')).rejects.toThrow('names the runtime Plant 2');
    await expect(sh('runtime create inner --storage storage/x')).rejects.toThrow('overlaps');
    await install('sensor', 'plant-2');
    await sh('config set db password=first-secret port=1');
    await sh('config set db password=second-secret port=2', 'plant-2');
    const compared = await sh('runtime compare default .', 'plant-2');
    expect(await sh('runtime compare . default')).toMatch(/^Bundles: 0 differences/);
    expect(compared).toMatch(/sensor\n +default: +absent/);
    expect(compared).toMatch(/db: port\n.*1.*\n.*2.*\n +1 secret not compared\nPolicy: 0 differences/);
    expect(compared).not.toContain('-secret');

    await sh('runtime link default plant-2');
    await sh('runtime rename plant-2 West');
    await sh('runtime stop', 'own');
    await reopen();
    await until(states).toEqual({ Default: 'running', West: 'running', own: 'stopped' });
    const links = async () => (await connect().call('endpoints.list', {})).links;
    await until(links).toMatchObject([{ name: 'local:plant-2', state: 'connected' }]);
    expect([await bundles(), await bundles('plant-2')]).toEqual([[], ['sensor ACTIVE']]);
    const made = join(storage, 'runtimes', 'plant-2');
    expect((await mortise(['exec', '--storage', made, 'lb', 'runtime restart --safe'])).stdout).toMatch(
      /sensor.*West is running in safe mode/s,
    );
    expect(await bundles('plant-2')).toEqual(['sensor RESOLVED']);
    const { invitation } = await connect('plant-2').call('links.invite', { name: 'own' });
    await sh('runtime start own');
    expect(await connect('own').call('links.add', { name: 'west', invitation })).toMatchObject({ state: 'connected' });

    await expect(sh('runtime delete west')).rejects.toThrow('1 bundle, 1 configuration');
    await expect(sh('runtime delete default --yes')).rejects.toThrow('cannot be deleted');
    await sh('runtime delete west --yes');
    await sh('runtime delete own');
    expect([existsSync(made), existsSync(join(folder, 'own', 'mortise.db'))]).toEqual([false, true]);
    await until(links).toEqual([]);
    await expect(sh('lb', 'plant-2')).rejects.toThrow('refused');
  });

  it('leaves the others alone when one passes its own memory limit', async () => {
    const { sh, connect, install, bundles } = await startHost();
    await sh('runtime create other');
    await install('calm');
    await sh('settings set memory 128', 'other');
    await sh('runtime restart other');
    const hog = 'const all = []; for (let i = 0; i < 1000; i++) all.push(new Array(1e5).fill(i));';
    await expect(install('hog', 'other', hog)).rejects.toThrow('memory limit of 128 MB');
    expect(await bundles('other')).toEqual(['hog RESOLVED']);
    expect(await connect().call('runtime.status', {})).toMatchObject({ state: 'running', boot: 1 });
    expect(await bundles()).toEqual(['calm ACTIVE']);
  });

  it("is managed by the default runtime's admins alone", async () => {
    const { sh, connect, post } = await startHost();
    const password = 'correct horse';
    const signIn = async (user: string, runtime?: string) =>
      (await connect(runtime).call('session.signIn', { user, password })).token;
    for (const name of ['open', 'closed']) await sh(`runtime create ${name}`);
    await sh(`user add olga -g operator --password "${password}"`);
    const tokens: Record<string, string> = {};
    for (const [user, runtime] of [
      ['carl', 'closed'],
      ['ada', undefined],
    ] as const) {
      await sh(`user add ${user} -g admin --password "${password}"`, runtime);
      await sh('signin on', runtime, (tokens[user] = await signIn(user, runtime)));
    }
    const { ada, carl } = tokens;
    const olga = await signIn('olga');

    // Without a sign-in of its own, a runtime would be a way round that of the default one.
    await expect(sh('lb', 'open')).rejects.toThrow('requires sign-in');
    await expect(sh('lb', 'open', olga)).rejects.toThrow('needs the role admin');
    expect(await connect('open', olga).call('session.current', {})).not.toHaveProperty('role');
    expect(await sh('lb', 'open', await signIn('ada', 'open'))).toContain('mortise');

    await expect(sh('lb', 'closed', ada)).rejects.toThrow('requires sign-in');
    expect(await sh('lb', 'closed', carl)).toContain('mortise');

    const statusOf = async (path: string, session?: string) => (await post(path, session)).status;
    const list = '/api/bundles.list?runtime=';
    for (const [runtime, statuses] of Object.entries({
      open: [401, 403, 200, 401],
      closed: [401, 401, 401, 200],
      absent: [404, 404, 404, 404],
    }))
      expect(await Promise.all([undefined, olga, ada, carl].map((who) => statusOf(list + runtime, who)))).toEqual(
        statuses,
      );
    expect(await (await post('/api/runtime.status?runtime=open', ada)).json()).toMatchObject({
      storage: expect.stringMatching(/open$/),
    });
    expect(await statusOf('/api/session.signOut?runtime=open')).toBe(200);

    await expect(sh('runtime backup b.tgz default', 'closed', carl)).rejects.toThrow('requires sign-in');
    await expect(connect('closed', carl).call('fleet.stop', { name: 'open' })).rejects.toThrow('requires sign-in');
    await expect(sh('runtime stop open', undefined, olga)).rejects.toThrow('needs the role admin');
    expect(await sh('runtime stop open', undefined, ada)).toBe('open is stopped.');
  });

  it('attaches to a server, and follows its loss and return', async () => {
    const { folder, storage, sh, connect, states, install } = await startHost();
    const far = join(folder, 'far');
    let server = await serve({ storage: far });
    onTestFinished(async () => void (await server.stop()));
    await expect(sh(`runtime attach far ${server.origin}/?token=wrong`)).rejects.toThrow('takes that token');
    await sh(`runtime attach far ${server.url}`);
    await install('remote', 'far');
    expect(await server.call('bundles.list')).toMatchObject([{}, { label: 'remote' }]);
    expect(await sh('runtime list')).toMatch(/far +running +1\/1/);
    const seen = [await connect().call('fleet.list', {}), await sh('audit')];
    expect(JSON.stringify(seen)).not.toContain(server.token);
    expect(readFileSync(join(storage, 'fleet.json'), 'utf8')).toContain(server.token);
    if (process.platform !== 'win32') expect(statSync(join(storage, 'fleet.json')).mode & 0o777).toBe(0o600);

    const client = connect('far');
    let link = '';
    const events: unknown[] = [];
    client.onLink((state) => (link = state));
    client.on('bundles.changed', (delta) => events.push(delta));
    await until(() => link).toBe('open');
    await server.stop('SIGKILL');
    await until(() => [link, states().far]).toEqual(['lost', 'lost']);
    await expect(client.call('bundles.list', {})).rejects.toThrow('lost');
    server = await serve({ storage: far });
    await until(() => [link, states().far]).toEqual(['open', 'running']);
    events.length = 0;
    await client.call('bundles.stop', { ids: [1] });
    expect(events).not.toEqual([]);

    await sh('runtime delete far');
    await until(() => link).toBe('refused');
    expect(await server.call('runtime.status')).toMatchObject({ state: 'running' });
  });
});
