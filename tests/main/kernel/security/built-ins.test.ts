import { expect, it, onTestFinished, vi } from 'vitest';
import type { Event } from '../../../../src';
import { reachable } from '../../../support/reachable';
import { bundleJar } from '../../../support/framework';
import { startRuntime } from '../../../support/runtime';
import { Kernel } from '../../../../src/main/kernel/kernel';
import { Security } from '../../../../src/main/kernel/security/security';

/** A runtime whose bundles run a function of the test as their activator, and hand it what they `keep`. */
async function runtime() {
  const r = await startRuntime();
  const spy = vi.spyOn(Security.prototype, 'introduce');
  async function start(name: string, activator: (scope) => unknown) {
    const source = `import * as api from 'mortise';
      export const kept = [];
      export const start = (context) => (${activator})({ ...api, context, name: '${name}', keep: (...all) => void kept.push(...all),
        get: (key) => context.getService(context.getServiceReference(key)) });`;
    r.write(`${name}.jar`, bundleJar(name, { 'Bundle-Activator': 'a.js' }, { 'a.js': source }));
    const [{ id }] = (await r.sh(`install --start ${name}.jar`)).json as [{ id: number }];
    const kernel = Reflect.get(spy.mock.contexts[0] as object, 'kernel') as Kernel;
    return ((await kernel.table.get(id)!.bundle.loadModule('./a.js')) as { kept: unknown[] }).kept;
  }
  onTestFinished(() => spy.mockRestore());
  return Object.assign(r, { start });
}

it('hands two bundles nothing in common that either could alter, and nothing of the kernel', async () => {
  const r = await runtime();
  await r.sh(`policy add 'allow { (java.security.AllPermission) }'`);
  const gather = async (s) => {
    const { context, keep, get } = s;
    const offer = (key, methods, properties = {}) =>
      context.registerService(key, Object.fromEntries(methods.split(' ').map((method) => [method, keep])), properties);
    offer(s.EventHandler, 'handleEvent', { 'event.topics': '*' });
    offer(s.ManagedService, 'updated', { 'service.pid': 'shared' });
    offer(s.ConfigurationListener, 'configurationEvent');
    offer(s.UserAdminListener, 'roleChanged');
    offer(s.WireAdminListener, 'wireAdminEvent', { 'wireadmin.events': 0xff });
    offer(s.Producer, 'polled consumersConnected', {
      'service.pid': `${s.name}.out`,
      'wireadmin.producer.flavors': ['*'],
    });
    offer(s.Consumer, 'updated producersConnected', {
      'service.pid': `${s.name}.in`,
      'wireadmin.consumer.flavors': ['*'],
    });
    get(s.LogReaderService).addLogListener(keep);
    keep(
      ...context
        .getServiceReferences()
        .filter((it) => it.getBundle().getBundleId() === 0)
        .map((it) => context.getService(it)),
    );
    const configuration = await get(s.ConfigurationAdmin).getConfiguration('shared', '?');
    const anyone = get(s.UserAdmin).getRole('user.anyone');
    keep(
      configuration,
      anyone,
      anyone.getProperties(),
      get(s.UserAdmin).getAuthorization(anyone),
      get(s.LogReaderService).getLog(),
    );
  };
  const kept = [await r.start('a', gather), await r.start('b', gather)];
  for (const line of ['config set shared list:String[]=x,y', 'user add kim', 'wire create a.out b.in'])
    await r.sh(line);
  await r.start('publisher', (s) => {
    const reading = Object.freeze(
      new (class {
        values = [1];
      })(),
    );
    const posing = Object.freeze(Object.create(s.Version.prototype, { parts: { value: Object.freeze([[]]) } }));
    return s
      .get(s.EventAdmin)
      .sendEvent({ topic: 'last', properties: { reading, posing, plain: Object.freeze({ list: [] }) } });
  });
  const isEvent = (item) => item?.getPropertyNames !== undefined;
  const [a, b] = kept.map((items) =>
    reachable([items, items.filter(isEvent).map((event) => (event as Event).properties)]),
  );
  expect(kept[0]!.filter(isEvent).map((event) => (event as Event).topic)).toEqual(
    expect.arrayContaining(['last', 'org/osgi/service/useradmin/UserAdmin/ROLE_CREATED']),
  );
  expect([...a!].filter(([object]) => b!.has(object) && !Object.isFrozen(object)).map(([, way]) => way)).toEqual([]);
  expect(
    [...a!].filter(([object]) => object instanceof Kernel || [Function, process].includes(object as never)),
  ).toEqual([]);
});

it("carries the framework's objects in an event, but no bundle's code", async () => {
  const r = await runtime();
  const [refusal, same] = await r.start('a', async ({ context, get, keep, EventAdmin, EventHandler }) => {
    const own = [context.getBundle(), context.getBundle().getVersion(), context.createFilter('(&(a=1)(b=*x))')];
    const handleEvent = (event) => keep(event.getProperty('own').map((item, at) => item === own[at]));
    context.registerService(EventHandler, { handleEvent }, { 'event.topics': 'x' });
    const send = async (properties) => get(EventAdmin).sendEvent({ topic: 'x', properties });
    await send({ inner: { toJSON: () => 1 } }).catch((error) => keep(error.message));
    await send({ own });
  });
  expect([refusal, same]).toEqual(['An event cannot carry a function.', [true, true, true]]);
});

it("tells a handler of bundles' events without the permission for a synchronous listener", async () => {
  const r = await runtime();
  r.write(
    'rows',
    `allow { (org.osgi.framework.ServicePermission "*" "get,register") (org.osgi.service.event.TopicPermission "*" "subscribe") }`,
  );
  await r.sh('policy import rows');
  const topics = await r.start('a', ({ context, keep, EventHandler }) => {
    context.registerService(EventHandler, { handleEvent: (event) => keep(event.topic) }, { 'event.topics': '*' });
  });
  await expect.poll(() => topics).toContain('org/osgi/framework/BundleEvent/STARTED');
  expect((await r.call('denials.list', {})).denials).toEqual([]);
});
