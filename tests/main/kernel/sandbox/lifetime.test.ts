import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { describe, expect, it, vi } from 'vitest';
import { bundleJar, delivered, startFramework } from '../../../support/framework';

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc') as () => void;

describe("a bundle's lifetime", () => {
  it.each(['lib/main.js', '/lib/main', './lib/main.js', 'lib.main'])('finds the activator %s', async (path) => {
    const { install, logs } = await startFramework();
    const files = { 'lib/main.js': `module.exports = { start() { console.log('up') } }` };
    await (await install('a', { 'Bundle-Activator': path }, files)).start();
    expect(logs).toEqual(['up']);
  });

  it('ends its timers at stop', async () => {
    const { installCode, logs } = await startFramework();
    const ticker = (name: string) =>
      installCode(name, `export function start() { setInterval(console.log, 1, '${name}').refresh() }`);
    const [stopped, witness] = [await ticker('stopped'), await ticker('witness')];
    await stopped.start();
    await vi.waitFor(() => expect(logs).toContain('stopped'));
    await stopped.stop();
    logs.length = 0;
    await witness.start();
    await vi.waitFor(() => expect(logs.length).toBeGreaterThan(3));
    expect(logs).not.toContain('stopped');
  });

  it('turns what its callbacks throw into framework events', async () => {
    const { installCode, errors } = await startFramework();
    const code = `export function start() {
      for (const later of [setTimeout, setImmediate, queueMicrotask, process.nextTick]) later(() => { throw 'thrown' });
      setTimeout(() => Promise.reject('rejected'));
    }`;
    await (await installCode('a', code)).start();
    await vi.waitFor(() => expect(errors).toHaveLength(5));
  });

  it('frees a bundle that has only named a module of a library, which never ran', async () => {
    const { install, wiring } = await startFramework();
    await install('lib', { 'Export-Package': 'lib' }, { 'lib/index.js': 'export {}' });
    async function nameAndLeave(name: string) {
      const bundle = await install(name, { 'Import-Package': 'lib' }, { 'a.cjs': "require.resolve('lib')" });
      await bundle.loadModule('./a.cjs');
      await bundle.uninstall();
      await wiring.refreshBundles();
      return new WeakRef(bundle);
    }
    const first = await nameAndLeave('a');
    await nameAndLeave('b');
    await vi.waitFor(async () => {
      await delivered();
      collectGarbage();
      expect(first.deref()).toBeUndefined();
    }, 10_000);
  });

  it('frees old revisions, though the library that they import lives on', async () => {
    const { install, wiring } = await startFramework();
    await install(
      'lib',
      { 'Export-Package': 'lib' },
      { 'lib/index.js': 'export let n = 0; export const next = () => n++' },
    );
    const code = `import { n, next } from 'lib'; export const state = { read: () => n };
      export function start() { setInterval(next, 1e6) }\n//# sourceMappingURL=a.js.map`;
    const parts = [{ 'Bundle-Activator': 'a.js', 'Import-Package': 'lib' }, { 'a.js': code }] as const;
    const bundle = await install('a', ...parts);
    await bundle.start();
    const states: WeakRef<object>[] = [];
    for (let round = 0; round < 20; round++) {
      states.push(new WeakRef((await bundle.loadModule('./a.js')).state as object));
      await bundle.update(bundleJar('a', ...parts));
    }
    await wiring.refreshBundles();
    await vi.waitFor(async () => {
      await delivered();
      collectGarbage();
      expect(states.filter((state) => state.deref())).toHaveLength(0);
    }, 10_000);
  });
});
