import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { describe, expect, it } from 'vitest';
import { bundleJar, temporaryFolder } from '../../../support/framework';
import { at } from '../../../support/policy';
import { DEFAULT, outcome, world } from './world';

const trusting = (name: string) => `allow { ${at(name)} (java.security.AllPermission) } ${DEFAULT}`;

it('lets an admin bundle set the policy, and a service write for a caller that may not', async () => {
  const file = join(temporaryFolder(), 'who');
  const f = await world('');
  const admin = await f.actor('admin');
  const rows = [
    `allow { ${at('admin')} (java.security.AllPermission) }`,
    `allow { ${at('user')} (java.security.AllPermission) }`,
    `allow { ${at('caller')} (org.osgi.framework.ServicePermission "x.Session" "get") }`,
  ];
  await admin(({ get, ConditionalPermissionAdmin }, rows) => {
    const service = get(ConditionalPermissionAdmin);
    const update = service.newConditionalPermissionUpdate();
    for (const row of rows) update.getConditionalPermissionInfos().push(service.newConditionalPermissionInfo(row));
    update.commit();
  }, rows);
  const asked = `(java.io.FilePermission "${file}" "write,delete")\n(org.osgi.framework.ServicePermission "x.Session" "register")`;
  const user = await f.actor('user', {}, { 'OSGI-INF/permissions.perm': asked });
  await user(({ context, fs, doPrivileged }, file) => {
    const write = async (name) => (await new Promise((done) => setTimeout(done)), fs.writeFile(file, name));
    context.registerService('x.Session', {
      carelessly: write,
      enter: (name) => doPrivileged(() => write(name)),
      leave: () => doPrivileged(() => fs.unlink(file)),
      peek: () => doPrivileged(() => fs.readFile(file)),
    });
  }, file);
  const caller = await f.actor('caller');
  expect(await outcome(caller(({ get }) => get('x.Session').carelessly('kim')))).toBe('caller');
  expect(f.kernel.security.denials.all()[0]!.chain.map(({ label }) => label)).toEqual(['caller 1.0.0', 'user 1.0.0']);
  await caller(({ get }) => get('x.Session').enter('kim'));
  expect(readFileSync(file, 'utf8')).toBe('kim');
  expect(await outcome(caller(({ get }) => get('x.Session').peek()))).toBe('user');
  expect(await outcome(caller(({ fs, doPrivileged }, file) => doPrivileged(() => fs.unlink(file)), file))).toBe(
    'caller',
  );
  await caller(({ get }) => get('x.Session').leave());
  expect(existsSync(file)).toBe(false);
});

describe("a bundle's code that a trusted bundle runs", () => {
  /** Each gives what a guest hands over, and what the host then does with it. `bundle('victim').stop()` needs a grant. */
  const cases: [string, (scope) => unknown, (given, scope) => unknown][] = [
    ['a callback', (s) => () => s.bundle('victim').stop(), (it) => it()],
    [
      'one that waits',
      (s) => async () => (await new Promise((done) => setTimeout(done)), s.bundle('victim').stop()),
      (it) => it(),
    ],
    ['one under doPrivileged', (s) => () => s.bundle('victim').stop(), (it, s) => s.doPrivileged(it)],
    ['a bound function', (s) => s.bundle('victim').stop.bind(s.bundle('victim')), (it) => it()],
    ['one in an object', (s) => ({ list: [s.bundle('victim').stop.bind(s.bundle('victim'))] }), (it) => it.list[0]()],
    [
      'one in a promise',
      (s) => [Promise.resolve(s.bundle('victim').stop.bind(s.bundle('victim')))],
      async (it) => (await it[0])(),
    ],
    [
      'a getter',
      (s) => ({
        get x() {
          return s.bundle('victim').stop();
        },
      }),
      (it) => it.x,
    ],
    ['a thenable', (s) => ({ then: (done) => done(s.bundle('victim').stop()) }), async (it) => await it],
    [
      'an iterator',
      (s) =>
        (function* () {
          yield s.bundle('victim').stop();
        })(),
      (it) => [...it][0],
    ],
    ['a proxy', (s) => new Proxy({}, { get: () => s.bundle('victim').stop() }), (it) => it.x],
    ["an error's method", (s) => Object.assign(new Error(), { x: () => s.bundle('victim').stop() }), (it) => it.x()],
    [
      'code under a false name',
      (s) => (0, eval)('(b) => () => b.stop()\n//# sourceURL=x#0')(s.bundle('victim')),
      (it) => it(),
    ],
    ['an adaptation', (s) => s.bundle('victim').adapt('BundleStartLevel').setStartLevel, (it) => it(1)],
  ];

  it.each(cases)('still answers for %s', async (_, give, use) => {
    const f = await world(trusting('host'));
    const [host, guest] = [await f.actor('host'), await f.actor('guest'), await f.install('victim')];
    await host((s, use) => {
      let kept;
      s.context.registerService('x.Host', { keep: (it) => void (kept = it), use: () => (0, eval)(use)(kept, s) });
    }, String(use));
    await guest((s, give) => s.get('x.Host').keep((0, eval)(give)(s)), String(give));
    const attempt = () => outcome(host((s) => s.get('x.Host').use()));
    expect(await attempt()).toBe('guest');
    f.policy(trusting('*'));
    await guest((s, give) => s.get('x.Host').keep((0, eval)(give)(s)), String(give));
    expect(await attempt()).toBe('allowed');
  });

  it('answers for its service when the embedder calls it', async () => {
    const f = await world();
    const guest = await f.actor('guest');
    await guest((s) => s.context.registerService('x.Task', s.bundle('guest').stop.bind(s.bundle('guest'))));
    const task = f.context.getService(f.context.getServiceReference('x.Task')!) as () => unknown;
    expect(await outcome(task)).toBe('guest');
  });

  it('answers for a function that is imported, however deep the stack and however often', async () => {
    const f = await world(trusting('host'));
    const source = `
      export const stop = (bundle) => bundle.stop();
      export const evaluated = new Function('bundle', 'return bundle.stop()');
      export const later = (bundle) => new Promise((done) => setTimeout(() => done(Promise.resolve().then(bundle.stop.bind(bundle)))));
      export const apply = (code) => code();`;
    await f.install('library', { 'Export-Package': 'lib' }, { 'lib/index.js': source });
    await f.install('victim');
    const host = await f.actor('host', { 'Import-Package': 'lib' });
    for (const name of ['stop', 'evaluated', 'later', 'stop', 'stop'])
      expect(await outcome(host(async (s, name) => (await s.load('lib'))[name](s.bundle('victim')), name))).toBe(
        'library',
      );
    const deep = async (s, privileged) => {
      const dive = (n) => (n > 0 ? dive(n - 1) : s.bundle('victim').stop());
      return (await s.load('lib')).apply(() => (privileged ? s.doPrivileged(() => dive(500)) : dive(500)));
    };
    expect([await outcome(host(deep, false)), await outcome(host(deep, true))]).toEqual(['library', 'allowed']);
  });
});

describe('a library between a trusted bundle and what it guards', () => {
  const TRUSTED = `import { AllPermission, checkPermission } from 'mortise';
    const check = () => checkPermission(new AllPermission());
    export const now = check;
    export const awaiting = async () => { await null; await null; check() };
    export const timing = () => new Promise((done) => setTimeout(() => done((async () => check())())));`;
  const LIBRARY = `import * as trusted from 'trusted';
    export const awaiting = () => trusted.awaiting();
    export const timing = () => trusted.timing();
    export const bound = (bundle) => bundle.stop.bind(bundle);
    export const promised = (bundle) => Promise.resolve().then(bundle.stop.bind(bundle));
    export const applying = (bundle) => Reflect.apply.bind(null, bundle.stop, bundle, []);
    export const mapped = (bundle) => Array.fromAsync([{}], bundle.stop, bundle);
    export const proxied = (bundle) => new Proxy({}, { __proto__: null, get: trusted.awaiting });
    export const subclassed = () => (class extends Promise {}).resolve().then(trusted.now);
    export const wrapped = () => new Proxy(trusted.now, {});
    export const calling = (_, callback) => callback();`;
  const uses = {
    awaiting: (it) => it,
    timing: (it) => it,
    bound: (it) => it(),
    promised: (it) => it,
    applying: (it) => it(),
    mapped: (it) => it,
    proxied: (it) => it.x,
    subclassed: (it) => it,
    wrapped: (it) => it(),
    calling: (it) => it,
  };

  it('stays on the call chain across await, and in what it binds', async () => {
    const f = await world(`allow { ${at('trusted')} (java.security.AllPermission) } ${trusting('host')}`);
    await f.install('trusted', { 'Export-Package': 'trusted' }, { 'trusted/index.js': TRUSTED });
    await f.install('library', { 'Export-Package': 'lib', 'Import-Package': 'trusted' }, { 'lib/index.js': LIBRARY });
    await f.install('victim');
    const host = await f.actor('host', { 'Import-Package': 'lib' });
    const attempt = async (s, [name, use]) => {
      const stop = async () => (await null, s.bundle('victim').stop());
      await (0, eval)(use)((await s.load('lib'))[name](s.bundle('victim'), stop));
    };
    const outcomes = async () => {
      const found = {};
      for (const [name, use] of Object.entries(uses)) found[name] = await outcome(host(attempt, [name, String(use)]));
      return found;
    };
    const all = (answer: string) => Object.fromEntries(Object.keys(uses).map((name) => [name, answer]));
    expect(await outcomes()).toEqual(all('library'));
    // Once it has returned, or its promise has settled, it is off the chain.
    const afterwards = async (s) => {
      await (await s.load('lib')).calling(undefined, async () => await null);
      await s.bundle('victim').stop();
    };
    expect(await outcome(host(afterwards))).toBe('allowed');
    f.policy(trusting('*'));
    expect(await outcomes()).toEqual(all('allowed'));
  });

  it("answers for the services that it gets and registers with its importer's context", async () => {
    const f = await world(trusting('host'));
    const source = `export const get = (context, reference) => context.getService(reference);
      export const register = (context, name) => context.registerService(name, {});`;
    await f.install('library', { 'Export-Package': 'lib' }, { 'lib/index.js': source });
    const host = await f.actor('host', { 'Import-Package': 'lib' });
    const register = async (s, name) => (await s.load('lib')).register(s.context, name ?? s.PermissionAdmin);
    const get = async (s, name) =>
      (await s.load('lib')).get(s.context, s.context.getServiceReference(name ?? s.PermissionAdmin));
    for (const use of [register, get])
      expect([await outcome(host(use, 'x.Plain')), await outcome(host(use))]).toEqual(['allowed', 'library']);
  });
});

it('knows who bound a function that was put into data after it had crossed', async () => {
  const f = await world(trusting('host'));
  const [host, guest] = [await f.actor('host'), await f.actor('guest'), await f.install('victim')];
  await host((s) => {
    let kept;
    s.context.registerService('x.Host', { keep: (it) => void (kept = it), use: () => kept.late() });
  });
  await guest((s) => {
    const data = { late: undefined };
    s.get('x.Host').keep(data);
    data.late = s.bundle('victim').stop.bind(s.bundle('victim'));
  });
  expect(await outcome(host((s) => s.get('x.Host').use()))).toBe('guest');
});

it('leaves bind and Proxy as the language has them', async () => {
  const a = await (await world()).actor('a');
  const facts = () => {
    class Point {
      target = new.target;
      constructor(x, y) {
        Object.assign(this, { x, y });
      }
    }
    const Bound = Point.bind(null, 1);
    const point = new Bound(2);
    const handler = {};
    const { proxy, revoke } = Proxy.revocable({ a: 1 }, handler);
    const before = proxy.a;
    Object.assign(handler, {
      get(_, key) {
        return [this === handler, key];
      },
    });
    const after = proxy.a;
    revoke();
    const fails = (code) => {
      try {
        return code();
      } catch (error) {
        return error.name;
      }
    };
    return [
      [Bound.name, Bound.length, point.x, point.y, point instanceof Bound, point.target === Point],
      [before, after, Proxy.name, Proxy.length, 'prototype' in Proxy, Array.isArray(new Proxy([], {}))],
      [() => proxy.a, () => Proxy({}, {}), () => new Proxy({}, 1), () => Point.bind.call(1)].map(fails),
    ];
  };
  expect(await a(facts)).toEqual(runInNewContext(`JSON.parse(JSON.stringify((${facts})()))`));
});

it("runs a module's top level as its own bundle, and its functions for their caller too", async () => {
  const f = await world(trusting('library'));
  const source = `import { AllPermission, checkPermission } from 'mortise';
    export const check = () => checkPermission(new AllPermission());
    check();`;
  await f.install('library', { 'Export-Package': 'lib' }, { 'lib/index.js': source });
  const guest = await f.actor('guest', { 'Import-Package': 'lib' });
  expect(await outcome(guest((s) => s.load('lib')))).toBe('allowed');
  expect(await outcome(guest(async (s) => (await s.load('lib')).check()))).toBe('guest');
});

it("gives a fragment's code none of its host's permissions", async () => {
  const f = await world(trusting('host'));
  const source = `import { AllPermission, checkPermission, doPrivileged } from 'mortise';
    doPrivileged(() => checkPermission(new AllPermission()));`;
  await f.install('fragment', { 'Fragment-Host': 'host' }, { 'extra.js': source });
  const host = await f.actor('host');
  expect(await outcome(host((s) => s.checkPermission(new s.AllPermission())))).toBe('allowed');
  expect(await outcome(host((s) => s.load('./extra.js')))).toBe('fragment');
});

it('holds old code to its own local permissions after an update', async () => {
  const f = await world('');
  const a = await f.actor('a', {}, { 'OSGI-INF/permissions.perm': '' });
  await a.bundle.update(bundleJar('a@2'));
  expect(await outcome(a((s) => s.doPrivileged(() => s.checkPermission(new s.AllPermission()))))).toBe('a');
});
