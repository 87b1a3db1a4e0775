// A getter may be another bundle's function, or go on after an await. So wherever the runtime touches a bundle's
// object, that bundle must be on the frame's chain, or it could act with the runtime's own rights.
import { expect, it, onTestFinished, vi } from 'vitest';
import type { Kernel } from '../../../../src/main/kernel/kernel';
import { Security } from '../../../../src/main/kernel/security/security';
import { bundleJar } from '../../../support/framework';
import { startRuntime } from '../../../support/runtime';

const SOURCE = `
  import * as api from 'mortise';
  import fs from 'node:fs/promises';
  let context, report;
  /** Tells the test of each use. */
  const watched = (label, target) => new Proxy(target, new Proxy({}, {
    get: (_, trap) => (...args) => (report(label + ' ' + trap), Reflect[trap](...args)),
  }));
  /** The same for what must be no proxy. */
  const withGetters = (label, target, keys) => {
    for (const key of keys.split(' ')) {
      const value = target[key];
      Object.defineProperty(target, key, { configurable: true, get: () => (report(label + ' ' + key), value) });
    }
    return target;
  };
  const KINDS = {
    proxy: (label) => watched(label, new Error('no')),
    error: (label) => withGetters(label, new Error('no'), 'stack name message cause code remedy then toString'),
    own: (label) => withGetters(label, new api.BundleException('UNSPECIFIED', 'no'), 'stack name message cause remedy type'),
    config: (label) => withGetters(label, Object.create(api.ConfigurationException.prototype), 'message property reason'),
    promise: (label) => withGetters(label, Promise.resolve(1), 'then catch finally constructor'),
    frozen: (label) => Object.freeze(withGetters(label, new (class {})(), 'toString valueOf then length')),
    heir: (label) => Object.freeze(Object.create(withGetters(label, {}, 'then toString valueOf toJSON getValue getScope constructor'))),
    list: (label) => withGetters(label, ['a'], '0'),
  };
  const attempt = async (code) => { try { await code() } catch {} };

  export async function start(given) {
    context = given;
    report = (text) => context.getProperty('org.osgi.framework.seen ' + text);
    const kind = KINDS[context.getBundle().getHeaders().get('Kind')];
    const get = (name) => context.getService(context.getServiceReference(name));
    const how = context.getBundle().getHeaders().get('How');
    const answer = (label) => () => {
      if (how === 'throw') throw kind(label);
      return how === 'reject' ? Promise.reject(kind(label)) : kind(label);
    };
    const offer = (name, methods, properties) => attempt(() => context.registerService(name,
      watched(name, Object.fromEntries(methods.split(' ').map((key) => [key, answer(name + '.' + key)]))),
      watched(name + ' properties', { extra: kind(name + ' property'), 'service.description': kind(name + ' description'), ...properties })));
    const id = 'b' + context.getBundle().getBundleId();
    stopping = answer('stop');

    await offer(api.EventHandler, 'handleEvent', { 'event.topics': watched('topics', [id + '/*']) });
    await offer(api.ManagedService, 'updated', { 'service.pid': id });
    await offer(api.ManagedServiceFactory, 'getName updated deleted', { 'service.pid': id + 'f' });
    await offer(api.ConfigurationListener, 'configurationEvent');
    await offer(api.Producer, 'polled consumersConnected', { 'service.pid': id + 'p', 'wireadmin.producer.flavors': watched('flavors', ['*']) });
    await offer(api.Consumer, 'updated producersConnected', { 'service.pid': id + 'c', 'wireadmin.consumer.flavors': ['*'] });
    await offer(api.Monitorable, 'getStatusVariableNames getStatusVariable getDescription notifiesOnChange', { 'service.pid': id + 'm' });
    for (const name of [api.EventHandler, api.ManagedService, api.Producer, api.Consumer, api.Monitorable]) {
      const keys = 'service.pid service.ranking event.topics event.filter wireadmin.producer.flavors wireadmin.consumer.flavors'.split(' ');
      await attempt(() => context.registerService(name, {}, Object.fromEntries(keys.map((key) => [key, kind(name + ' ' + key)]))));
      await attempt(() => context.registerServiceFactory(name, { getService: answer(name + ' factory'), ungetService: answer('unget') },
        { 'service.pid': id + 'x' + name.length, 'event.topics': id + '/*', 'wireadmin.producer.flavors': ['*'], 'wireadmin.consumer.flavors': ['*'] }));
    }
    context.registerServiceFactory(api.EventHandler, { getService: () => ({ handleEvent() {} }), ungetService: answer('unget') }, { 'event.topics': id + '/*' });
    context.registerService(api.Producer, {
      polled() {},
      consumersConnected: (wires) => wires?.forEach((wire) => attempt(() => wire.update(kind('wire value')))),
    }, { 'service.pid': id + 'q', 'wireadmin.producer.flavors': ['*'] });
    context.addBundleListener(answer('bundle listener'), { synchronous: true });
    context.addBundleListener(answer('late bundle listener'));
    context.addServiceListener(answer('service listener'), '(service.pid=last)');
    context.registerService('x.Last', {}, { 'service.pid': 'last' });
    setTimeout(answer('timer'));
    queueMicrotask(answer('microtask'));
    console.log(kind('console'));
    await attempt(() => get(api.LoggerFactory).getLogger().error('{}', kind('log'), kind('logged error')));
    await attempt(() => get(api.EventAdmin).postEvent({ topic: id + '/x', properties: { value: kind('event value') } }));
    await attempt(() => get(api.EventAdmin).sendEvent({ topic: id + '/x' }));
    await attempt(async () => (await get(api.ConfigurationAdmin).getConfiguration(id)).update({ value: kind('setting') }));
    await attempt(() => fs.writeFile('x', kind('file content')));
  }
  let stopping;
  export const stop = () => stopping();
  export { KINDS };`;

/** How each kind of object is given back. */
const HOWS: Record<string, string[]> = {
  proxy: ['return', 'throw', 'reject'],
  error: ['return', 'throw', 'reject'],
  own: ['throw'],
  config: ['throw'],
  promise: ['return'],
  frozen: ['return'],
  heir: ['return'],
  list: ['return'],
};

const FAILING = (how: string) => `
  import { KINDS, start as prepare } from './a.js';
  export async function start(context) {
    await prepare(context);
    const value = KINDS[context.getBundle().getHeaders().get('Kind')]('activator');
    ${how === 'return' ? 'return' : 'throw'} value;
  }`;

it("never runs a bundle's getters, traps or methods without it on the call chain", async () => {
  const [seen, unattended] = [new Set<string>(), new Set<string>()];
  const { check } = Security.prototype;
  const spy = vi.spyOn(Security.prototype, 'check').mockImplementation(function (this: Security, permission, owner) {
    const [, label] = permission.name.split('org.osgi.framework.seen ');
    if (label === undefined) return check.call(this, permission, owner);
    seen.add(label);
    if (!(Reflect.get(this, 'kernel') as Kernel).calls.chain.includes(owner!)) unattended.add(label);
  });
  onTestFinished(() => spy.mockRestore());
  const r = await startRuntime();
  // As the runtime's thread does.
  const listeners = process.listeners('unhandledRejection');
  process.removeAllListeners('unhandledRejection').on('unhandledRejection', (error) => r.runtime.reportUncaught(error));
  onTestFinished(() => {
    process.removeAllListeners('unhandledRejection');
    for (const listener of listeners) process.on('unhandledRejection', listener);
  });
  const sh = (line: string) =>
    r
      .sh(line)
      .catch(() => undefined)
      .then(() => new Promise(setImmediate));
  await r.call('events.watch', { watch: 'all', topics: ['*'] });
  await r.call('wires.watch', {});
  for (const Kind of Object.keys(HOWS)) {
    for (const How of HOWS[Kind]!) {
      for (const activator of How === 'reject' ? ['a.js'] : ['a.js', 'b.js']) {
        r.write(
          'a.jar',
          bundleJar('a', { 'Bundle-Activator': activator, Kind, How }, { 'a.js': SOURCE, 'b.js': FAILING(How) }),
        );
        const [{ id }] = (await r.sh('install a.jar')).json as [{ id: number }];
        const b = `b${id}`;
        if (activator === 'b.js') await sh('start a');
        else {
          await r.sh('start a');
          for (const line of [
            `config set ${b} a=1`,
            `config set ${b}f~one a=1`,
            `config delete ${b}f~one`,
            `event send ${b}/y`,
            `wire create ${b}p ${b}c --pid ${b}w`,
            `wire create ${b}q ${b}c`,
            `wire poll ${b}w`,
            'monitor list',
            'services',
            'event handlers',
            'stop a',
          ])
            await sh(line);
        }
        await r.sh('lb');
        await r.sh('uninstall a');
      }
    }
  }
  await r.runtime.close();
  await new Promise(setImmediate);
  // The bundle's objects did reach each part of the runtime.
  for (const label of [
    'handleEvent',
    'ManagedService.updated',
    'polled',
    'getStatusVariableNames',
    'factory',
    'unget',
    'stop',
    'activator',
    'wire value',
    'event value',
  ])
    expect(
      [...seen].some((each) => each.includes(label)),
      label,
    ).toBe(true);
  expect([...unattended]).toEqual([]);
}, 180_000);
