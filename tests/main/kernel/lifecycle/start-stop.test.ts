import { describe, expect, it, vi } from 'vitest';
import { type BundleContext, BundleEventHook } from '../../../../src';
import { bundleJar, delivered, startFramework } from '../../../support/framework';

const never = () => new Promise<void>(() => undefined);
const fail = () => Promise.reject(new Error('boom'));

describe('start and stop', () => {
  it('fires its events in order, and the transitional ones to synchronous listeners only', async () => {
    const f = await startFramework();
    const [sync, async] = [f.recordEvents(), f.recordEvents(false)];
    const states: string[] = [];
    const note = (context: BundleContext) => void states.push(context.getBundle().getState());
    const bundle = await f.installWith('a', { start: note, stop: note });
    await bundle.start();
    await bundle.start();
    await bundle.stop();
    await bundle.stop();
    await delivered();
    expect(states).toEqual(['STARTING', 'STOPPING']);
    expect(sync).toEqual(['INSTALLED a', 'RESOLVED a', 'STARTING a', 'STARTED a', 'STOPPING a', 'STOPPED a']);
    expect(async).toEqual(['INSTALLED a', 'RESOLVED a', 'STARTED a', 'STOPPED a']);
  });

  it('releases services, uses, listeners and timers, and ends the context', async () => {
    const f = await startFramework();
    const used = f.context.registerService('used', {}).getReference();
    const bundle = await f.installCode(
      'a',
      `export function start(context) {
        context.registerService('own', {});
        context.getService(context.getServiceReference('used'));
        context.addServiceListener((event) => console.log('heard', event.type));
        context.addBundleListener(() => undefined);
        context.addFrameworkListener(() => undefined);
        setInterval(() => console.log('tick'), 1);
      }`,
    );
    await bundle.start();
    const context = bundle.getBundleContext()!;
    await vi.waitFor(() => expect(f.logs).toContain('tick'));
    await bundle.stop();

    f.logs.length = 0;
    f.context.registerService('later', {});
    await new Promise((resolve) => setTimeout(resolve, 10));
    expect(f.logs).toEqual([]);
    expect(f.context.getServiceReferences('own')).toEqual([]);
    expect(used.getUsingBundles()).toEqual([]);
    expect(f.kernel.events.bundleListeners.all()).toEqual([]);
    expect(bundle.getBundleContext()).toBeUndefined();
    expect(() => context.getBundles()).toThrow('no longer valid');
  });

  it("ends a library's timer with the bundle that it works for, and drops one set after the stop", async () => {
    const f = await startFramework();
    await f.install(
      'lib',
      { 'Export-Package': 'lib' },
      { 'lib/index.js': 'export const every = (task) => setInterval(task, 1);' },
    );
    const gate = Promise.withResolvers<true>();
    f.context.registerService('gate', { wait: () => gate.promise });
    const source = `import { every } from 'lib';
      export function start(context) {
        const name = context.getBundle().getSymbolicName();
        every(() => console.log(name));
        context.getService(context.getServiceReference('gate')).wait().then(() => setInterval(() => console.log('late', name), 1));
      }`;
    const [a, b] = [
      await f.installCode('a', source, { 'Import-Package': 'lib' }),
      await f.installCode('b', source, { 'Import-Package': 'lib' }),
    ];
    await a.start();
    await b.start();
    await a.stop();
    f.logs.length = 0;
    gate.resolve(true);
    await vi.waitFor(() => expect(f.logs.filter((line) => line === 'late b').length).toBeGreaterThan(2));
    expect(new Set(f.logs)).toEqual(new Set(['b', 'late b']));
  });

  it('names a throwing activator, cleans up after it, and does not call its stop', async () => {
    const f = await startFramework();
    const stop = vi.fn();
    const bundle = await f.installWith('a', { start: (context) => (context.registerService('own', {}), fail()), stop });
    const events = f.recordEvents();
    await expect(bundle.start()).rejects.toMatchObject({
      type: 'ACTIVATOR_ERROR',
      message: 'The activator activator.js of a 1.0.0 failed to start: boom',
    });
    expect(events).toEqual(['RESOLVED a', 'STARTING a', 'STOPPING a', 'STOPPED a']);
    expect([bundle.getState(), f.context.getServiceReferences('own'), stop.mock.calls]).toEqual(['RESOLVED', [], []]);
  });

  it('stops a bundle whose stop throws, and then says so', async () => {
    const f = await startFramework();
    const bundle = await f.installWith('a', {
      start: (context) => void context.registerService('own', {}),
      stop: fail,
    });
    await bundle.start();
    await expect(bundle.stop()).rejects.toMatchObject({ type: 'ACTIVATOR_ERROR' });
    expect([bundle.getState(), f.context.getServiceReferences('own')]).toEqual(['RESOLVED', []]);
  });

  it('says what an activator lacks', async () => {
    const f = await startFramework();
    await expect((await f.installCode('a', 'export const begin = 1;')).start()).rejects.toThrow(
      'exports no start function',
    );
  });

  it.each(['start', 'stop'])('times out a %s that never settles', async (phase) => {
    const f = await startFramework({ 'mortise.activator.timeout': '50' });
    const bundle = await f.installWith('a', { [phase]: never });
    await bundle.loadModule('./activator.js');
    await expect(bundle.start().then(() => bundle.stop())).rejects.toThrow(
      `a 1.0.0 failed to ${phase}: its ${phase} function did not settle within 0.05 s`,
    );
    expect(bundle.getState()).toBe('RESOLVED');
  });

  it('says why a bundle does not resolve, and starts it once it does', async () => {
    const f = await startFramework();
    const consumer = await f.install('consumer', { 'Import-Package': 'api' });
    await expect(consumer.start()).rejects.toMatchObject({
      type: 'RESOLVE_ERROR',
      message: expect.stringMatching(/consumer 1.0.0 does not resolve.*api/),
    });
    await f.install('provider', { 'Export-Package': 'api' });
    expect(await f.wiring.resolveBundles()).toBe(true);
    expect(consumer.getState()).toBe('ACTIVE');
  });

  it('refuses fragments and Java activators, with the reason', async () => {
    const f = await startFramework();
    const fragment = await f.install('f', { 'Fragment-Host': 'j' });
    const java = await f.install(
      'j',
      { 'Bundle-Activator': 'org.acme.Activator' },
      { 'org/acme/Activator.class': 'x' },
    );
    await expect(fragment.start()).rejects.toMatchObject({ type: 'INVALID_OPERATION' });
    await expect(fragment.stop()).rejects.toMatchObject({ type: 'INVALID_OPERATION' });
    await expect(java.start()).rejects.toThrow('never runs Java');
    expect(java.adapt('BundleStartLevel').isPersistentlyStarted()).toBe(false);
    expect(await f.wiring.resolveBundles()).toBe(true);
  });

  it('remembers only what is not transient', async () => {
    const f = await startFramework();
    const [a, b] = [await f.install('a'), await f.install('b')];
    await a.start({ transient: true });
    await b.start();
    await b.stop({ transient: true });
    await f.stop();
    await f.start();
    expect([a.getState(), b.getState()]).toEqual(['RESOLVED', 'ACTIVE']);
  });
});

describe('overlapping calls', () => {
  it('runs them in the order asked', async () => {
    const f = await startFramework();
    const steps: string[] = [];
    const step = (name: string) => async () => {
      steps.push(`${name}…`);
      await delivered();
      steps.push(name);
    };
    const bundle = await f.installWith('a', { start: step('start'), stop: step('stop') });
    const results = await Promise.allSettled([
      bundle.start(),
      bundle.start(),
      bundle.stop(),
      bundle.start(),
      bundle.uninstall(),
      bundle.start(),
    ]);
    expect(steps.join(' ')).toBe('start… start stop… stop start… start stop… stop');
    expect(results.map(({ status }) => status === 'fulfilled')).toEqual([true, true, true, true, true, false]);
  });

  it('refuses a change that an activator would wait for in vain', async () => {
    const f = await startFramework();
    const outcomes: unknown[] = [];
    const inner = await f.installWith('inner', {
      start: async () => void outcomes.push(await outer.stop().catch((error) => error.type)),
    });
    const outer = await f.installWith('outer', {
      async start(context) {
        await context.getBundle().start();
        outcomes.push(
          await context
            .getBundle()
            .uninstall()
            .catch((error) => error.type),
        );
        await inner.start();
      },
    });
    await outer.start();
    expect(outcomes).toEqual(['STATECHANGE_ERROR', 'STATECHANGE_ERROR']);
    expect([outer.getState(), inner.getState()]).toEqual(['ACTIVE', 'ACTIVE']);
  });

  it('lets a bundle stop itself from a timer, and a listener stop it on STARTED', async () => {
    const f = await startFramework();
    const a = await f.installCode(
      'a',
      'export function start(context) { setTimeout(() => context.getBundle().stop()); }',
    );
    const b = await f.install('b');
    f.context.addBundleListener(({ type, bundle }) => type === 'STARTED' && bundle === b && b.stop(), {
      synchronous: true,
    });
    await Promise.all([a.start(), b.start()]);
    await vi.waitFor(() => expect([a.getState(), b.getState()]).toEqual(['RESOLVED', 'RESOLVED']));
    expect(f.errors).toEqual([]);
  });
});

describe('listeners', () => {
  it('turns their errors into framework events, and goes on', async () => {
    const f = await startFramework();
    const context = await f.contextOf('listener');
    context.addBundleListener(fail);
    context.addBundleListener(() => JSON.parse('{'), { synchronous: true });
    context.addFrameworkListener(fail);
    const events = f.recordEvents();
    await f.install('a');
    await delivered();
    expect(events).toEqual(['INSTALLED a']);
    expect(f.errors.map(({ bundle }) => bundle.getSymbolicName())).toEqual(['listener', 'listener']);
  });

  it('adds one once, and calls none that was removed before its turn', async () => {
    const f = await startFramework();
    const [kept, dropped] = [vi.fn(), vi.fn()];
    f.context.addBundleListener(kept);
    f.context.addBundleListener(kept);
    const subscription = f.context.addBundleListener(dropped);
    f.context.addBundleListener(() => subscription[Symbol.dispose](), { synchronous: true });
    await f.install('a');
    await delivered();
    expect([kept.mock.calls.length, dropped.mock.calls.length]).toEqual([1, 0]);
  });

  it('lets an event hook hide events from a context, but not from the system bundle', async () => {
    const f = await startFramework();
    const [blind, seeing] = [await f.contextOf('blind'), await f.contextOf('seeing')];
    const heard: string[] = [];
    for (const context of [blind, seeing, f.context])
      context.addBundleListener(() => heard.push(context.getBundle().getSymbolicName()!));
    f.context.registerService(BundleEventHook, {
      event: (_, contexts) => contexts.retain((context) => context === seeing),
    });
    await f.install('a');
    await delivered();
    expect(heard).toEqual(['seeing', 'mortise.framework']);
  });
});

describe('lazy activation', () => {
  const files = { 'api/index.js': 'export const n = 1;', 'quiet/index.js': 'export const n = 2;' };
  const headers = { 'Bundle-ActivationPolicy': 'lazy;exclude:=quiet', 'Export-Package': 'api,quiet' };

  it('waits in STARTING, and activates before the first user starts', async () => {
    const f = await startFramework();
    const lazy = await f.installCode('lazy', 'export const start = () => console.log("lazy");', headers, files);
    const events = f.recordEvents();
    await lazy.start({ activationPolicy: true });
    expect([lazy.getState(), lazy.adapt('BundleStartLevel').isActivationPolicyUsed()]).toEqual(['STARTING', true]);
    expect(lazy.getBundleContext()).toBeDefined();

    await lazy.loadModule('quiet');
    lazy.getResource('api/index.js');
    expect(lazy.getState()).toBe('STARTING');

    const user = await f.installCode('user', 'import "api"; export const start = () => console.log("user");', {
      'Import-Package': 'api',
    });
    await user.start();
    expect(f.logs).toEqual(['lazy', 'user']);
    expect(events.filter((event) => event.endsWith('lazy'))).toEqual([
      'RESOLVED lazy',
      'LAZY_ACTIVATION lazy',
      'STARTING lazy',
      'STARTED lazy',
    ]);
  });

  it('starts eagerly without the option, and stops a waiting bundle without its activator', async () => {
    const f = await startFramework();
    const lazy = await f.installCode(
      'lazy',
      'export const start = () => console.log("start"), stop = () => console.log("stop");',
      headers,
      files,
    );
    await lazy.start({ activationPolicy: true });
    await lazy.stop();
    expect(f.logs).toEqual([]);
    await lazy.start({ activationPolicy: true });
    await lazy.start();
    expect([lazy.getState(), f.logs]).toEqual(['ACTIVE', ['start']]);
  });

  it('is lazy again after a restart or an update', async () => {
    const f = await startFramework();
    const lazy = await f.install('lazy', headers, files);
    await lazy.start({ activationPolicy: true });
    await lazy.loadModule('api');
    expect(lazy.getState()).toBe('ACTIVE');
    await f.stop();
    await f.start();
    expect(lazy.getState()).toBe('STARTING');
    await lazy.update(bundleJar('lazy@2', headers, files));
    expect(lazy.getState()).toBe('STARTING');
  });
});

it.each([
  [{ 'Eclipse-PlatformFilter': '(osgi.os=plan9)' }, 'Use a build of the bundle for this platform.'],
  [{ 'Require-Capability': 'paint;filter:="(colour=red"' }, expect.stringContaining('Write it like')],
])('does not tell the operator to install something for %o', async (headers, remedy) => {
  const f = await startFramework();
  await expect((await f.install('a', headers)).start()).rejects.toMatchObject({ type: 'RESOLVE_ERROR', remedy });
});
