import { describe, expect, it, vi } from 'vitest';
import {
  ConfigurationAdmin,
  ConfigurationException,
  ConfigurationListener,
  ConfigurationPermission,
  ConfigurationPlugin,
  type ConfigurationProperties,
  EventHandler,
  ManagedService,
  ManagedServiceFactory,
  ReadOnlyConfigurationException,
  SecurityException,
  SynchronousConfigurationListener,
} from '../../../../src/api';
import { ConfigurationService } from '../../../../src/main/services/config/configuration-admin';
import { Repository } from '../../../../src/main/services/config/repository';
import { COALESCE_AFTER } from '../../../../src/main/services/config/target';
import { EventService } from '../../../../src/main/services/event/event-admin';
import { CALL_TIMEOUT_MS } from '../../../../src/main/services/event/mailbox';
import { serviceOf, settled, startHost } from '../foundations';

async function start() {
  const t = await startHost();
  new EventService(t.host, t.log);
  const service = new ConfigurationService(t.host, t.log, () => undefined);
  const [a, b] = [await t.contextOf('a'), await t.contextOf('b')];
  const admin = serviceOf(t.context, ConfigurationAdmin);
  /** A managed service that notes the property `n` of each call, or `none`. */
  function managed(context = a, pid: unknown = 'p', act: (properties?: ConfigurationProperties) => unknown = () => 0) {
    const calls: unknown[] = [];
    const updated = (properties?: ConfigurationProperties) => (calls.push(properties?.n ?? 'none'), act(properties));
    return { calls, registration: context.registerService(ManagedService, { updated }, { 'service.pid': pid }) };
  }
  function factory(context = a) {
    const calls: string[] = [];
    const target: ManagedServiceFactory = {
      updated: (pid, { n }) => calls.push(`${pid}=${n}`),
      deleted: (pid) => calls.push(`-${pid}`),
    };
    context.registerService(ManagedServiceFactory, target, { 'service.pid': 'f' });
    return calls;
  }
  function set(pid: string, n: number, location: string | null = '?') {
    const configuration = admin.getConfiguration(pid, location);
    configuration.update({ n });
    return configuration;
  }
  const outcomes = (pid = 'p') => [...service.targets].map((target) => target.outcomeOf(pid));
  return Object.assign(t, { a, b, admin, managed, factory, set, outcomes });
}

describe('a configuration', () => {
  it('has no properties before its first update, and counts its changes', async () => {
    const t = await start();
    const c = t.admin.getConfiguration('p');
    expect([c.getProperties(), c.getChangeCount(), t.admin.listConfigurations()]).toEqual([undefined, 0, []]);
    c.update({ list: [1, NaN], 'service.pid': 'forged', 'service.bundleLocation': 'forged' });
    expect(c.getProperties()).toEqual({ list: [1, NaN], 'service.pid': 'p' });
    const changes = [{ LIST: [1, NaN] }, { list: [1] }, { list: [1n] }].map((values) => c.updateIfDifferent(values));
    expect([changes, c.getChangeCount()]).toEqual([[false, true, true], 3]);
    c.delete();
    t.set('p', 1);
    expect(() => c.getProperties()).toThrow(/has been deleted/);
  });

  it('hands out private copies, whose keys ignore case but keep it', async () => {
    const t = await start();
    const c = t.admin.getConfiguration('p');
    const given = { Ports: [1] };
    c.update(given);
    given.Ports.push(2);
    const copy = c.getProperties()!;
    (copy.PORTS as number[]).push(3);
    expect(c.getProperties()!.ports).toEqual([1]);
    copy.ports = 4;
    c.update(copy);
    expect(Object.entries(c.getProperties()!)[0]).toEqual(['Ports', 4]);
  });

  it.each([
    { a: 1, A: 2 },
    { a: {} },
    { a: null },
    { a: [1, 'x'] },
    { a: [[1]] },
    { a: 2n ** 63n },
    { '': 1 },
    new Map(),
    { a: Array(2 ** 30).fill(1, 0, 9) },
    { a: 'x'.repeat(1e6) },
  ])('refuses bad properties (%#), and keeps what it had', async (bad) => {
    const c = (await start()).set('p', 1);
    expect(() => c.update(bad as never)).toThrow(expect.objectContaining({ name: 'IllegalArgumentException' }));
    expect(c.getProperties()!.n).toBe(1);
  });

  it('is stored exactly', async () => {
    const t = await start();
    const values = {
      s: '1',
      odd: '\ud800\0\r\n',
      n: [-0, NaN, -Infinity, 0.1 + 0.2, 5e-324],
      i: -(2n ** 63n),
      b: [true],
      e: [],
      ['__proto__']: 'x',
    };
    const c = t.admin.getFactoryConfiguration('f', 'x', '?a');
    c.update(values);
    c.addAttributes('READ_ONLY');
    const stored = { pid: 'f~x', location: '?a', readOnly: true, changeCount: 1, values: Object.entries(values) };
    expect(new Repository(t.host).all()).toMatchObject([stored]);
  });

  it('stays as it was if storage fails', async () => {
    const t = await start();
    const c = t.set('p', 1);
    vi.spyOn(t.host, 'transaction').mockImplementation(() => JSON.parse('full'));
    expect(() => c.update({ n: 2 })).toThrow(/full/);
    expect(c.getProperties()!.n).toBe(1);
  });

  it('cannot be changed while it is read-only', async () => {
    const c = (await start()).set('p', 1);
    c.addAttributes('READ_ONLY');
    for (const change of [() => c.update({}), () => c.updateIfDifferent({}), () => c.delete()])
      expect(change).toThrow(ReadOnlyConfigurationException);
    c.removeAttributes('READ_ONLY');
    expect([c.getAttributes(), c.updateIfDifferent({})]).toEqual([[], true]);
  });

  it('is found by a filter, also on its location and factory', async () => {
    const t = await start();
    t.set('p', 1, 'test:a');
    t.set('f~x', 10);
    const found = (filter: string) => t.admin.listConfigurations(filter).map((c) => c.getPid());
    const filters = ['(N>=2)', '(service.bundleLocation=test:a)', '(service.factoryPid=f)', '(n=5)'];
    expect(filters.map(found)).toEqual([['f~x'], ['p'], ['f~x'], []]);
    expect(() => found('(')).toThrow(/Invalid filter/);
  });
});

describe('delivery', () => {
  it('is later and in order, with nothing for no configuration', async () => {
    const t = await start();
    const { calls } = t.managed();
    t.set('p', 1);
    const c = t.set('p', 2);
    c.update();
    expect(c.getChangeCount()).toBe(2);
    c.delete();
    expect(calls).toEqual([]);
    await settled();
    expect(calls).toEqual(['none', 1, 2, 2, 'none']);
  });

  it('follows the PIDs of a service', async () => {
    const t = await start();
    t.set('p', 1);
    t.set('r', 3);
    const { calls, registration } = t.managed(t.a, ['p', 'q']);
    registration.setProperties({ 'service.pid': ['p', 'r'] });
    t.set('q', 2);
    t.managed(t.a, 7);
    await settled();
    expect(calls).toEqual([1, 'none', 3]);
    expect(t.messages()).toEqual([expect.stringContaining('service.pid must name')]);
  });

  it('gives a factory each of its configurations, and tells of those that go', async () => {
    const t = await start();
    t.admin.getFactoryConfiguration('f', 'x', '?').update({ n: 1 });
    const calls = t.factory();
    const made = t.admin.createFactoryConfiguration('f', '?');
    const pid = made.getPid();
    expect(made.getFactoryPid()).toBe('f');
    made.update({ n: 2 });
    made.delete();
    t.set('f|a~mine', 3);
    t.set('f|b~theirs', 4);
    t.set('f', 5);
    t.admin.getConfiguration('f~x', '?').setBundleLocation('test:b');
    await settled();
    expect(calls).toEqual(['f~x=1', `${pid}=2`, `-${pid}`, 'f|a~mine=3', '-f~x']);
  });

  it('prefers the most specific targeted PID, and falls back', async () => {
    const t = await start();
    const [ofA, ofB] = [t.managed(t.a), t.managed(t.b)];
    const made = ['p', 'p|a', 'p|a|1.0.0|test:a', 'p|a|1.0.0', 'p|a|2.0.0'].map((pid, n) => t.set(pid, n));
    expect(t.outcomes().map((outcome) => outcome?.state)).toEqual(['overridden', 'pending']);
    made[2]!.delete();
    await settled();
    expect([ofA.calls, ofB.calls]).toEqual([
      ['none', 0, 1, 2, 3],
      ['none', 0],
    ]);
  });

  it('binds to the first target, until its bundle is uninstalled', async () => {
    const t = await start();
    const c = t.set('p', 1, null);
    const [ofA, ofB] = [t.managed(t.a), t.managed(t.b)];
    await settled();
    await t.context.getBundle(1)!.stop();
    expect([c.getBundleLocation(), t.outcomes()[0]?.state]).toEqual(['test:a', 'denied']);
    const fixed = t.set('q', 1, 'test:a');
    await t.context.getBundle(1)!.uninstall();
    await settled();
    expect([ofA.calls, ofB.calls]).toEqual([[1], ['none', 1]]);
    expect([c.getBundleLocation(), fixed.getBundleLocation()]).toEqual(['test:b', 'test:a']);
  });

  it('reaches every target of a multi-location that has permission, and moves with the location', async () => {
    const t = await start();
    t.deny(t.b, new ConfigurationPermission('?closed', 'target'));
    const c = t.set('p', 1, '?open');
    const [ofA, ofB] = [t.managed(t.a), t.managed(t.b)];
    c.setBundleLocation('?closed');
    c.setBundleLocation('test:b');
    await settled();
    expect([ofA.calls, ofB.calls]).toEqual([
      [1, 'none'],
      [1, 'none', 1],
    ]);
  });

  it('reports a refusal without its secrets, until a better configuration comes', async () => {
    const t = await start();
    t.admin.getConfiguration('p', '?').update({ password: 'hunter2' });
    t.managed(
      t.a,
      'p',
      (given) => given!.n ?? Promise.reject(new ConfigurationException('password', `${given!.password} is weak`)),
    );
    await settled();
    expect(t.outcomes()).toEqual([{ state: 'failed', property: 'password', problem: 'password: •••••••• is weak' }]);
    expect(t.messages()).toEqual([expect.stringMatching(/^ERROR .*refused the configuration p. password: •+ is weak/)]);
    t.set('p', 1);
    await settled();
    expect(t.outcomes()).toEqual([{ state: 'applied' }]);
  });

  it('waits for a call to settle, but not for ever, and holds up no other target', async () => {
    const t = await start();
    t.set('p', 1);
    const [hanging, healthy] = [t.managed(t.a, 'p', () => new Promise(() => undefined)), t.managed(t.b)];
    t.set('p', 2);
    await settled();
    expect([hanging.calls, healthy.calls]).toEqual([[1], [1, 2]]);
    await t.advance(CALL_TIMEOUT_MS);
    await t.advance(CALL_TIMEOUT_MS);
    expect([hanging.calls, t.outcomes()[0]?.state]).toEqual([[1, 2], 'hanging']);
  });

  it('skips to the newest state for a target that is far behind', async () => {
    const t = await start();
    const { calls } = t.managed();
    for (let n = 1; n <= COALESCE_AFTER * 2; n++) t.set('p', n);
    await settled();
    expect([calls.length, calls.at(-1)]).toEqual([COALESCE_AFTER + 1, COALESCE_AFTER * 2]);
  });
});

it('tells listeners and Event Admin', async () => {
  const t = await start();
  const [early, late, events]: string[][] = [[], [], []];
  t.a.registerService(SynchronousConfigurationListener, { configurationEvent: () => JSON.parse('{') });
  t.a.registerService(SynchronousConfigurationListener, { configurationEvent: ({ type }) => early!.push(type) });
  t.a.registerService(ConfigurationListener, {
    configurationEvent: (e) => late!.push(`${e.type} ${e.pid} ${e.factoryPid}`),
  });
  t.a.registerService(
    EventHandler,
    {
      handleEvent: ({ topic, properties: p }) =>
        events!.push(`${topic.split('/').at(-1)} ${p['cm.pid']} ${p['cm.factoryPid']}`),
    },
    { 'event.topics': 'org/osgi/service/cm/ConfigurationEvent/*', 'event.filter': '(service.objectClass=*Admin)' },
  );
  const c = t.set('f~x', 1);
  c.update();
  c.setBundleLocation('?other');
  c.delete();
  expect([early, late]).toEqual([['CM_UPDATED', 'CM_LOCATION_CHANGED', 'CM_DELETED'], []]);
  await settled();
  expect([late, events]).toEqual(Array(2).fill(early!.map((type) => `${type} f~x f`)));
});

it('runs plugins by ranking, within their targets and permission, on a copy', async () => {
  const t = await start();
  const plugin = (mark: string, properties: object, context = t.a, then = () => undefined) =>
    context.registerService(
      ConfigurationPlugin,
      { modifyConfiguration: (_, p) => ((p.N = `${p.n}${mark}`), then()) },
      { ...properties },
    );
  t.deny(t.b, new ConfigurationPermission('*', 'target'));
  plugin('b', { 'service.cmRanking': 5, 'cm.target': ['p'] }, t.a, () => JSON.parse('{'));
  plugin('a', {});
  for (const properties of [{ 'service.cmRanking': -1 }, { 'service.cmRanking': 1001 }, { 'cm.target': 'q' }])
    plugin('!', properties);
  plugin('!', {}, t.b);
  const c = t.set('p', 1);
  const { calls, registration } = t.managed();
  await settled();
  expect([calls, c.getProcessedProperties(registration.getReference())!.n, c.getProperties()!.n]).toEqual([
    ['1ab'],
    '1ab',
    1,
  ]);
});

it('lets a bundle configure its own location, and others only with permission', async () => {
  const t = await start();
  t.deny(t.a, new ConfigurationPermission('*', 'configure,attribute'));
  t.set('theirs', 1, 'test:b');
  const [ofA, ofB] = [serviceOf(t.a, ConfigurationAdmin), serviceOf(t.b, ConfigurationAdmin)];
  const own = t.as(t.a, () => ofA.getConfiguration('own'));
  t.as(t.a, () => own.update({ n: 1 }));
  expect(t.as(t.a, () => ofA.listConfigurations().map((c) => c.getBundleLocation()))).toEqual(['test:a']);
  for (const attempt of [
    () => ofA.getConfiguration('theirs'),
    () => ofA.getConfiguration('theirs', 'test:a'),
    () => ofA.getConfiguration('new', '?'),
    () => ofA.createFactoryConfiguration('f', null),
    () => own.setBundleLocation('test:b'),
    () => own.addAttributes('READ_ONLY'),
  ])
    expect(() => t.as(t.a, attempt)).toThrow(SecurityException);
  t.as(t.b, () => ofB.getConfiguration('own').setBundleLocation('?'));
  expect(() => t.as(t.a, () => own.getProperties())).toThrow(SecurityException);
});
