import fc from 'fast-check';
import { expect, it } from 'vitest';
import { type Bundle, type BundleEventType, MortiseError } from '../../../../src';
import { bundleJar, delivered, startFramework } from '../../../support/framework';

const NAMES = ['a', 'b', 'c', 'd', 'e'];

const ACTIVATOR = `export async function start(context) {
  const self = context.getBundle();
  context.registerServiceFactory('s', { getService: () => ({}) });
  for (const reference of context.getAllServiceReferences('s')) context.getService(reference);
  context.addServiceListener(() => {});
  context.addBundleListener(() => {});
  setInterval(() => {}, 60_000);
  await new Promise((resolve) => setImmediate(resolve));
  if (self.getVersion().major === 3) throw new Error('version 3 never starts');
}
export const stop = () => new Promise((resolve) => setImmediate(resolve));`;

const name = fc.constantFrom(...NAMES);
const content = fc.record({
  version: fc.integer({ min: 1, max: 3 }),
  imports: fc.subarray(NAMES, { maxLength: 2 }),
  host: fc.option(name, { freq: 2, nil: undefined }).chain((host) => fc.constantFrom(host, undefined, undefined)),
  lazy: fc.boolean(),
});
const step = fc.record({
  verb: fc.constantFrom(
    'install',
    'install',
    'start',
    'start',
    'lazy',
    'load',
    'stop',
    'update',
    'uninstall',
    'refresh',
    'refreshOne',
    'level',
    'frameworkLevel',
  ),
  name,
  content,
  overlap: fc.boolean(),
});

function archive(
  own: string,
  { version, imports, host, lazy }: { version: number; imports: string[]; host?: string; lazy: boolean },
) {
  const headers = {
    'Export-Package': `p.${own}`,
    ...(imports.length > 0 && { 'Import-Package': imports.map((other) => `p.${other}`).join() }),
    ...(host && host !== own ? { 'Fragment-Host': host } : { 'Bundle-Activator': 'activator.js' }),
    ...(lazy && { 'Bundle-ActivationPolicy': 'lazy' }),
  };
  return bundleJar(`${own}@${version}`, headers, { 'activator.js': ACTIVATOR, [`p/${own}/index.js`]: 'export {};' });
}

/** The events that may follow each event of one bundle. */
const NEXT: Record<BundleEventType, string> = {
  INSTALLED: 'RESOLVED UPDATED UNINSTALLED',
  RESOLVED: 'STARTING LAZY_ACTIVATION UNRESOLVED',
  LAZY_ACTIVATION: 'STARTING STOPPING',
  STARTING: 'STARTED STOPPING',
  STARTED: 'STOPPING',
  STOPPING: 'STOPPED',
  STOPPED: 'STARTING LAZY_ACTIVATION UNRESOLVED',
  UNRESOLVED: 'RESOLVED UPDATED UNINSTALLED',
  UPDATED: 'RESOLVED UPDATED UNINSTALLED',
  UNINSTALLED: '',
};

it('keeps its invariants and leaks nothing through random, overlapping life cycles', async () => {
  const f = await startFramework();
  const { kernel } = f;
  const last = new Map<Bundle, BundleEventType>();
  const faults: string[] = [];
  let started = 0;
  f.context.addBundleListener(
    ({ type, bundle }) => {
      const before = last.get(bundle);
      if (before ? !NEXT[before].split(' ').includes(type) : type !== 'INSTALLED')
        faults.push(`${bundle}: ${before} then ${type}`);
      last.set(bundle, type);
      if (type === 'STARTED') started++;
    },
    { synchronous: true },
  );

  const [ownServices, ownListeners] = [kernel.registry.all().length, kernel.events.bundleListeners.all().length];

  function perform({ verb, name, content }: { verb: string; name: string; content: Parameters<typeof archive>[1] }) {
    const bundle = f.context.getBundle(name);
    const actions: Record<string, () => Promise<unknown> | undefined> = {
      install: () => f.context.installBundle(name, archive(name, content)),
      start: () => bundle?.start(),
      lazy: () => bundle?.start({ activationPolicy: true }),
      load: () => bundle?.loadModule(`p.${name}`),
      stop: () => bundle?.stop(),
      update: () => bundle?.update(archive(name, content)),
      uninstall: () => bundle?.uninstall(),
      refresh: () => f.wiring.refreshBundles(),
      refreshOne: () => bundle && f.wiring.refreshBundles([bundle]),
      level: () => bundle?.adapt('BundleStartLevel').setStartLevel(content.version),
      frameworkLevel: () => f.framework.adapt('FrameworkStartLevel')!.setStartLevel(content.version),
    };
    return actions[verb]!()?.catch(
      (error) => error instanceof MortiseError || faults.push(`${verb} ${name}: ${error.stack}`),
    );
  }

  async function quiet(pending: unknown[]) {
    await Promise.all(pending.splice(0));
    do await delivered();
    while (kernel.table.all().some((record) => record.lock.busy));
  }

  function check() {
    const { wirings } = kernel.container;
    expect(faults).toEqual([]);
    for (const record of kernel.table.all().slice(1)) {
      const running = record.state === 'ACTIVE' || record.state === 'STARTING';
      expect(record.state !== 'INSTALLED', `${record.label} is wired`).toBe(wirings.has(record.revision));
      expect(record.activation !== undefined, `${record.label} has a context`).toBe(running);
      expect(kernel.registry.registeredBy(record)).toHaveLength(record.state === 'ACTIVE' ? 1 : 0);
      if (running) expect(kernel.startLevels.admits(record), `${record.label} is within the level`).toBe(true);
      else expect(kernel.registry.usedBy(record)).toEqual([]);
    }
    for (const { wires, fragments } of wirings.values()) {
      for (const other of [...wires.map(({ provider }) => provider), ...fragments])
        expect(wirings.has(other)).toBe(true);
    }
    expect(
      kernel.store
        .loadBundles()
        .map(({ id }) => id)
        .sort(),
    ).toEqual(
      kernel.table
        .all()
        .slice(1)
        .map(({ id }) => id)
        .sort(),
    );
  }

  const timers = () => process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length;
  const timersBefore = timers();
  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 25, maxLength: 50 }), async (steps) => {
      const pending: unknown[] = [];
      for (const one of steps) {
        pending.push(perform(one));
        if (one.overlap) continue;
        await quiet(pending);
        check();
      }
      await quiet(pending);
      check();

      for (const bundle of f.context.getBundles().slice(1)) await bundle.uninstall();
      await f.framework.adapt('FrameworkStartLevel')!.setStartLevel(2);
      await quiet([]);
      const { container, registry, events, spaces } = kernel;
      const counts = [
        container.wirings.size,
        spaces.size,
        registry.all().length - ownServices,
        registry.events.listeners.all().length,
        events.bundleListeners.all().length,
      ];
      expect(counts).toEqual([1, 0, 0, 0, ownListeners]);
    }),
    { seed: 20_260_101, numRuns: 60, endOnFailure: true },
  );
  expect(timers()).toBeLessThanOrEqual(timersBefore + 1);
  expect(started).toBeGreaterThan(30);
});
