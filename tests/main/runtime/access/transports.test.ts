// A real supervisor, thread and server with sign-in on. Build first.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { procedures, topics } from '../../../../src/contract';
import { includesRole, OPEN_NAMES } from '../../../../src/contract/access';
import { type Role, ROLES } from '../../../../src/contract/declare';
import { LinkClient } from '../../../../src/contract/transport/link-client';
import { digestOf, NOTE_CALL, TABLE_EVENT } from '../../../../src/main/runtime/access/admission';
import { Doorman } from '../../../../src/main/runtime/access/doorman';
import { dialEndpoint, type EventListener } from '../../../../src/main/runtime/supervisor/dispatch';
import { dialServer } from '../../../../src/main/server/attach';
import { type Host, openHost } from '../../../../src/main/server/host';
import { makeTempFolder, mortise, removeFolder } from '../../../support/cli';
import { bundleJar } from '../../../support/framework';
import { bundle, dp } from '../../deployment/packages';

const password = 'correct horse';
const storage = makeTempFolder();
const tokens: Record<string, string> = {};
const clients: LinkClient[] = [];
let host: Host;

function connect(token?: string, transport: 'websocket' | 'desktop' | 'local' = 'websocket') {
  const client = new LinkClient(
    transport === 'websocket' ? dialServer(host.address) : dialEndpoint(host.supervisor, transport),
  );
  client.present(token);
  clients.push(client);
  return client;
}

const owner = (line: string) => connect(undefined, 'local').call('shell.run', { line });
const signIn = async (user: string) => (await connect().call('session.signIn', { user, password })).token;
const codeOf = (work: Promise<unknown>) =>
  work.then(
    () => 'ok',
    (error) => error.failure.code,
  );

function post(name: string, input: unknown, token?: string) {
  const headers = { authorization: `Bearer ${host.address.token}`, ...(token && { 'mortise-session': token }) };
  return fetch(`${host.address.origin}/api/${name}`, { method: 'POST', headers, body: JSON.stringify(input) });
}

beforeAll(async () => {
  host = await openHost({ storage }, 0);
  await host.supervisor.start();
  for (const role of ROLES) {
    await owner(`user add the-${role} -g ${role} --password "${password}"`);
    tokens[role] = await signIn(`the-${role}`);
  }
  await owner('signin on');
});

afterAll(async () => {
  for (const client of clients) client.close();
  await host.close();
  removeFolder(storage);
});

const HOLDERS = [undefined, ...ROLES];
const allowed = (held: Role | undefined, name: string, needed: Role) =>
  OPEN_NAMES.has(name) || includesRole(held, needed);

describe('the whole contract', () => {
  it('is open only for signing in, and lets viewers change nothing but their own session', () => {
    expect([...OPEN_NAMES].sort()).toEqual(['session.changed', 'session.current', 'session.signIn', 'session.signOut']);
    const commands = Object.entries(procedures).filter(([, { kind, role }]) => kind === 'command' && role === 'viewer');
    expect(commands.map(([name]) => name).filter((name) => !name.startsWith('session.'))).toEqual(['shell.run']);
  });

  it.each(['websocket', 'desktop', 'http'] as const)('has each procedure gated over %s', async (transport) => {
    for (const held of HOLDERS) {
      const token = held && tokens[held];
      const client = transport === 'http' ? undefined : connect(token, transport);
      for (const [name, { role }] of Object.entries(procedures)) {
        const expected = allowed(held, name, role) ? 'admitted' : held ? 'FORBIDDEN' : 'SIGN_IN_REQUIRED';
        // It takes no input, so it would run. A later test does that.
        if (name === 'runtime.restart' && expected === 'admitted') continue;
        // No procedure takes this input, so one that is admitted stops at its validation.
        const code = client
          ? await codeOf(client.call(name as never, 0 as never))
          : (await (await post(name, 0, token)).json()).failure?.code;
        const found = [undefined, 'ok', 'BAD_REQUEST'].includes(code) ? 'admitted' : code;
        expect(found, `${name} as ${held}`).toBe(expected);
      }
    }
  });

  it('has each topic gated', async () => {
    const listeners: EventListener[] = [];
    const emit: EventListener = (name, payload) => listeners.forEach((listener) => listener(name, payload));
    const subscribe = (listener: EventListener) => (listeners.push(listener), () => undefined);
    const silent = { call: async () => ({}), disconnect: () => undefined, subscribe };
    const endpoint = { ...silent, doorman: new Doorman(silent) };
    const heard = HOLDERS.map((held) => {
      const names = new Set<string>();
      const client = new LinkClient(dialEndpoint(endpoint, 'websocket'));
      client.present(held);
      for (const name of Object.keys(topics)) client.on(name as never, () => names.add(name));
      return names;
    });
    await Promise.resolve();
    const emitAll = () => Object.keys(topics).forEach((name) => emit(name, {}));
    emitAll();
    // Before the runtime has said who is who, nobody is anybody.
    for (const names of heard) expect([...names]).toEqual(['session.changed']);
    const sessions = new Map(ROLES.map((role) => [digestOf(role), { user: role, role, expires: Infinity }]));
    emit(TABLE_EVENT, { signInRequired: true, sessions });
    emitAll();
    HOLDERS.forEach((held, at) => {
      const expected = Object.entries(topics).filter(([name, { role }]) => allowed(held, name, role));
      expect([...heard[at]!].sort()).toEqual(expected.map(([name]) => name).sort());
    });
  });

  it("lacks the supervisor's private messages", async () => {
    expect(await codeOf(connect(tokens.admin).call(NOTE_CALL as never, [] as never))).toBe('UNKNOWN_NAME');
  });
});

it('gates each shell line by what it calls', async () => {
  const run = (role: Role, line: string) => codeOf(connect(tokens[role]).call('shell.run', { line }));
  expect([await run('viewer', 'lb'), await run('viewer', 'refresh')]).toEqual(['ok', 'FORBIDDEN']);
  expect([await run('operator', 'refresh'), await run('operator', 'signin off')]).toEqual(['ok', 'FORBIDDEN']);
  expect(await run('admin', 'group leave admin the-admin')).not.toBe('ok');
});

it("keeps the machine's files from the shell lines of lesser roles", async () => {
  const run = (role: Role, line: string) => codeOf(connect(tokens[role]).call('shell.run', { line, cwd: storage }));
  for (const line of [
    'policy export out.txt',
    'policy import out.txt',
    'trust add out.txt',
    'dashboard import out.txt',
    'config import out.txt',
    'config export -o out.txt',
    'install out.txt',
    'dp install out.dp',
  ])
    expect(await run('operator', line)).toBe('FORBIDDEN');
  expect(await run('operator', '"policy export" x out.txt')).toBe('BAD_REQUEST');
  expect(existsSync(join(storage, 'out.txt'))).toBe(false);
  expect([await run('viewer', 'policy export'), await run('admin', 'policy export out.txt')]).toEqual(['ok', 'ok']);
  const trail = await connect(tokens.admin).call('audit.list', { text: `Write the file ${join(storage, 'out.txt')}` });
  expect(trail.map(({ user, outcome }) => `${user} ${outcome}`)).toEqual(['the-operator refused', 'the-admin done']);
});

describe('an operator', () => {
  async function upload(client: LinkClient, name: string, updates?: number) {
    const [staged] = await client.call('staging.add', { kind: 'file', name: `${name}.jar`, bytes: bundleJar(name) });
    const items = [{ id: staged!.id, updates }];
    const { verdict } = (await client.call('staging.plan', { items })).items[0]!;
    const [outcome] = await client.call('staging.commit', { items, start: false });
    expect(verdict === 'refused').toBe(outcome!.failure !== undefined);
    return outcome!.failure?.code ?? outcome!.bundleId;
  }

  it('uploads bundles, but not to where they would inherit a grant', async () => {
    const [operator, admin] = [connect(tokens.operator), connect(tokens.admin)];
    const id = (await upload(operator, 'pump')) as number;
    expect(await upload(operator, 'pump', id)).toBe(id);
    await owner('grant pump Property HOME read');
    expect([await upload(operator, 'pump', id), await upload(admin, 'pump', id)]).toEqual(['FORBIDDEN', id]);
    await owner('uninstall pump');
    expect(await upload(operator, 'pump')).toBe(id + 1);

    const at = '[org.osgi.service.condpermadmin.BundleLocationCondition';
    const home = '(java.util.PropertyPermission "HOME" "read")';
    await owner(`policy add 'allow { ${at} "upload:*"] ${home} } deny { ${at} "upload:spared.jar" "!"] ${home} }'`);
    await admin.call('policy.setLocation', { location: 'upload:listed.jar', permissions: [] });
    expect([await upload(operator, 'spared'), await upload(operator, 'listed'), await upload(operator, 'any')]).toEqual(
      ['FORBIDDEN', 'FORBIDDEN', id + 2],
    );
  });

  it('cannot grant by installing, as an admin can', async () => {
    const grant = [{ type: 'java.util.PropertyPermission', name: 'USER', actions: 'read' }];
    async function attempt(client: LinkClient) {
      const [staged] = await client.call('staging.add', { kind: 'file', name: 'fan.jar', bytes: bundleJar('fan') });
      const batch = { items: [{ id: staged!.id, grant }], start: false };
      return [await codeOf(client.call('staging.plan', batch)), await codeOf(client.call('staging.commit', batch))];
    }
    expect(await attempt(connect(tokens.operator))).toEqual(['FORBIDDEN', 'FORBIDDEN']);
    expect((await owner('lb fan')).json).toEqual([]);
    expect(await attempt(connect(tokens.admin))).toEqual(['ok', 'ok']);
    expect((await owner('policy check fan Property USER read')).text).toMatch(/^Allowed/);
  });

  it("deploys uploaded packages, but not another's, not into a grant, and with no icon from an address", async () => {
    const [operator, admin] = [connect(tokens.operator), connect(tokens.admin)];
    const stage = (client: LinkClient, version: number) => {
      const bytes = dp(`site@${version}`, [bundle(`valve@${version}`)], { 'DeploymentPackage-Icon': 'file:icon.png' });
      return client.call('deployments.stage', { kind: 'file', name: 'site.dp', bytes });
    };
    const { record } = await operator.call('deployments.install', await stage(operator, 1));
    expect(record).toMatchObject({ outcome: 'succeeded', warnings: [expect.stringContaining('needs the role admin')] });
    await owner('grant valve Property USER read');
    const [own, other] = [await stage(operator, 2), await stage(admin, 2)];
    expect((await operator.call('deployments.plan', own)).problems).toMatchObject([{ code: 'FORBIDDEN' }]);
    const install = (client: LinkClient, { id }: typeof own) => codeOf(client.call('deployments.install', { id }));
    const codes = [await install(operator, own), await install(operator, other), await install(admin, other)];
    expect(codes).toEqual(['FORBIDDEN', 'NOT_FOUND', 'ok']);
  });

  it('cannot plan, commit or discard what another connection has staged', async () => {
    const [operator, admin] = [connect(tokens.operator), connect(tokens.admin)];
    const [staged] = await admin.call('staging.add', { kind: 'file', name: 'b.jar', bytes: bundleJar('b') });
    const batch = { items: [{ id: staged!.id }], start: false };
    expect((await operator.call('staging.plan', batch)).items).toMatchObject([{ verdict: 'refused' }]);
    expect(await operator.call('staging.commit', batch)).toMatchObject([{ failure: { code: 'NOT_FOUND' } }]);
    await operator.call('staging.discard', { ids: [staged!.id] });
    expect(await admin.call('staging.commit', batch)).toMatchObject([{ bundleId: expect.any(Number) }]);
  });

  it("sends and watches events, but does not pose as the framework, learn users' names or erase denials", async () => {
    const run = (role: Role, line: string) => codeOf(connect(tokens[role]).call('shell.run', { line }));
    for (const line of ['event send org/osgi/x', 'event send mortise/x', 'denials --clear'])
      expect([await run('operator', line), await run('admin', line)]).toEqual(['FORBIDDEN', 'ok']);
    expect([await run('operator', 'event send plant/x'), await run('viewer', 'event watch')]).toEqual([
      'ok',
      'FORBIDDEN',
    ]);
    const operator = connect(tokens.operator);
    const seen = operator.call('events.collect', { topics: ['org/osgi/service/useradmin/*'], ms: 20_000, count: 1 });
    await operator.call('bundles.list', {});
    await owner('group add night-shift');
    expect((await seen).events).toHaveLength(1);
    expect(JSON.stringify(await seen)).not.toContain('night-shift');
  });
});

it('records a refusal without a misplaced password, and records an export', async () => {
  await codeOf(connect(tokens.viewer).call('shell.run', { line: 'user passwd hunter2222 the-viewer' }));
  const admin = connect(tokens.admin);
  expect((await admin.call('audit.export', {})).csv).not.toContain('hunter2');
  expect(await admin.call('audit.list', { user: 'the-viewer', text: 'password of an unknown user' })).not.toEqual([]);
  expect(await admin.call('audit.list', { limit: 1 })).toMatchObject([{ user: 'the-admin', action: 'audit.export' }]);
});

it('keeps HTTP requests apart', async () => {
  const answers = await Promise.all(
    [tokens.admin, undefined, tokens.viewer, 'forged'].map((token) => post('users.list', {}, token)),
  );
  expect(answers.map(({ status }) => status)).toEqual([200, 401, 403, 401]);
});

it('applies demotion, a new password, sign-out and removal to open connections', async () => {
  await owner(`user add bob -g admin --password "${password}"`);
  const bob = connect(await signIn('bob'));
  const [roles, summaries] = [[] as unknown[], [] as string[]];
  bob.on('session.changed', ({ role }) => roles.push(role));
  bob.on('audit.recorded', ({ summary }) => summaries.push(summary));
  await bob.call('users.list', {});
  await owner('group join viewer bob');
  await owner('group leave admin bob');
  await owner('group add unheard');
  expect([await codeOf(bob.call('users.list', {})), await codeOf(bob.call('bundles.list', {}))]).toEqual([
    'FORBIDDEN',
    'ok',
  ]);
  expect(summaries).toContain('Add bob to the group viewer');
  expect(summaries.join()).not.toContain('unheard');

  const endings = [
    () => owner(`user passwd bob "${password}"`),
    () => bob.call('session.signOut', {}),
    () => owner('user remove bob'),
  ];
  for (const [at, end] of endings.entries()) {
    if (at > 0) bob.present(await signIn('bob'));
    await end();
    expect(await codeOf(bob.call('runtime.status', {}))).toBe('SIGN_IN_REQUIRED');
  }
  expect(roles.slice(-6)).toEqual(['viewer', undefined, 'viewer', undefined, 'viewer', undefined]);
});

it('stays closed while the runtime is down or rebooting, and keeps sessions and the trail over that', async () => {
  const [stranger, viewer, operator] = [connect(), connect(tokens.viewer), connect(tokens.operator)];
  const heard: unknown[] = [];
  stranger.on('runtime.changed', (status) => heard.push(status));
  await host.supervisor.stop();
  expect(await codeOf(stranger.call('runtime.restart', {}))).toBe('SIGN_IN_REQUIRED');
  expect(await codeOf(viewer.call('runtime.restart', {}))).toBe('FORBIDDEN');
  expect(host.supervisor.status.state).toBe('stopped');
  const restart = operator.call('runtime.restart', {});
  await operator.call('runtime.status', {});
  expect(await codeOf(stranger.call('bundles.list', {}))).toBe('SIGN_IN_REQUIRED');
  expect(await restart).toMatchObject({ state: 'running' });
  expect([await codeOf(viewer.call('bundles.list', {})), heard]).toEqual(['ok', []]);
  const admin = connect(tokens.admin);
  await expect
    .poll(() => admin.call('audit.list', { text: 'runtime.restart', outcome: 'done' }))
    .toMatchObject([{ user: 'the-operator', transport: 'websocket', summary: 'Restart the runtime' }]);
  expect(await admin.call('audit.list', { text: 'runtime.restart', user: 'the-viewer' })).not.toEqual([]);
});

it('makes exec sign in to a running runtime, and lets the owner of a stopped one recover it', async () => {
  const exec = (env: NodeJS.ProcessEnv, ...args: string[]) => mortise(['exec', '--storage', storage, ...args], { env });
  expect(await exec({}, 'lb')).toMatchObject({ code: 1, stderr: expect.stringContaining('--user') });
  expect(await exec({ MORTISE_PASSWORD: password }, '--user', 'the-viewer', 'whoami', 'refresh')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('the-viewer, with the role viewer'),
    stderr: expect.stringContaining('needs the role operator'),
  });
  await host.close();
  const recovered = await exec({ MORTISE_NEW_PASSWORD: 'battery staple' }, 'whoami', 'user passwd the-admin');
  expect(recovered).toMatchObject({ code: 0, stdout: expect.stringContaining('The owner') });
  expect(await exec({ MORTISE_PASSWORD: 'battery staple' }, '--user', 'the-admin', 'signin off')).toMatchObject({
    code: 0,
  });
});
