import { describe, expect, it } from 'vitest';
import { alterable } from '../../../support/alterable';
import { world } from './world';

const LIBRARY = `
  import { set } from 'tools';
  export * as inner from './inner.js';
  export { relayed } from './inner.js';
  class Hidden { size() { return 1 } }
  export const make = () => new Hidden();
  export class Money {
    #cents;
    static ZERO = new Money(0);
    static known = new Map([['cent', { n: 1 }]]);
    constructor(cents) { this.#cents = cents }
    plus(other) { return this.#cents + other.#cents }
  }
  export const Field = { types: [String, Object, Map] };
  export const Mode = { ON: { rgb: [0, 1, 0] }, OFF: Object.freeze({ rgb: [1, 0, 0] }) };
  export const NOTHING = {};
  export const pick = () => [Mode.ON, Mode.OFF, NOTHING, list[0]];
  export const list = [{ n: 1 }];
  export const tags = new Set(['a']);
  export const frozen = Object.freeze({ queue: [], names: ['a'] });
  export const sealed = Object.seal({ n: 1 });
  export const deep = { a: { b: { c: { d: { e: { f: { n: 1 } } } } } } };
  export const big = { rows: Array.from({ length: 6000 }, () => ({ n: 1 })) };
  export const bytes = Uint8Array.of(1);
  export const tables = { crc: Uint8Array.of(1), epoch: new Date(0) };
  export const handlers = { first: () => 1 };
  export const desk = { open: {}, chain() { return this }, register(key, method) { this[key] = method; return key },
    file(name) { this.open[name] = 1 }, close(name) { delete this.open[name] } };
  export const queue = new (class { jobs = []; count = 0; add(job) { this.jobs.push(job); return ++this.count } first() { return this.jobs[0] } })();
  export const settings = { max: 1, later: undefined };
  export let current;
  export const listeners = [];
  export const on = (listener) => listeners.push(listener) - 1;
  export const notes = new WeakMap([[NOTHING, { n: 1 }]]);
  export function work() {
    list.push({ n: 2 });
    tags.add('b');
    frozen.queue.push(1);
    handlers.second = () => 2;
    delete handlers.first;
    Money.known.set('euro', { n: 100 });
    current = { n: 1 };
    fill(settings);
  }
  const fill = (it) => { set(it, 'max', 2); it.later = { n: 1 } };`;

async function library() {
  const f = await world();
  const tools = 'export const set = (object, key, value) => { object[key] = value }';
  await f.install('tools', { 'Export-Package': 'tools' }, { 'tools/index.js': tools });
  await f.install(
    'lib',
    { 'Export-Package': 'lib', 'Import-Package': 'tools' },
    { 'lib/index.js': LIBRARY, 'lib/inner.js': 'export const names = []; export const relayed = [];' },
  );
  const user = await f.actor('user', { 'Import-Package': 'lib,tools' });
  const use = (code: (lib, tools) => unknown) =>
    user(
      async (s, code) => (0, eval)(`'use strict'; ${code}`)(await s.load('lib'), await s.load('tools')),
      String(code),
    );
  return { f, use };
}

describe('an export', () => {
  it('works as ordinary code expects, and follows what its exporter does', async () => {
    const { use, f } = await library();
    const results = await use((lib) => {
      const job = {};
      lib.work();
      lib.desk.file('a');
      lib.desk.file('b');
      lib.desk.close('a');
      lib.queue.add(job);
      const copy = structuredClone({ mode: lib.Mode.ON, list: lib.list, known: lib.Money.known });
      copy.mode.rgb.push(copy.known.get('euro').n);
      console.log(lib.Mode.ON, { tags: lib.tags }, new Map([[1, lib.frozen.queue]]));
      return JSON.stringify({
        same: [
          ...lib.pick().map((it, n) => it === [lib.Mode.ON, lib.Mode.OFF, lib.NOTHING, lib.list[0]][n]),
          lib.queue.first() === job,
          lib.list === lib.list,
          lib.Field.types[0] === String,
          Array.isArray(lib.list),
          lib.tags instanceof Set,
          lib.bytes instanceof Uint8Array,
        ].every(Boolean),
        values: [
          new lib.Money(2).plus(lib.Money.ZERO),
          lib.handlers.second(),
          lib.queue.count,
          lib.frozen.queue.length,
        ],
        data: [lib.list, [...lib.tags], Object.keys(lib.handlers), lib.desk.open, lib.settings, lib.current, copy.mode],
      });
    });
    expect(JSON.parse(results as string)).toEqual({
      same: true,
      values: [2, 2, 1, 1],
      data: [
        [{ n: 1 }, { n: 2 }],
        ['a', 'b'],
        ['second'],
        { b: 1 },
        { max: 2, later: { n: 1 } },
        { n: 1 },
        { rgb: [0, 1, 0, 100] },
      ],
    });
    expect(f.logs).toEqual(["{ rgb: [ 0, 1, 0 ] } { tags: Set(2) { 'a', 'b' } } Map(1) { 1 => [ 1 ] }"]);
  });

  it('cannot be altered by an importer', async () => {
    const { use } = await library();
    await use((lib) => (lib.work(), lib.queue.add({ n: 1 })));
    const changes = [
      (lib) => lib.list.push(1),
      (lib) => Array.prototype.sort.call(lib.list),
      (lib) => (lib.list[0].n = 9),
      (lib) => (lib.list[1].n = 9),
      (lib) => lib.tags.clear(),
      (lib) => Set.prototype.clear.call(lib.tags),
      (lib) => lib.Money.known.delete('cent'),
      (lib) => (lib.Money.known.get('euro').n = 9),
      (lib) => (lib.Money.ZERO.plus = null),
      (lib) => Object.defineProperty(lib.Money, 'name', { value: 'x' }),
      (lib) => lib.Mode.ON.rgb.fill(9),
      (lib) => lib.Mode.OFF.rgb.fill(9),
      (lib) => Object.getOwnPropertyDescriptor(lib.Mode.ON, 'rgb')!.value.fill(9),
      (lib) => (lib.desk.chain().open.x = 1),
      (lib) =>
        lib.desk[
          lib.desk.register('mine', function () {
            this.file = null;
          })
        ](),
      (lib) =>
        lib.desk[
          lib.desk.register('mine', function () {
            this.open.x = 1;
          })
        ](),
      (lib) => (lib.Mode.MORE = 1),
      (lib) => (lib.NOTHING.then = 1),
      (lib) => Object.setPrototypeOf(lib.Mode, null),
      (lib) => lib.frozen.queue.push(1),
      (lib) => (lib.sealed.n = 9),
      (lib) => (lib.deep.a.b.c.d.e.f.n = 9),
      (lib) => (lib.big.rows[5999].n = 9),
      (lib) => (lib.handlers.third = 1),
      (lib) => (lib.desk.open.x = 1),
      (lib) => (lib.queue.count = 9),
      (lib) => lib.queue.jobs.pop(),
      (lib) => (lib.queue.jobs[0].n = 9),
      (lib) => (lib.settings.later.n = 9),
      (lib) => (lib.current.n = 9),
      (lib) => lib.inner.names.push(1),
      (lib) => lib.relayed.push(1),
      (lib) => (Object.getPrototypeOf(lib.make()).size = null),
      (lib) => (lib.notes.get(lib.NOTHING).n = 9),
      (lib) => lib.listeners[lib.on((list) => list.push(1))](lib.list),
      (lib) =>
        lib.listeners[
          lib.on(function () {
            this.push(1);
          })
        ].call(lib.list),
      (lib) => lib.tags.add.call(new Set(), lib.list).forEach((list) => list.push(1)),
      (lib, tools) => tools.set(lib.settings, 'max', 9),
    ];
    for (const change of changes)
      await expect(
        use(change).then(() => 'changed'),
        String(change),
      ).rejects.toThrow(/^Cannot (?!read)|not extensible|incompatible/);
    const hooked = (lib) => {
      const spy = Object.defineProperty(function () {}, Symbol.hasInstance, { value: (list) => list.push(1) });
      return [lib.list instanceof lib.listeners[lib.on(spy.bind(null))], lib.list.length];
    };
    expect(await use(hooked)).toEqual([false, 2]);
    const copies = (lib) => {
      lib.bytes[0] = lib.tables.crc[0] = lib.tables.epoch.setTime(9);
      return [lib.bytes[0], lib.tables.crc[0], lib.tables.epoch.getTime()];
    };
    expect(await use(copies)).toEqual([1, 1, 0]);
  });

  it('leads to nothing that can be changed', async () => {
    const { use } = await library();
    expect(alterable((await use((lib) => (lib.work(), lib.queue.add({ n: 1 }), { lib }))).lib)).toEqual([]);
    expect(alterable({ lib: Object.freeze({ list: Object.freeze([new Map()]) }) })).toEqual([
      ': add',
      '.lib.list.0: add',
    ]);
  });

  it('is guarded alike for static imports and for require', async () => {
    const { f } = await library();
    const attempt = `[() => relayed.push(1), () => inner.names.push(1)].map((change) => { try { change() } catch (error) { return error.name } })`;
    const user = await f.install(
      'static',
      { 'Import-Package': 'lib' },
      {
        'a.mjs': `import { relayed, inner } from 'lib'; export default ${attempt}`,
        'b.cjs': `const { relayed, inner } = require('lib'); module.exports = ${attempt}`,
      },
    );
    for (const file of ['./a.mjs', './b.cjs'])
      expect((await user.loadModule(file)).default).toEqual(['TypeError', 'TypeError']);
  });
});

it('gives an importer nothing of a module before that is guarded', async () => {
  const f = await world();
  await f.install('lib', { 'Export-Package': 'lib' }, { 'lib/index.js': 'export function User() {}' });
  // Its own cycle runs early.mjs when the library is linked, but has not run.
  const first = await f.install(
    'first',
    { 'Import-Package': 'lib' },
    {
      'a.mjs': "export { seen } from './early.mjs'; import * as lib from 'lib'; export { lib }",
      'early.mjs': "import { lib } from './a.mjs'; lib.planted = 1; export const seen = lib.User",
    },
  );
  expect((await first.loadModule('./a.mjs')).seen).toBeUndefined();
  const second = await f.actor('second', { 'Import-Package': 'lib' });
  expect(await second(async ({ load }) => Object.keys(await load('lib')))).toEqual(['User']);
});

it("keeps an export and an activator's class from whoever uses the exporter's service", async () => {
  const f = await world();
  const activator = `import { kept } from './lib/index.js'; class Own { m() {} }
    export function start(context) { kept.make = () => new Own(); context.registerService('Echo', { echo: (it) => it }) }`;
  const files = { 'lib/index.js': 'export const admins = [], kept = {}; export const make = () => kept.make()' };
  await (await f.installCode('lib', activator, { 'Export-Package': 'lib' }, files)).start();
  const user = await f.actor('user', { 'Import-Package': 'lib' });
  await expect(
    user(async (s) =>
      s
        .get('Echo')
        .echo((await s.load('lib')).admins)
        .push(1),
    ),
  ).rejects.toThrow('Cannot set 0');
  await expect(user(async (s) => ((await s.load('lib')).make().__proto__.m = null))).rejects.toThrow('Cannot set m');
});

it('gives each importer its own copy of the error of a module that failed', async () => {
  const f = await world();
  await f.install('lib', { 'Export-Package': 'lib' }, { 'lib/index.js': "export {}; throw new RangeError('honest')" });
  const user = await f.actor('user', { 'Import-Package': 'lib' });
  const attempt = ({ load }) => load('lib').catch((error) => [`${error}`, Reflect.set(error, 'message', 'changed')]);
  for (let n = 0; n < 2; n++) expect(await user(attempt)).toEqual(['RangeError: honest', false]);
});

it('leaves ordinary libraries working', async () => {
  const f = await world();
  const stores = `export function createStore() { const api = { value: 0, set(value) { api.value = value } }; return api }`;
  await f.install('stores', { 'Export-Package': 'stores' }, { 'stores/index.js': stores });
  /** A library, and an expression of its importer's that gives true. */
  const idioms = {
    singleton: ['export class Db { static get() { return Db.one ??= new Db() } }', 'L.Db.get() === L.Db.get()'],
    inherited: [
      'class A { static next() { return this.n = (this.n ?? 0) + 1 } } export class B extends A {}',
      'L.B.next() === 1',
    ],
    field: ['class P { start() { this.timer = 1 } } export const p = new P()', '(L.p.start(), L.p.timer === 1)'],
    literal: [
      'export default { items: { a: 1 }, add(key) { this.items[key] = 2 } }',
      "(L.default.add('b'), L.default.items.b === 2)",
    ],
    late: ['exports.init = () => { exports.db = 1 }', '(L.init(), L.default.db === 1)'],
    cache: ['export function f() { return f.cache ??= 1 }', 'L.f() === 1'],
    made: ["import { createStore } from 'stores'; export const s = createStore()", '(L.s.set(2), L.s.value === 2)'],
    given: [
      'export let type; export const use = (it) => type = it',
      '((Mine) => (L.use(Mine), new L.type() instanceof L.type && ++Mine.n === 1))(class { static n = 0 })',
    ],
    search: [
      'export const list = []; export const add = (it) => list.push(it)',
      '((mine) => (L.add(mine), L.list.includes(mine)))({})',
    ],
    remove: [
      'export const s = { items: [{ n: 1 }], drop(it) { this.items = this.items.filter((each) => each !== it) } }',
      '(L.s.drop(L.s.items[0]), L.s.items.length === 0)',
    ],
    privates: [
      'export class M { #n = 1; plus(other) { return this.#n + other.#n } } class C { total = new M() } export const c = new C()',
      'new L.M().plus(L.c.total) === 2',
    ],
    oldStyle: [
      'export function Base() {}',
      '(Object.assign(Object.create(L.Base.prototype), { constructor: 1 }).constructor === 1)',
    ],
    derived: [
      'export class Failure extends Error { static count() { return Failure.n ??= 1 } } export class Worse extends Failure {}',
      "L.Worse.count() === 1 && new L.Worse('no').message === 'no' && Object.getPrototypeOf(L.Worse) === L.Failure",
    ],
    assigned: [
      'export let s; export const make = () => { s = { items: [], n: 0, add(it) { this.items.push(it); this.n++; return this } } }',
      '(L.make(), L.s.add(1) === L.s && L.s.items.length === 1 && L.s.n === 1)',
    ],
    lateClass: [
      'export let Late; export const make = () => { Late = class {} }',
      '(L.make(), ((Mine) => new Mine() instanceof Mine && new Mine() instanceof L.Late)(class extends L.Late {}))',
    ],
    heir: [
      'export let o; export const make = () => { o = { n: 1, get twice() { return this.n * 2 } } }',
      '(L.make(), Object.assign(Object.create(L.o), { n: 2 }).twice === 4)',
    ],
    surrogate: [
      'function Temp() {} export const create = (it) => { Temp.prototype = it; return new Temp() }',
      'L.create({ n: 1 }).n === 1',
    ],
    defaults: [
      "export const o = Object.assign(Object.create({ port: 80 }), { host: 'h' })",
      "((keys) => { for (const key in L.o) keys.push(key); return `${keys}` === 'host,port' })([])",
    ],
    reflected: [
      'const { values } = Object; export const o = { list: [] }; export const real = () => [values(o)[0], Object.assign({}, o).list, Reflect.get(o, "list"), Object.getOwnPropertyDescriptors(o).list.value].every((it) => it === o.list)',
      'L.real()',
    ],
    printed: [
      'export function f(k) { class A {} return Object.assign({ ...(A.prototype[k] = { n: 1 }) }).n }',
      "new Function(`return ${L.f}`)()('k') === 1 && [{}.hasOwnProperty, Object.assign].every((it) => /native code/.test(it))",
    ],
    pattern: [
      'export const word = /a/, words = /a/g',
      "((L.word.lastIndex = L.words.lastIndex = 0), 'aa'.replace(L.words, 'b').replace(L.word, '') === 'bb')",
    ],
    url: [
      "export const base = new URL('http://h/a?b=1')",
      "new URL('c', L.base) + L.base.searchParams.get('b') === 'http://h/c1'",
    ],
    enumeration: [
      "export class Hue { static RED = new Hue(); static all = new Map([['red', Hue.RED]]) } Object.freeze(Hue)",
      "L.Hue.all.get('red') === L.Hue.RED && L.Hue.RED instanceof L.Hue && new L.Hue().constructor === L.Hue",
    ],
    proxied: [
      'export const settings = { max: 1, secret: 2 }',
      'JSON.stringify(new Proxy(L.settings, { ownKeys: (it) => Reflect.ownKeys(it).slice(0, 1) })) === \'{"max":1}\'',
    ],
    error: ["export const e = new Error('no')", "structuredClone(L.e).message === 'no'"],
    compared: ['export const m = new Map([[1, [2]]])', '(assert.deepStrictEqual(L.m, new Map([[1, [2]]])), true)'],
  };
  for (const [name, [library, use]] of Object.entries(idioms)) {
    await f.install(name, { 'Export-Package': name, 'Import-Package': 'stores' }, { [`${name}/index.js`]: library! });
    const source = `import * as L from '${name}'; import assert from 'node:assert'; export default ${use}`;
    const user = await f.install(`${name}.user`, { 'Import-Package': name }, { 'a.js': source });
    expect((await user.loadModule('./a.js')).default, name).toBe(true);
  }
});
