import { describe, expect, test } from 'vitest';
import {
  DeploymentAdminPermission,
  type DeploymentPackage,
  type DeploymentSession,
  EventHandler,
  ResourceProcessorException,
  Version,
} from '../../../src';
import { as, deny } from '../../support/policy';
import { bundle, dp, missing, resource } from './packages';
import { failing, type Site, startSite } from './world';

const FIX = { 'DeploymentPackage-FixPack': '[1,2)' };
const install = (t: Site, bytes: Uint8Array) => t.admin().installDeploymentPackage(bytes);
const names = (...list: string[]) => list.map((name) => bundle(name));
const stale = { name: 'IllegalStateException' };

/** A call that lasts until the test ends it. */
function gate() {
  const [reached, opened] = [Promise.withResolvers<undefined>(), Promise.withResolvers<undefined>()];
  const wait = () => (reached.resolve(undefined), opened.promise);
  return { wait, reached: reached.promise, open: () => opened.resolve(undefined) };
}

describe('installing', () => {
  test('takes its steps in the order of the specification', async () => {
    const t = await startSite();
    await t.processor('p');
    await t.processor('q');
    const [r1, r2, r3] = [resource('r1', 'p'), resource('r2', 'q'), resource('r3', 'p')];
    await install(t, dp('app', [...names('a', 'b', 'c', 'd'), r1, r2, r3]));
    t.trace.length = 0;
    t.watchBundles();
    await install(t, dp('app@2', [...names('e', 'b@2', 'a'), resource('r4', 'q'), r1]));
    expect(t.trace.join(', ')).toBe(
      'STOPPED d, STOPPED c, STOPPED b, STOPPED a, INSTALLED e, UPDATED b, ' +
        'q begin, q process r4, p begin, p process r1, p dropped r3, q dropped r2, ' +
        'p prepare, q prepare, p commit, q commit, UNINSTALLED d, UNINSTALLED c, STARTED e, STARTED b, STARTED a',
    );
    await t.restart();
    expect(await t.bundles()).toEqual(
      ['p 1.0.0', 'q 1.0.0', 'a 1.0.0', 'b 2.0.0', 'e 1.0.0'].map((b) => `${b} ACTIVE`),
    );
  });

  test('the same name and version changes nothing, case counts, and a downgrade is allowed', async () => {
    const t = await startSite();
    const first = await install(t, dp('app@2', names('a@2')));
    t.watchBundles();
    expect(await install(t, dp('app@2.0', names('other')))).toBe(first);
    expect(t.trace).toEqual([]);
    expect(first.equals(await install(t, dp('App@2')))).toBe(false);
    expect(await t.deploy(dp('app@1', names('a@1')))).toMatchObject({ operation: 'downgrade', outcome: 'succeeded' });
    expect([await t.packages(), await t.bundles()]).toEqual([['App 2.0.0', 'app 1.0.0'], ['a 1.0.0 ACTIVE']]);
  });

  test('dependents are rewired before the bundles start', async () => {
    const t = await startSite();
    const library = (version: string) =>
      bundle(
        `lib@${version}`,
        undefined,
        { 'Export-Package': 'lib' },
        { 'lib/index.js': `export default ${version};` },
      );
    const user = bundle('user', 'import v from "lib"; export const start = () => console.log("on " + v);', {
      'Import-Package': 'lib',
    });
    await t.deploy(dp('libs', [library('1')]));
    await t.deploy(dp('app', [user]));
    expect((await t.plan(dp('libs@2', [library('2')]))).impact.restarted).toMatchObject([{ label: 'user' }]);
    await t.deploy(dp('libs@2', [library('2')]));
    expect((await t.sh('log')).text.match(/on \d/g)).toEqual(['on 1', 'on 2']);
  });

  test('a symbolic name belongs to one package, whatever the version, and the error names the owner', async () => {
    const t = await startSite();
    const owner = await install(t, dp('first', names('a')));
    const mine = await t.byHand('b');
    await expect(install(t, dp('second', names('c', 'a@2')))).rejects.toMatchObject({
      code: 460,
      message: 'The bundle a belongs to the package first 1.0.0.',
    });
    await expect(install(t, dp('second', names('b@2')))).rejects.toMatchObject({
      code: 460,
      message: 'The bundle b 1.0.0 was installed by hand, as bundle 2, from test:b.',
    });
    expect(await t.plan(dp('second', names('a')))).toMatchObject({
      problems: [{ number: 460 }],
      bundles: [{ change: 'added', restarted: false }],
    });
    expect(await t.packages()).toEqual(['first 1.0.0']);
    expect(owner.getBundle('a')!.getLocation()).toBe('osgi-dp:a');
    expect([owner.getBundle('a')!, mine].map((one) => t.admin().getDeploymentPackage(one))).toEqual([owner, undefined]);
    expect(owner.getBundle('b')).toBeUndefined();
  });

  test('a fix package keeps what it marks as missing, and loses what it does not list', async () => {
    const t = await startSite();
    await t.processor('p');
    const [a, r1] = [bundle('a'), resource('r1', 'p')];
    const code = (bytes: Uint8Array) => install(t, bytes).catch(({ code }) => code);
    expect(await code(dp('app@1.1', [missing(a)], FIX))).toBe(453);
    await install(t, dp('app', [a, ...names('b', 'c'), r1, resource('r2', 'p')]));
    expect(await code(dp('app@3', [missing(a)], { 'DeploymentPackage-FixPack': '[2,3)' }))).toBe(453);
    expect(await code(dp('app@1.1', [missing(bundle('x'))], FIX))).toBe(454);
    expect(await code(dp('app@1.1', [missing(bundle('a@2'))], FIX))).toBe(454);
    expect(await code(dp('app@1.1', [missing(resource('x', 'p'))], FIX))).toBe(455);
    t.trace.length = 0;
    await install(t, dp('app@1.1', [missing(a), bundle('b@2'), missing(r1)], FIX));
    expect(t.trace).toEqual(['p begin', 'p dropped r2', 'p prepare', 'p commit']);
    expect(await t.bundles()).toEqual(['p 1.0.0 ACTIVE', 'a 1.0.0 ACTIVE', 'b 2.0.0 ACTIVE']);

    // The fix package's own version is kept whole, too.
    await install(t, dp('app@2'));
    expect((await t.sh('dp back app')).text).toBe('Downgraded app 2.0.0 -> 1.1.0.');
    expect(await t.bundles()).toEqual(['p 1.0.0 ACTIVE', 'a 1.0.0 ACTIVE', 'b 2.0.0 ACTIVE']);
    expect(t.trace).toContain('p process r1');
  });

  test('a package stays in the region that it was installed into', async () => {
    const t = await startSite();
    await t.sh('region add trial');
    await t.deploy(dp('lib', [bundle('lib', undefined, { 'Export-Package': 'lib' })]));
    const app = dp('app', [bundle('a', undefined, { 'Import-Package': 'lib' })]);
    expect((await t.plan(app)).bundles[0]!.unresolved).toBeUndefined();
    expect((await t.plan(app, 'trial')).bundles[0]!.unresolved).toContain('lib');
    expect((await t.deploy(app, 'nowhere')).failure!.message).toBe('There is no region "nowhere".');
    expect((await t.deploy(app, 'trial')).notStarted).toMatchObject([{ symbolicName: 'a' }]);
    expect((await t.deploy(dp('app@2'), 'kernel')).failure!.message).toContain('an update cannot move it');
    await t.deploy(dp('app@2', names('a@2', 'b')));
    const { text } = await t.sh('region list');
    expect(text).toContain('trial: 2 bundles');
  });
});

describe('failures', () => {
  test("read a processor's error only with its bundle on the call chain", async () => {
    const t = await startSite();
    const readers = new Set<string | undefined>();
    const get = () => (readers.add(t.kernel().calls.current?.bundle.label), 'no');
    await t.processor('p', {
      process: failing(Object.defineProperties(new Error(), { message: { get }, stack: { get } })),
    });
    await expect(install(t, dp('app', [resource('r', 'p')]))).rejects.toThrow('The processor p failed: no');
    expect([...readers]).toEqual(['p 1.0.0']);
  });

  test('those of stop, dropped, commit and the last start are only logged', async () => {
    const t = await startSite();
    await t.processor('p', { dropped: failing(), commit: failing() });
    await t.deploy(
      dp('app', [bundle('a', 'export function start() {} export function stop() { throw 1; }'), resource('r1', 'p')]),
    );
    const record = await t.deploy(dp('app@2', [bundle('a@2', 'export function start() { throw new Error("no"); }')]));
    expect(record).toMatchObject({ outcome: 'succeeded', notStarted: [{ symbolicName: 'a' }] });
    expect(record.warnings.map((warning) => warning.split(':')[0])).toEqual(['Stop a 1.0.0', 'Drop r1', 'Commit']);
    expect((await t.sh('log')).text).toContain('app: Drop r1: The processor p failed: broken');
  });

  test.each([
    ['begin', new Error('no'), 463],
    ['process', new Error('no'), 463],
    ['process', new ResourceProcessorException(461, 'taken'), 461],
    ['prepare', new ResourceProcessorException(1, 'not ready'), 462],
    ['prepare', new ResourceProcessorException(461, 'taken'), 461],
  ])('that of %s (%s) rolls back in reverse joining order, with code %i', async (verb, error, code) => {
    const t = await startSite();
    await t.processor('p');
    await t.processor('q', { [verb]: failing(error), rollback: failing() });
    const old = await install(t, dp('app', names('a', 'b')));
    await t.bundle('b').stop();
    const before = await t.call('bundles.list', {});
    t.watchBundles();
    const update = dp('app@2', [...names('a@2', 'c'), resource('r1', 'p'), resource('r2', 'q')]);
    await expect(install(t, update)).rejects.toMatchObject({
      code,
      cause: { name: error.name, message: error.message },
    });
    expect(t.trace.slice(-5)).toEqual(['q rollback', 'p rollback', 'UNINSTALLED c', 'UPDATED a', 'STARTED a']);
    expect(t.trace).not.toContain('p commit');
    const essence = ({ id, version, state }: (typeof before)[number]) => ({ id, version, state });
    expect((await t.call('bundles.list', {})).map(essence)).toEqual(before.map(essence));
    expect(t.admin().listDeploymentPackages()).toEqual([old]);
    expect(old.isStale()).toBe(false);
  });

  test('a processor that is absent gives 464, and the package never appears', async () => {
    const t = await startSite();
    const bytes = dp('app', [bundle('a'), resource('r1', 'p')]);
    expect((await t.plan(bytes)).problems).toMatchObject([{ number: 464 }]);
    expect((await t.deploy(bytes)).failure).toMatchObject({ number: 464, step: 'Process r1' });
    expect([await t.packages(), await t.bundles()]).toEqual([[], []]);
  });
});

describe('uninstalling', () => {
  test('stops, drops all, prepares and commits before it removes the bundles', async () => {
    const t = await startSite();
    await t.processor('p');
    const found = await install(t, dp('app', [...names('a', 'b'), resource('r1', 'p'), resource('r2', 'p')]));
    t.trace.length = 0;
    t.watchBundles();
    await found.uninstall();
    expect(t.trace.join(', ')).toBe(
      'STOPPED b, STOPPED a, p begin, p dropAllResources, p prepare, p commit, UNINSTALLED b, UNINSTALLED a',
    );
    expect([found.isStale(), found.getName(), found.getResources().length]).toEqual([true, 'app', 4]);
    expect(() => found.getBundle('a')).toThrow(expect.objectContaining(stale));
    expect(() => found.getResourceProcessor('r1')).toThrow(expect.objectContaining(stale));
    await expect(found.uninstall()).rejects.toMatchObject(stale);
    await expect(found.uninstallForced()).rejects.toMatchObject(stale);
  });

  test('an absent or failing processor rolls it back, unless it is forced', async () => {
    const t = await startSite();
    const behaviour = {};
    const registration = await t.processor('p');
    await t.processor('q', behaviour);
    const found = await install(t, dp('app', [bundle('a'), resource('r1', 'p'), resource('r2', 'q')]));
    registration.unregister();
    Object.assign(behaviour, { dropAllResources: failing(), prepare: failing() });
    await expect(found.uninstall()).rejects.toMatchObject({ code: 464 });
    expect(t.bundle('a').getState()).toBe('ACTIVE');
    expect(await found.uninstallForced()).toBe(true);
    expect([await t.packages(), t.bundle('a')]).toEqual([[], undefined]);
    expect((await t.call('deployments.history', {}))[0]!.warnings).toHaveLength(3);
  });
});

describe('a session', () => {
  test('shows both sides, and the old package stays listed until the end', async () => {
    const t = await startSite();
    const seen: string[] = [];
    const describe = (one: DeploymentPackage) => `${one.getName()}@${one.getVersion()}${one.isStale() ? ' stale' : ''}`;
    let session: DeploymentSession;
    const registration = await t.processor('p', {
      begin: (given) => (session = given),
      process() {
        const source = session.getSourceDeploymentPackage();
        expect(['r1', 'r2'].map((path) => source.getResourceProcessor(path))).toEqual([
          registration.getReference(),
          undefined,
        ]);
      },
      commit() {
        const sides = [session.getTargetDeploymentPackage(), session.getSourceDeploymentPackage()];
        seen.push([...sides, ...t.admin().listDeploymentPackages()].map(describe).join(', '));
      },
    });
    await t.processor('q');
    const parts = [bundle('a'), resource('r1', 'p'), resource('r2', 'q')];
    const first = await install(t, dp('app', parts));
    const second = await install(t, dp('app@2', parts));
    expect([first.isStale(), second.getResourceProcessor('bundles/a.jar')]).toEqual([true, undefined]);
    expect(second.getBundleInfos().map((info) => `${info.getSymbolicName()} ${info.getVersion()}`)).toEqual([
      'a 1.0.0',
    ]);
    registration.unregister();
    const later = await t.processor('p', { begin: (given) => (session = given) }, t.context().getBundle('test:p'));
    expect(second.getResourceProcessor('r1')).toBe(later.getReference());
    await second.uninstall();
    expect(describe(session!.getSourceDeploymentPackage())).toBe('@0.0.0 stale');
    expect(seen).toEqual(['@0.0.0 stale, app@1.0.0', 'app@1.0.0, app@2.0.0, app@1.0.0']);
  });

  test('is cancelled through its active processor, and rolled back once that returns', async () => {
    const t = await startSite();
    const slow = gate();
    await t.processor('p', { process: slow.wait });
    expect(t.admin().cancel()).toBe(false);
    const outcome = install(t, dp('app', [bundle('a'), resource('r1', 'p'), resource('r2', 'p')])).catch(
      (error) => error,
    );
    await slow.reached;
    expect(t.admin().cancel()).toBe(true);
    expect((await t.call('deployments.list', {})).jobs).toMatchObject([{ state: 'running', step: 'Process r1' }]);
    expect(t.trace).toEqual(['p begin', 'p process r1', 'p cancel']);
    slow.open();
    expect(await outcome).toMatchObject({ code: 401 });
    expect([t.trace.slice(3), t.bundle('a')]).toEqual([['p rollback'], undefined]);
  });

  test('keeps others waiting in order, and they may be cancelled there', async () => {
    const t = await startSite();
    const slow = gate();
    await t.processor('p', { commit: slow.wait });
    const all = [install(t, dp('first', [resource('r1', 'p')]))];
    await slow.reached;
    expect(t.admin().cancel()).toBe(false);
    const jobs = async () => (await t.call('deployments.list', {})).jobs;
    for (const name of ['second', 'third', 'fourth']) {
      all.push(install(t, dp(name)).catch(({ code }) => code));
      await expect.poll(jobs, { interval: 1 }).toHaveLength(all.length);
    }
    await t.call('deployments.cancel', { job: (await jobs())[2]!.id });
    slow.open();
    expect((await Promise.all(all)).map(String)).toEqual(['first 1.0.0', 'second 1.0.0', '401', 'fourth 1.0.0']);
    expect((await t.call('deployments.history', {})).map(({ name }) => name)).toEqual(['fourth', 'second', 'first']);
  });

  test('times out in the queue', async () => {
    const t = await startSite({ properties: { 'mortise.deployment.queue.timeout': '1' } });
    const slow = gate();
    await t.processor('p', { process: slow.wait });
    const first = install(t, dp('first', [resource('r1', 'p')]));
    await slow.reached;
    await expect(install(t, dp('second'))).rejects.toMatchObject({ code: 465 });
    slow.open();
    expect(
      t
        .admin()
        .listDeploymentPackages()
        .concat(await first),
    ).toHaveLength(1);
  });

  test('times out in a processor, even when forced', async () => {
    const t = await startSite({ properties: { 'mortise.deployment.call.timeout': '20' } });
    await t.processor('p', { dropAllResources: gate().wait });
    const found = await install(t, dp('app', [resource('r1', 'p')]));
    await expect(found.uninstallForced()).rejects.toMatchObject({ code: 465 });
    expect(t.trace.slice(-3)).toEqual(['p dropAllResources', 'p cancel', 'p rollback']);
  });

  test('is announced through Event Admin', async () => {
    const t = await startSite();
    const events: unknown[] = [];
    const handler: EventHandler = {
      handleEvent: ({ topic, properties }) => events.push([topic.split('/').pop(), properties]),
    };
    t.context().registerService(EventHandler, handler, { 'event.topics': 'org/osgi/service/deployment/*' });
    const title = { 'DeploymentPackage-Name': 'App' };
    const found = await install(t, dp('app', [], title));
    await t.deploy(dp('app@2', [resource('r1', 'absent')], title));
    await found.uninstall();
    const named = { 'deploymentpackage.name': 'app', 'deploymentpackage.readablename': 'App' };
    const current = { ...named, 'deploymentpackage.currentversion': new Version(1) };
    await expect
      .poll(() => events)
      .toEqual([
        ['INSTALL', { ...named, 'deploymentpackage.nextversion': new Version(1) }],
        ['COMPLETE', { ...current, successful: true }],
        ['INSTALL', { ...current, 'deploymentpackage.nextversion': new Version(2) }],
        ['COMPLETE', { ...current, successful: false }],
        ['UNINSTALL', current],
        ['COMPLETE', { ...named, successful: true }],
      ]);
  });
});

test('each action of DeploymentAdminPermission guards its calls, for the packages that it names', async () => {
  const t = await startSite();
  const slow = gate();
  await t.processor('p', { process: slow.wait });
  const calls: Record<string, (found: DeploymentPackage) => unknown> = {
    install: (found) => install(t, dp(`${found.getName()}@2`)),
    list: (found) => t.admin().getDeploymentPackage(found.getName()),
    metadata: (found) => found.getResources(),
    uninstall: (found) => found.uninstall(),
    uninstall_forced: (found) => found.uninstallForced(),
  };
  const guarded = await install(t, dp('guarded'));
  for (const [action, call] of Object.entries(calls)) {
    const agent = await t.byHand(action);
    deny(t.kernel(), agent, new DeploymentAdminPermission('(name=guarded)', action));
    const attempt = async (found: DeploymentPackage) => as(t.kernel(), agent, () => call(found));
    await expect(attempt(guarded), action).rejects.toMatchObject({ name: 'SecurityException' });
    await attempt(await install(t, dp('open')));
    const listed = as(t.kernel(), agent, () => t.admin().listDeploymentPackages());
    expect(listed.includes(guarded)).toBe(action !== 'list');
  }
  const [denied, allowed] = [await t.byHand('denied'), await t.byHand('allowed')];
  deny(t.kernel(), denied, new DeploymentAdminPermission('(name=guarded)', 'cancel'));
  const running = t.deploy(dp('guarded@2', [resource('r1', 'p')]));
  await slow.reached;
  expect(() => as(t.kernel(), denied, () => t.admin().cancel())).toThrow('cancel');
  expect(as(t.kernel(), allowed, () => t.admin().cancel())).toBe(true);
  slow.open();
  expect((await running).outcome).toBe('cancelled');
});
