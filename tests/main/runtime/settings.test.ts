import { appendFileSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { jar, manifest } from '../../support/archives';
import { startRuntime } from '../../support/runtime';

const bundle = (name: string, version = '1.0.0', headers = {}) =>
  jar({ 'Bundle-SymbolicName': name, 'Bundle-Version': version, ...headers });
const until = <T>(read: () => T) => expect.poll(read, { timeout: 20_000, interval: 10 });

describe('settings', () => {
  it('take effect at the next boot, and say so until then', async () => {
    const { sh, call, write, states, restart } = await startRuntime();
    write('a.jar', bundle('a', '1.0.0', { 'Import-Package': 'javax.xml.bind,com.extra' }));
    await sh('install a.jar');
    await sh('settings set java 8');
    const { text } = await sh('settings property org.osgi.framework.system.packages.extra com.extra');
    expect(text).toContain('Restart the runtime');
    expect((await call('settings.get', {})).awaitingRestart).toEqual(['javaProfile', 'properties']);
    expect(await states()).toEqual({ a: 'INSTALLED' });
    await restart();
    expect(await states()).toEqual({ a: 'RESOLVED' });
    expect((await call('settings.get', {})).awaitingRestart).toEqual([]);
    await sh('settings unset java');
    await restart();
    expect(await states()).toEqual({ a: 'INSTALLED' });
  });

  it('refuse what would keep the runtime from booting, and outlive a spoilt file', async () => {
    const { sh, call, write, storage, restart } = await startRuntime();
    write('plain.jar', bundle('plain'));
    for (const [line, cause] of [
      ['set java 7', 'no profile for Java 7'],
      ['set memory 16', 'memoryMb'],
      ['set watch nowhere', 'no folder'],
      ['set watch storage', "runtime's storage"],
      ['set system plain.jar', 'not an OSGi framework'],
      ['property org.osgi.framework.bsnversion many', 'bsnversion'],
      ['property org.osgi.framework.storage.clean onFirstInit', 'cannot be set'],
      ['property org.osgi.framework.system.packages.extra "a;version=x"', 'version'],
    ])
      await expect(sh(`settings ${line}`), line).rejects.toThrow(cause);
    expect((await call('settings.get', {})).settings).toEqual({ properties: {} });

    writeFileSync(join(storage, 'settings.json'), '{"javaProfile": "3"}');
    await restart();
    expect((await call('settings.get', {})).failure?.message).toContain('Java 3');
  });

  it('let the system bundle stand in for a Java framework, and still export the API', async () => {
    const { sh, write, states, restart } = await startRuntime();
    const exports = 'org.osgi.framework;version=1.10,org.other.internal';
    write('other.MF', manifest({ 'Bundle-SymbolicName': 'org.other', 'Export-Package': exports }));
    write('a.jar', bundle('a', '1.0.0', { 'Require-Bundle': 'org.other', 'Import-Package': 'mortise,javax.net' }));
    await sh('install a.jar');
    expect((await sh('settings set system other.MF')).text).toContain('org.other');
    await restart();
    expect(await states()).toEqual({ a: 'RESOLVED' });
    await sh('settings unset system');
    await restart();
    expect(await states()).toEqual({ a: 'INSTALLED' });
  });
});

describe('the watched folder', () => {
  async function watching() {
    const runtime = await startRuntime({ properties: { 'mortise.watch.interval': '30' } });
    const drop = join(runtime.folder, 'drop');
    mkdirSync(drop);
    await runtime.sh('settings set watch drop');
    const view = () => runtime.call('watchedFolder.get', {});
    return {
      ...runtime,
      drop,
      view,
      close: () => runtime.runtime.close(),
      put: (name: string, data: Uint8Array | string) => writeFileSync(join(drop, name), data),
      files: async () => Object.fromEntries((await view()).files.map(({ name, state }) => [name, state])),
      bundles: async () =>
        (await runtime.call('bundles.list', {}))
          .slice(1)
          .map((row) => `${row.id} ${row.label} ${row.version} ${row.state}`),
      complaints: () =>
        runtime.events
          .flatMap(({ name, payload }) => (name === 'log.appended' ? (payload as { logger: string }[]) : []))
          .filter(({ logger }) => logger === 'Watched folder'),
    };
  }

  it('waits for a slowly written file, then installs, updates and removes', async () => {
    const { drop, put, files, bundles, complaints, call } = await watching();
    const slow = bundle('slow');
    put('slow-1.jar', slow.subarray(0, 60));
    // These show that the folder has been looked at for longer than a whole file needs.
    put('plant.cfg', 'speed = 3');
    await until(files).toEqual({ 'slow-1.jar': 'waiting', 'plant.cfg': 'applied' });
    appendFileSync(join(drop, 'slow-1.jar'), slow.subarray(60));
    await until(bundles).toEqual(['1 slow 1.0.0 ACTIVE']);

    put('slow-1.jar', bundle('slow', '1.1.0'));
    await until(bundles).toEqual(['1 slow 1.1.0 ACTIVE']);
    rmSync(join(drop, 'slow-1.jar'));
    put('slow-2.jar', bundle('slow', '2.0.0'));
    await until(files).toEqual({ 'slow-2.jar': 'applied', 'plant.cfg': 'applied' });
    expect(await bundles()).toEqual(['1 slow 2.0.0 ACTIVE']);
    put('slow-1.jar', slow);
    await until(bundles).toEqual(['1 slow 2.0.0 ACTIVE', '2 slow 1.0.0 ACTIVE']);

    expect(await call('configurations.list', {})).toMatchObject([{ pid: 'plant', properties: [{ text: '3' }] }]);
    for (const name of ['slow-1.jar', 'slow-2.jar', 'plant.cfg']) rmSync(join(drop, name));
    await until(files).toEqual({});
    expect([await bundles(), await call('configurations.list', {}), complaints()]).toEqual([[], [], []]);
  });

  it('catches up after a stop, reports a bad file once, and keeps the bundle that it would replace', async () => {
    const { drop, put, files, bundles, complaints, close, restart } = await watching();
    for (const name of ['a', 'b', 'c']) put(`${name}.jar`, bundle(name));
    await until(bundles).toHaveLength(3);
    put('c.jar', bundle('c', 'not.a.version'));
    await until(files).toMatchObject({ 'c.jar': 'failed' });
    await close();
    rmSync(join(drop, 'a.jar'));
    put('b.jar', bundle('b', '2.0.0'));
    put('d.jar', bundle('d'));
    await restart();
    await until(bundles).toEqual(['2 b 2.0.0 ACTIVE', '3 c 1.0.0 ACTIVE', '4 d 1.0.0 ACTIVE']);
    expect(complaints()).toMatchObject([{ level: 'ERROR', message: expect.stringContaining('c.jar') }]);
  });

  it('deploys and removes a deployment package', async () => {
    const { drop, put, files, bundles, call, sh, write } = await watching();
    write('a.jar', bundle('a'));
    await sh('install a.jar');
    const contents = { bundleIds: [1], configurations: [], wires: [], dashboards: [] };
    const { bytes } = await call('deployments.export', { name: 'plant', version: '1.0.0', ...contents });
    await sh('uninstall a');
    put('plant.dp', bytes);
    await until(files).toEqual({ 'plant.dp': 'applied' });
    expect(await bundles()).toEqual(['2 a 1.0.0 ACTIVE']);
    rmSync(join(drop, 'plant.dp'));
    await until(files).toEqual({});
    expect([await bundles(), (await call('deployments.list', {})).packages]).toEqual([[], []]);
  });

  it('uninstalls nothing while it is missing, or an empty mount point', async () => {
    const { drop, put, view, bundles } = await watching();
    put('a.jar', bundle('a'));
    await until(bundles).toEqual(['1 a 1.0.0 ACTIVE']);
    renameSync(drop, `${drop}.away`);
    await until(view).toMatchObject({ state: 'unavailable', reason: expect.stringContaining('missing') });
    mkdirSync(drop);
    await until(view).toMatchObject({ state: 'unavailable', reason: expect.stringContaining('mounted') });
    rmSync(drop, { recursive: true });
    renameSync(`${drop}.away`, drop);
    await until(view).toMatchObject({ state: 'watching' });
    expect(await bundles()).toEqual(['1 a 1.0.0 ACTIVE']);
  });

  it('is paused in safe mode, which starts nothing and keeps the marks', async () => {
    const { put, view, bundles, call, restart } = await watching();
    put('a.jar', bundle('a'));
    await until(bundles).toEqual(['1 a 1.0.0 ACTIVE']);
    await restart({ safe: true });
    expect((await call('bundles.list', {}))[1]).toMatchObject({ state: 'RESOLVED', autostart: true });
    expect((await view()).state).toBe('paused');
    await restart();
    expect(await bundles()).toEqual(['1 a 1.0.0 ACTIVE']);
  });
});
