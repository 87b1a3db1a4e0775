import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { BATCH_SIZE } from '../../../src/main/runtime/handlers/events';
import { bundleJar } from '../../support/framework';
import { startRuntime } from '../../support/runtime';

const ACTIVATOR = `
  import { ConfigurationException, EventAdmin, EventHandler, LoggerFactory, ManagedService } from 'mortise';
  export function start(context) {
    const get = (name) => context.getService(context.getServiceReference(name));
    const log = get(LoggerFactory).getLogger('pump.motor');
    context.registerService(ManagedService, { updated({ speed = 0 } = {}) {
      if (speed > 9) throw new ConfigurationException('speed', 'is too high');
      log.debug('speed {} is a {}', speed, typeof speed);
    } }, { 'service.pid': 'pump' });
    context.registerService(EventHandler, { handleEvent({ properties: { count } }) {
      if (!count) throw new Error('no count');
      for (let n = 1; n <= count; n++)
        get(EventAdmin).postEvent({ topic: 'pump/TICK', properties: { n, token: 'abc', login: { password: 'abc', user: 'u' } } });
    } }, { 'event.topics': 'pump/RUN' });
  }`;

async function start() {
  const app = await startRuntime();
  app.write('pump.jar', bundleJar('pump', { 'Bundle-Activator': 'a.js' }, { 'a.js': ACTIVATOR }));
  await app.sh('install pump.jar');
  await app.sh('start pump');
  const text = async (line: string) => (await app.sh(line)).text;
  const payloads = (name: string) => app.events.filter((event) => event.name === name).map(({ payload }) => payload);
  return Object.assign(app, { text, payloads });
}

it('configures a bundle from the shell, with types and log levels that outlast a restart', async () => {
  const app = await start();
  expect(await app.text('config list')).toMatch(/pump +awaits a configuration +pump/);
  expect(await app.text('config set pump speed:Long=10 tags:String[]=a,b\\,c')).toBe(
    'pump is created. Targets: pump (failed: speed: is too high)',
  );
  expect(await app.text('config set pump SPEED=3')).toBe('pump is updated. Targets: pump');
  await expect(app.sh('config set pump speed=fast')).rejects.toThrow(/"fast" of speed is not a whole number/);
  expect(await app.text('log level debug -b pump -l pump')).toMatch(/pump +pump +DEBUG/);
  await app.restart();
  await expect.poll(() => app.text('log')).toMatch(/DEBUG pump: speed 3 is a bigint/);
  expect(await app.text('config show pump')).toMatch(/pump.jar \(learned\)[^]*tags +string\[\] +\["a","b,c"\]/);
  expect(await app.text('log level inherit -b pump -l pump')).toMatch(/No level is set/);
  await app.sh('config lock pump');
  for (const line of ['config unset pump tags', 'config delete pump'])
    await expect(app.sh(line)).rejects.toThrow(/read-only/);
  await app.sh('config unlock pump');
  await app.sh('config delete pump');
  expect(app.payloads('configurations.changed').at(-1)).toMatchObject({ upserted: [{ pid: 'pump', kind: 'awaited' }] });
  await app.sh('stop pump');
  expect(app.payloads('configurations.changed').at(-1)).toEqual({ upserted: [], removed: [expect.any(Number)] });
});

it('withholds secrets until they are asked for, and keeps them through edits and imports', async () => {
  const app = await start();
  await app.sh('config set db password=hunter2 user=u --location ?');
  await app.sh('config set db user=v');
  expect(await app.text('config export -o db.json')).toMatch(/without 1 secret/);
  await expect(app.sh('config export -o db.json')).rejects.toThrow(/exists already/);
  const shown = [
    await app.sh('config list'),
    await app.sh('config show db'),
    await app.sh('config export'),
    app.events,
  ];
  expect(JSON.stringify(shown) + readFileSync(join(app.folder, 'db.json'))).not.toContain('hunter2');
  expect((await app.sh('config list (password=h*)')).json).toEqual([]);
  expect(await app.text('config import db.json')).toMatch(/db is unchanged/);
  expect(await app.text('config show db --secrets')).toContain('hunter2');
  await app.sh('config export db --secrets -o copy.cfg');
  await app.sh('config delete db');
  await expect(app.sh('config import db.json')).rejects.toThrow(/password was withheld/);
  await app.sh('config import copy.cfg');
  expect((await app.sh('config export --secrets')).json).toMatchObject({
    db: { password: 'hunter2', user: 'v', 'service.bundleLocation': '?' },
  });
});

it('imports all or nothing, and refuses an edit of an older revision', async () => {
  const app = await start();
  app.write('one.cfg', 'a=1');
  app.write('bad.json', '{"two": {"a": 1, "A": 2}}');
  await expect(app.sh('config import one.cfg bad.json')).rejects.toThrow(/case does not count/);
  await expect(app.sh('config import one.cfg one.cfg')).rejects.toThrow(/given twice/);
  await expect(app.sh('config import none.cfg')).rejects.toThrow(/no such file/);
  expect(await app.text('config import -n one.cfg')).toBe('one would be created.');
  const save = (revision?: string | null) => app.call('configurations.save', { pid: 'one', properties: [], revision });
  const [{ revision } = {}] = await save(null);
  await app.sh('config delete one');
  await app.sh('config import one.cfg');
  for (const stale of [
    () => save(null),
    () => save(revision),
    () => app.call('configurations.delete', { pid: 'one', revision }),
  ])
    await expect(stale()).rejects.toMatchObject({ failure: { code: 'CONFLICT' } });
});

it('streams the newest events to a watch, counts the rest, and stops with its connection', async () => {
  const app = await start();
  await app.call('events.watch', { watch: 'w', topics: ['pump/*'], filter: '(n>=1)' });
  await expect(app.call('events.watch', { watch: 'x', topics: ['*'], filter: '(!(token=a*))' })).rejects.toThrow(
    /secret/,
  );
  expect(await app.text('event send pump/RUN count:Integer=250')).toBe('Sent to 1 handler.');
  await expect.poll(() => app.payloads('events.seen')).toMatchObject([{ watch: 'w', dropped: 250 - BATCH_SIZE }]);
  const [{ events }] = app.payloads('events.seen') as [{ events: unknown[] }];
  const values = ['250', '••••••••', '{password: ••••••••, user: u}'];
  expect(events.at(-1)).toMatchObject({
    sequence: 250,
    publisher: 'pump',
    properties: values.map((value) => ({ value })),
  });

  app.runtime.disconnect(app.caller);
  await app.call('events.watch', { watch: 'later', topics: ['pump/TICK'] });
  await app.sh('event send pump/RUN count=1');
  await expect.poll(() => app.payloads('events.seen')).toMatchObject([{ watch: 'w' }, { watch: 'later' }]);
});

it('shows events and handlers in the shell', async () => {
  const app = await start();
  await app.sh('event send pump/RUN');
  expect(await app.text('event handlers')).toMatch(/pump +pump\/RUN +failing +0 +1 [^]*failed on pump\/RUN: no count/);
  await expect(app.sh('event send a.b')).rejects.toThrow(/not a topic/);
  const watched = app.text('event watch org/osgi/framework/BundleEvent/* -n 1');
  await app.sh('stop pump');
  expect(await watched).toMatch(/BundleEvent\/STOPPED from .* bundle=pump \[1\], bundle.id=1/);
});

it('holds a real bundle to the default policy, and delivers what a later grant allows', async () => {
  const app = await start();
  const source = `
    import { ConfigurationAdmin, EventAdmin, LogReaderService } from 'mortise';
    export function start(context) {
      const get = (name) => context.getService(context.getServiceReference(name));
      const outcome = (code) => { try { return code(); } catch (error) { return error.name; } };
      const own = get(ConfigurationAdmin).getConfiguration('own');
      own.update({ n: 1 });
      console.log([
        own.getProcessedProperties(context.getServiceReference(EventAdmin)).N,
        outcome(() => get(ConfigurationAdmin).getConfiguration('pump')),
        outcome(() => get(EventAdmin).postEvent({ topic: 'org/osgi/framework/BundleEvent/STARTED' })),
        ...new Set(get(LogReaderService).getLog().map(({ bundle }) => bundle)),
      ].join(' '));
    }`;
  expect(await app.text('config set pump speed:Double=1 --location ?plant')).toMatch(/denied: .*"\?plant", "target"/);
  app.write('other.jar', bundleJar('other', { 'Bundle-Activator': 'a.js' }, { 'a.js': source }));
  await app.sh('install --start other.jar');
  expect(await app.text('log -b other')).toMatch(/: 1 SecurityException SecurityException other$/m);
  await app.sh('grant pump org.osgi.service.cm.ConfigurationPermission ?plant target');
  await expect.poll(() => app.text('config show pump')).toMatch(/Targets +pump$/m);
});
