import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { MAX_IN_FLIGHT } from '../../../../src/main/services/remote/calls';
import { methodsOf } from '../../../../src/main/services/remote/methods';
import { HEARTBEAT_MS } from '../../../../src/main/services/remote/session';
import { decodeValue, encodeValue } from '../../../../src/main/services/remote/values';
import { delivered } from '../../../support/framework';
import { attach, channelPair, EXPORTED, link, type Node, startNode, startPair } from './world';

const never = () => new Promise(() => {});
const across = (value: unknown) => decodeValue(JSON.parse(JSON.stringify(encodeValue(value))));

async function linkedTo(service: object, properties = {}) {
  const pair = await startPair();
  pair.plant.offer(service, { ...EXPORTED, ...properties });
  await delivered();
  return { ...pair, proxy: pair.office.get('acme.Pump') };
}

/** A peer whose frames the test writes. */
async function scriptedPeer(node: Node) {
  const [near, far] = channelPair().ends;
  const received: Record<string, unknown>[] = [];
  far.listen({ frame: (text) => void received.push(JSON.parse(text)), closed() {} });
  attach(node, 'peer', near);
  const say = (frame: unknown) => (far.send(JSON.stringify(frame)), delivered());
  await say({ type: 'hello', protocol: 1, runtime: 'peer', framework: 'f' });
  const offer = (more: object, methods: string[] = []) => {
    const properties = {
      'endpoint.id': 'mortise://peer/1',
      objectClass: ['acme.Pump'],
      'service.imported.configs': 'mortise.link',
      ...more,
    };
    return say({ type: 'offer', properties: encodeValue(properties), methods });
  };
  return { say, offer, received };
}

describe('values', () => {
  it('cross unchanged', () => {
    const anything = fc.anything({ withBigInt: true, withDate: true, stringUnit: 'binary' });
    fc.assert(
      fc.property(anything, (value) => void expect(across(value)).toEqual(value)),
      { seed: 8, numRuns: 300 },
    );
    const odd = [-0, NaN, '\ud800', ['undefined'], new Uint8Array([1, 2]), { a: undefined }];
    expect(across(odd)).toStrictEqual(odd);
    expect(Object.keys(across(JSON.parse('{"__proto__":{"a":1}}')) as object)).toEqual(['__proto__']);
    expect((across(Buffer.from('ab')) as Uint8Array).buffer.byteLength).toBe(2);
  });

  const cycle: unknown[] = [];
  cycle.push(cycle);
  it.each([
    ['a function', () => 1],
    ['a symbol', Symbol()],
    ['an instance of Map', new Map()],
    ['an instance of Promise', never()],
    ['contains itself', cycle],
    ['100000 parts', Array(2 ** 30)],
    ['8 MiB', new Uint8Array(2 ** 23 + 1)],
  ])('are refused for %s', (problem, value) => expect(() => encodeValue({ value })).toThrow(problem));
});

describe('a remote call', () => {
  class Base extends Map {
    inherited() {}
    hidden() {}
  }
  class Pump extends Base {
    #speed = 3;
    own = () => 1;
    data = 1;
    get trap(): never {
      throw new Error('A getter ran.');
    }
    speed() {
      return this.#speed;
    }
    _internal() {}
    then() {}
    override toString() {
      return '';
    }
  }

  it("reaches the service's own methods and no others", async () => {
    const service = Object.assign(new Pump(), { hidden: 0 });
    expect(methodsOf(Object.assign(() => 1, { run() {} }))).toEqual(['run']);
    const { plant, proxy } = await linkedTo(service);
    expect(Object.keys(await proxy)).toEqual(['inherited', 'own', 'speed']);
    expect(await proxy.speed!()).toBe(3);
    const peer = await scriptedPeer(plant);
    for (const method of [
      'constructor',
      '__proto__',
      'toString',
      'hasOwnProperty',
      'trap',
      '_internal',
      'clear',
      'then',
    ]) {
      await peer.say({ type: 'call', call: 1, endpoint: plant.rows()[0]!.id, method, args: ['array'] });
      expect(peer.received.at(-1)).toMatchObject({ type: 'error', message: expect.stringContaining('has no method') });
    }
  });

  it('runs as the providing bundle, and brings back its errors', async () => {
    const { plant, office, proxy } = await linkedTo({
      who: async () => (await null, plant.kernel.calls.chain.map(({ record }) => record.bundle.getSymbolicName())),
      fail: () => Promise.reject(new RangeError('Too fast.')),
      leak: () => ({ code() {} }),
    });
    expect(await proxy.who!()).toEqual(['provider']);
    await expect(proxy.fail!()).rejects.toMatchObject({ name: 'RangeError', message: 'Too fast.' });
    await expect(proxy.leak!()).rejects.toThrow('cannot carry a function');
    await expect(proxy.who!(new Set())).rejects.toThrow('an instance of Set');
    await expect(proxy.who!('\0'.repeat(2 ** 22))).rejects.toThrow('larger than 16 MiB');
    expect([plant, office].map((node) => node.rows()[0]!.total)).toMatchObject([
      { calls: 3, errors: 2 },
      { calls: 5, errors: 4 },
    ]);
  });

  it('times out, and is refused while too many are in flight', async () => {
    const { plant, office, proxy } = await linkedTo({ never, now: () => 1 }, { 'osgi.basic.timeout': '200' });
    const calls = Promise.allSettled(Array.from({ length: MAX_IN_FLIGHT }, () => proxy.never!()));
    await expect(proxy.now!()).rejects.toThrow('The link plant is busy');
    await office.clock.step(200);
    expect((await calls).at(-1)).toMatchObject({
      reason: { type: 'REMOTE', message: expect.stringContaining('after 200 ms') },
    });
    await expect(proxy.now!()).rejects.toThrow('The peer is busy');
    await plant.clock.step(200);
    expect(await proxy.now!()).toBe(1);
  });
});

describe('a peer', () => {
  it('that falls silent loses its proxies and its calls, and gets them back', async () => {
    const { plant, office, proxy, state } = await linkedTo({ never, now: () => 1 }, { 'osgi.basic.timeout': 999_999 });
    const beat = async (times: number) => {
      for (let count = 0; count < times; count++) await office.clock.step(HEARTBEAT_MS);
    };
    const pending = proxy.never!().catch(String);
    await beat(6);
    state.cut = true;
    await beat(3);
    expect(office.endings).toEqual([]);
    await beat(1);
    expect(await pending).toContain('The peer was silent for 15 s.');
    expect(office.get('acme.Pump')).toBeUndefined();
    await link(plant, office);
    expect(await office.get('acme.Pump').now!()).toBe(1);
    await expect(proxy.now!()).rejects.toThrow('has gone');
  });

  it('that is linked twice is imported once, by whichever link lasts', async () => {
    const { plant, office, sessions } = await linkedTo({ now: () => 1 });
    await link(plant, office, '-2');
    const links = () => office.user.getServiceReferences('acme.Pump').map((each) => each.getProperty('mortise.link'));
    expect(links()).toEqual(['plant']);
    sessions[0].close('Enough.');
    await delivered();
    expect(links()).toEqual(['plant-2']);
    expect(await office.get('acme.Pump').now!()).toBe(1);
  });

  it('that is this runtime is turned away', async () => {
    const node = await startNode('plant');
    node.offer();
    await link(node, node);
    expect(node.endings).toEqual(Array(2).fill(expect.stringContaining('this same runtime')));
    expect(node.remote.imports.proxies.size).toBe(0);
  });

  it.each([
    'org.osgi.framework.hooks.service.FindHook',
    'org.osgi.service.url.URLStreamHandlerService',
    'mortise.security.ConditionFactory',
    'org.osgi.service.cm.ManagedService',
    'org.eclipse.equinox.region.RegionDigraph',
  ])('cannot pose as %s', async (name) => {
    const node = await startNode('office');
    await (await scriptedPeer(node)).offer({ objectClass: ['acme.Pump', name] });
    expect(node.get('acme.Pump')).toBeUndefined();
    expect(node.rows()).toMatchObject([
      { state: 'failed', link: 'peer', reason: expect.stringContaining("framework's own") },
    ]);
  });

  it('cannot outrank a local service, pass for local, or be exported again', async () => {
    const node = await startNode('office');
    const peer = await scriptedPeer(node);
    const claims = {
      'Service.Ranking': 99,
      'endpoint.framework.uuid': node.remote.identity.framework,
      'service.bundleid': 7,
    };
    await peer.offer({ ...claims, ...EXPORTED }, ['then', '__proto__', 'run']);
    const own = node.offer({}, { 'service.ranking': -5 }).getReference();
    const [best, proxy] = node.user.getServiceReferences('acme.Pump');
    expect(best).toBe(own);
    expect(proxy!.getProperties()).toMatchObject({
      'endpoint.framework.uuid': 'f',
      'service.bundleid': 0,
      'service.imported': 'true',
    });
    expect(Object.keys(node.user.getService(proxy!)!)).toEqual(['run']);
    expect(node.heard()).toEqual(['IMPORT_REGISTRATION', 'IMPORT_WARNING']);
    expect(node.admin.exportService(proxy!, EXPORTED)[0]!.getException()?.message).toContain('not exported again');
    expect(peer.received.map(({ type }) => type)).toEqual(['hello']);
  });

  it("is dropped for nonsense, or for another runtime's endpoint", async () => {
    const node = await startNode('office');
    await (await scriptedPeer(node)).say({ type: 'call', id: 1, name: 'bundles.list' });
    await (await scriptedPeer(node)).offer({ 'endpoint.id': 'mortise://plant/1' });
    await (await scriptedPeer(node)).offer({ objectClass: [] });
    expect(node.endings).toEqual(
      ['broke the rules', 'another runtime', 'objectClass'].map((text) => expect.stringContaining(text)),
    );
  });
});
