import { describe, expect, it } from 'vitest';
import { delivered } from '../../../support/framework';
import { at } from '../../../support/policy';
import { reachable } from '../../../support/reachable';
import { outcome, world } from './world';

const MONEY = `export class Money { #cents; constructor(cents) { this.#cents = cents } plus(other) { return new Money(this.#cents + other.#cents) } get cents() { return this.#cents } }
  export const limits = { max: 1, nested: { max: 1 } };
  export const raise = () => ++limits.max;`;

async function shop() {
  const f = await world();
  await f.install('money', { 'Export-Package': 'money' }, { 'money/index.js': MONEY });
  const [provider, user] = [
    await f.actor('provider', { 'Import-Package': 'money' }),
    await f.actor('user', { 'Import-Package': 'money' }),
  ];
  await provider(async ({ context, load }) => {
    const { Money } = await load('money');
    class Cart {
      #owner = 'kim';
      static ownerOf(cart) {
        return cart.#owner;
      }
    }
    class Shop {
      #stock = new Map([['nail', 2]]);
      #listeners = new Set();
      #level = 0;
      settings = { open: true, hours: [9], prices: new Map([['nail', { cents: 1 }]]) };
      bytes = Uint8Array.of(1);
      set level(value) {
        this.#level = value;
      }
      get level() {
        return this.#level;
      }
      async count(name) {
        await null;
        return this.#stock.get(name);
      }
      async *names() {
        yield* this.#stock.keys();
      }
      stock = () => new Map(this.#stock);
      echo = (value) => value;
      self = () => this;
      keep = (value) => void (this.kept = value);
      newCart = () => new Cart();
      ownerOf = (cart) => Cart.ownerOf(cart);
      total = (money) => new Money(1).plus(money);
      on = (listener) => this.#listeners.add(listener).size;
      off = (listener) => this.#listeners.delete(listener);
      fail() {
        throw new RangeError('no');
      }
    }
    context.registerService('x.Shop', new Shop(), {
      about: { town: 'Ely' },
      since: new Date(0),
      key: Uint8Array.of(1),
    });
    context.registerService('x.Frozen', Object.freeze({ inner: Object.freeze({ two: () => 2 }) }));
    context.registerService('x.Double', (n) => n * 2);
    context.registerService('x.Map', new Map([['a', 1]]));
    context.registerServiceFactory('x.Fresh', {
      scope: 'prototype',
      getService: () => ({}),
      ungetService: () => console.log('released'),
    });
  });
  return { f, provider, user };
}

describe('a service', () => {
  it('works as ordinary code expects', async () => {
    const { f, user } = await shop();
    const results = await user(async ({ get, context, load }) => {
      const [shop, { Money }] = [get('x.Shop'), await load('money')];
      const [listener, data, withCode] = [() => 1, { list: [new Date(0), new Uint8Array(1)] }, { run: () => 1 }];
      const objects = context.getServiceObjects(context.getServiceReference('x.Fresh'));
      objects.ungetService(objects.getService());
      shop.level = 3;
      shop.on(listener);
      return {
        values: [
          await shop.count('nail'),
          shop.level,
          get('x.Double')(2),
          get('x.Frozen').inner.two(),
          get('x.Map').get('a'),
          shop.total(new Money(2)).plus(new Money(4)).cents,
        ],
        lists: [
          await Array.fromAsync(shop.names()),
          [...shop.stock().set('tack', 1).keys()],
          shop.settings.hours.map(String),
          JSON.stringify(shop.settings.hours),
          shop.ownerOf(shop.newCart()),
        ],
        same: [
          shop === get('x.Shop'),
          shop.self() === shop,
          shop.count === shop.count,
          shop.off(listener),
          shop.echo(data) === data,
          shop.echo(withCode) === withCode,
          shop.echo(context) === context,
          shop.total(new Money(1)) instanceof Money,
          Array.isArray(shop.settings.hours),
          await (async () => shop.fail())().catch((error) => error instanceof RangeError),
        ],
      };
    });
    expect(results).toEqual({
      values: [2, 3, 4, 2, 1, 7],
      lists: [['nail'], ['nail', 'tack'], ['9'], '[9]', 'kim'],
      same: Array(10).fill(true),
    });
    expect(f.logs).toEqual(['released']);
  });

  it('gives each reader bytes of its own, and no way to alter the class of an error or of a buffer', async () => {
    const { provider, user } = await shop();
    await provider(({ context }) => {
      class Refusal extends Error {}
      class Late extends Error {}
      const fail = () => {
        throw new Refusal();
      };
      context.registerService('x.Odd', {
        fail,
        reject: () => Promise.reject(new Late()),
        read: () => [Buffer.from('a')],
      });
    });
    const results = await user(async ({ get, context }) => {
      const [shop, odd, reference] = [get('x.Shop'), get('x.Odd'), context.getServiceReference('x.Shop')];
      shop.bytes[0] = reference.getProperty('key')[0] = reference.getProperties().key[0] = 9;
      const given = [
        await (async () => odd.fail())().catch((e) => e),
        await odd.reject().catch((e) => e),
        odd.read()[0],
      ];
      const altered = given.map((it) => Reflect.defineProperty(Object.getPrototypeOf(it), 'toString', { value: 1 }));
      return [shop.bytes[0], reference.getProperty('key')[0], String(given[2]), altered];
    });
    expect(results).toEqual([1, 1, 'a', [false, false, false]]);
  });

  it('cannot be altered by its users, nor can its properties or an export', async () => {
    const { provider, user } = await shop();
    const changes = [
      (shop) => (shop.count = null),
      (shop) => (shop.toString = null),
      (shop) => (shop.self().extra = 1),
      (shop) => delete shop.settings,
      (shop) => Object.defineProperty(shop, 'x', { value: 1 }),
      (shop) => Object.setPrototypeOf(shop, null),
      (shop) => Object.freeze(shop),
      (shop) => shop.__defineGetter__('x', () => 1),
      (shop) => (Object.getPrototypeOf(shop).count = null),
      (shop) => (shop.constructor.prototype.count = null),
      (shop) => (Object.getPrototypeOf(shop.newCart()).x = 1),
      (shop) => (shop.newCart().__proto__.x = 1),
      (shop) => (shop.count.x = 1),
      (shop) => (Object.getOwnPropertyDescriptor(shop, 'settings')!.value.open = false),
      (shop) => shop.settings.hours.push(1),
      (shop) => shop.settings.prices.clear(),
      (shop) => (shop.settings.prices.get('nail').cents = 0),
      (shop) => shop.settings.prices.forEach((price) => (price.cents = 0)),
      (shop) => ([...shop.settings.prices.values()][0].cents = 0),
      (shop) => (shop.echo(shop.settings).open = false),
      (shop) => (shop.settings.prices.set.call(new Map(), 0, shop).get(0).count = null),
      (shop) => {
        const [cart, mine] = [shop.newCart(), {}];
        cart.note = mine;
        Object.assign(mine, { spoil: (real) => (real.count = null) });
        cart.note.spoil(shop);
      },
      (shop) => {
        const mine = {};
        shop.keep(mine);
        Object.assign(mine, { spoil: (real) => (real.count = null) });
        shop.kept.spoil(shop);
      },
      (shop) => {
        const mine = {};
        shop.keep(mine);
        mine.spoil = function () {
          this.count = null;
        };
        shop.kept.spoil.call(shop);
      },
      (_, reference) => (reference.getProperty('about').town = ''),
      (_, reference) => reference.getProperty('since').setTime(1),
      (_, __, { Money }) => (Money.prototype.plus = null),
      (_, __, { Money }) => (Money.prototype.then = null),
      (_, __, { limits }) => Object.assign(limits, { max: 9 }),
      (_, __, { limits }) => (limits.nested.max = 9),
      (_, __, { limits }) => delete limits.max,
    ];
    for (const change of changes) {
      const attempt = user(
        async (s, code) =>
          (0, eval)(`'use strict'; ${code}`)(
            s.get('x.Shop'),
            s.context.getServiceReference('x.Shop'),
            await s.load('money'),
          ),
        String(change),
      );
      await expect(
        attempt.then(() => 'changed'),
        String(change),
      ).rejects.toThrow(/Cannot (set|add|call|define|delete|change|freeze)/);
    }
    expect(await provider(async (s) => [(await s.load('money')).raise(), (await s.load('money')).limits.max])).toEqual([
      2, 2,
    ]);
  });
});

it('hands two bundles nothing in common that either could alter', async () => {
  const f = await world('');
  await f.install(
    'common',
    { 'Provide-Capability': 'c;list:List<String>="a,b";v:Version=1', 'Require-Capability': 'c;x:List<Long>="1"' },
    { x: '' },
  );
  await f.wiring.resolveBundles();
  const gather = async (s) => {
    const [common, system] = [s.bundle('common'), s.context.getBundle(0)];
    const wiring = common.adapt('BundleWiring');
    const reference = s.context.getServiceReference(s.ConditionalPermissionAdmin);
    return [
      s.context,
      common,
      common.getHeaders(),
      [...common.getHeaders('')],
      common.getVersion(),
      common.getEntry('x'),
      common.adapt('BundleStartLevel'),
      wiring,
      wiring.getCapabilities(),
      wiring.getRequirements(),
      wiring.getRequiredWires(),
      system.adapt('BundleWiring').getCapabilities(),
      system.adapt('FrameworkWiring'),
      reference,
      reference.getProperties(),
      s.context.createFilter('(&(a=1)(b=*x))'),
      s.context.addServiceListener(() => undefined),
      s.context.getService(reference).newConditionalPermissionUpdate(),
      new s.ServiceTracker(s.context, 'x').open(),
      await s.fs.stat('.'),
      await s.fs.readFile('absent').catch((error) => error),
      await fetch('nonsense').catch((error) => error),
      new Headers({ a: 'b' }),
    ];
  };
  const [a, b] = [reachable(await (await f.actor('a'))(gather)), reachable(await (await f.actor('b'))(gather))];
  expect([...a].filter(([object]) => b.has(object) && !Object.isFrozen(object)).map(([, way]) => way)).toEqual([]);
  expect([f.kernel, Function, process].filter((object) => a.has(object))).toEqual([]);
});

it("does not lend a bundle's doPrivileged to one that may load its modules", async () => {
  const f = await world(
    `allow { ${at('host')} (java.security.AllPermission) } allow { (org.osgi.framework.AdminPermission "*" "class") }`,
  );
  const [guest] = [await f.actor('guest'), await f.actor('host')];
  const borrow = async (s) =>
    (await s.bundle('host').loadModule('mortise')).doPrivileged(() => s.bundle('host').stop());
  expect(await outcome(guest(borrow))).toBe('guest');
  await expect(guest((s) => s.bundle('host').loadModule('node:module'))).rejects.toThrow('only by the bundle');
});

it('tells listeners of an error by a frozen copy, and gives causes that lead nowhere', async () => {
  const f = await world('');
  const a = await f.actor('a');
  await a(() => setTimeout(() => Promise.reject(Object.assign(new RangeError('late'), { code: 7, secret: {} }))));
  await expect.poll(() => f.errors.length).toBe(1);
  await delivered();
  const { error } = f.errors[0]!;
  expect([error instanceof RangeError, Object.isFrozen(error), { ...(error as object) }]).toEqual([
    true,
    true,
    { code: 7 },
  ]);
  const cause = await a((s) => s.context.installBundle('reference:other:x').catch((error) => error.cause));
  expect([Object.isFrozen(cause), Object.getPrototypeOf(cause)]).toEqual([true, Error.prototype]);
});
