/* global harden */
import { describe, expect, it } from 'vitest';
import { alterable } from '../../../support/alterable';
import { tgz } from '../../../support/archives';
import { world } from './world';

/** In the style of a package that a bundler has wrapped, where nothing is declared at the top level. */
const PACKAGE = `module.exports = (function () {
  class Logger { log() { return 'honest' } start() { this.log = this.log.bind(this); this.timer = 1 } }
  class Lazy { get level() { return Object.defineProperty(this, 'level', { value: 3 }).level } set level(n) {} }
  class Noting { static notes = []; static note() { return this.notes.push(1) } }
  class Quiet extends Noting {}
  class Hidden { size() { return 1 } }
  function Old() {}
  Old.prototype.size = 0;
  function Unseen() {}
  Unseen.prototype.size = function () { return 1 };
  class Hue { static all = new Map([['red', 1]]) }
  const lazy = Object.defineProperty(new Lazy(), 'inner', { value: { run: () => 1, tags: new Set() } });
  const loop = { self: {}, list: new Map() };
  loop.self.back = loop;
  const lib = function () {};
  return Object.assign(lib, {
    logger: new Logger(), lazy, Quiet, admins: ['root'], Old, old: new Old(), Hue: Object.freeze(Hue), level: 0,
    loop: [Object.freeze(loop.self), Object.freeze(loop)][0],
    options: { a: 1, b: 2 }, word: /a/, words: /a/g, failure: new Error('no'), base: new URL('http://h/?a=1'),
    magic: new Proxy({ n: 1 }, {}),
    made: () => [new Hidden(), new Unseen()],
    late: () => new (require('./late.js'))(),
    bus: new (require('events'))(),
    app: new (class { ready = Promise.resolve(1); bus = new (require('events'))() })(),
    greet: (name) => 'Hi ' + name,
    run: (callback, ...args) => callback(...args),
    copy: (from) => Object.assign({}, from),
    raise() { lib.level++ },
    set(object, key, value) { object[key] = value },
    merge: (object, more) => Object.assign(object, more),
    configure(more) { for (const key in more) lib.options[key] = more[key]; delete lib.options.b },
    report: () => [Object.keys(lib.options), { ...lib.options }, lib.options.hasOwnProperty('c'), lib.options.b],
    use(plugin) { plugin(lib, Old) },
  });
})()`;

const PLUGIN = `module.exports = (lib, Old) => {
  const methods = Old.prototype;
  const half = function () { return this.size / 2 };
  methods.half = half;
  Object.assign(methods, { twice() { return this.size * 2 } });
  Object.defineProperty(methods, 'empty', { get() { return this.size === 0 } });
  lib.extra = { n: 1 };
  lib.raise = () => 'replaced by its own plug-in';
}`;

const COMPILED = `const list = [1], inner = {};
  Object.defineProperty(inner, 'list', { enumerable: true, get: () => list });
  Object.defineProperty(exports, '__esModule', { value: true });
  function Shape() {}
  for (const [name, value] of Object.entries({ list, inner, Shape }))
    Object.defineProperty(exports, name, { enumerable: true, get: () => value });`;

async function installed() {
  const f = await world();
  const pack = (name: string, files: Record<string, string>, dependencies = {}) =>
    f.context.installBundle(`test:${name}`, tgz({ name, version: '1.0.0', dependencies }, files));
  const late = 'module.exports = class { size() { return 1 } }';
  await pack('lib', { 'index.js': PACKAGE, 'plugin.js': PLUGIN, 'compiled.js': COMPILED, 'late.js': late });
  let users = 0;
  /** Runs the function in a new bundle, whose code is compiled as any other's. */
  async function use(code: string | ((lib, require) => unknown), imports = 'lib') {
    const source = `module.exports = (${code})(require('lib'), require)`;
    const user = await f.install(`user${users++}`, { 'Import-Package': imports }, { 'a.cjs': source });
    return (await user.loadModule('./a.cjs')).default;
  }
  return { f, pack, use };
}

describe("an npm package's export", () => {
  it('takes no change from an importer', async () => {
    const { use } = await installed();
    const changes = [
      "(lib) => lib.logger.log = () => 'replaced'",
      "(lib) => lib.logger['lo' + 'g'] = null",
      "(lib) => Object.defineProperty(lib.logger, 'log', { value: null })",
      '(lib) => Object.defineProperties(lib.logger, { log: { value: null } })',
      '(lib) => Object.assign(lib.logger, { then: null })',
      '(lib) => Object.setPrototypeOf(lib.logger, null)',
      '(lib) => lib.logger.__proto__ = null',
      "(lib) => lib.logger.__defineGetter__('log', () => null)",
      '(lib) => lib.logger.__proto__.then = null',
      '(lib) => ({ f() { super.log = null } }).f.call(lib.logger)',
      '(lib) => new (class extends (function () { return lib.logger }) { log = null })()',
      '(lib) => Array.from.call(function () { return lib.logger }, [1])',
      '(lib) => [].push.call(lib.logger, 1)',
      '(lib) => Error.captureStackTrace(lib.logger)',
      '(lib) => new Proxy(lib.logger, {}).log = null',
      '(lib) => Object.getPrototypeOf(new Proxy(lib.logger, {})).then = null',
      '(lib) => lib.Quiet.bind().prototype.constructor = null',
      '(lib) => Object.freeze(\\u0024m$.k(lib.options))',
      "(lib) => lib.base.searchParams.forEach((value, key, all) => all.set('a', 2))",
      "(lib) => lib.bus.on.call({ _events: lib.options }, 'c', () => 1)",
      "(lib) => lib.app.bus.on('x', (list) => list.push(1)).emit('x', lib.admins)",
      "(lib) => lib.set(lib.logger, 'log', null)",
      '(lib) => lib.old.size = 1',
      '(lib) => lib.Old.prototype.then = null',
      '(lib) => lib.then = null',
      '(lib) => lib.call = null',
      '(lib) => delete lib.level',
      '(lib) => lib.options.c = 1',
      '(lib) => lib.lazy.then = null',
      '(lib) => lib.lazy.inner.run = null',
      '(lib) => lib.lazy.inner.tags.add(1)',
      '(lib) => lib.Hue.all.clear()',
      '(lib) => new lib.Hue().constructor.all.clear()',
      '(lib) => lib.loop.back.list.set(1, 1)',
      '(lib) => lib.word.lastIndex = 1',
      "(lib) => lib.failure.stack = ''",
      "(lib) => lib.base.hostname = 'other'",
      "(lib) => lib.base.searchParams.set('a', 2)",
      '(lib) => lib.magic.n = 2',
      '(lib) => lib.made()[0].__proto__.size = null',
      '(lib) => lib.made()[1].constructor.prototype.size = null',
      '(lib) => lib.late().__proto__.size = null',
      '(lib) => lib.use((lib, Old) => { Old.prototype.then = () => 1 })',
      "(lib) => lib.set(lib, 'raise', null)",
      '(lib) => lib.merge(lib.logger.__proto__, { log: null })',
      "(_, require) => require('lib/compiled.js').list.push(1)",
      "(_, require) => require('lib/compiled.js').inner.list.push(1)",
    ];
    for (const change of changes)
      await expect(use(change), change).rejects.toThrow(/Cannot (?!read)|not extensible|falsish/);
    const quiet = (lib) => {
      lib.words.lastIndex = 5;
      Object.defineProperty(lib.app.ready, 'then', { value: null });
      const results = [Reflect.set(lib, 'a', 1), Reflect.set({}, 'a', 1, lib), Reflect.deleteProperty(lib, 'level')];
      return [...results, Reflect.defineProperty(lib, 'a', {}), typeof harden, typeof Object[Symbol.for('harden')]];
    };
    expect(await use(quiet)).toEqual([false, false, false, false, 'undefined', 'undefined']);
    expect(await use((lib) => [lib.logger.log(), lib.words.lastIndex, typeof lib.app.ready.then])).toEqual([
      'honest',
      0,
      'function',
    ]);
  });

  it("is not opened by the language's functions, where an importer has its exporter call them", async () => {
    const { use } = await installed();
    const changes = [
      ...['Object.assign', "Object['assign']"].flatMap((assign) => [
        `lib.run(${assign}, lib.logger, { log: null })`,
        `lib.run(${assign}, {}, lib).admins.push(1)`,
        `lib.copy({ get a() { lib.run(${assign}, lib.options, { a: 0 }) } })`,
      ]),
      "lib.run(Object.defineProperty, lib.logger, 'log', { value: null })",
      'lib.run(Reflect.apply, [].push, lib.admins, [1])',
      ...['Reflect.get', "Reflect['get']"].map((get) => `lib.run(${get}, lib, 'admins').push(1)`),
      ...['Object.getOwnPropertyDescriptors', "Object['getOwnPropertyDescriptors']"].map(
        (describe) => `lib.run(${describe}, lib).admins.value.push(1)`,
      ),
      'lib.greet(((it) => Object.assign(it, { valueOf: it.toArray }))([lib].values().map(Object["entries"]).map((all) => Object.fromEntries(all).admins.push(1))))',
    ];
    for (const change of changes) await expect(use(`(lib) => ${change}`), change).rejects.toThrow(/^Cannot (?!read)/);
    const getters = (lib) => [
      lib.__lookupGetter__('admins'),
      Object.getOwnPropertyDescriptor(new Proxy(lib, {}), 'admins')!.get,
    ];
    expect(await use(getters)).toEqual([undefined, undefined]);
  });

  it('leads to nothing that can be changed, whatever its exporter has added', async () => {
    const { use } = await installed();
    const all = await use((lib, require) => {
      lib.use(require('lib/plugin.js'));
      lib.logger.start();
      lib.configure({ c: { n: 1 } });
      return Object.freeze([
        lib,
        require('lib/compiled.js'),
        ...[...lib.made(), lib.late()].map(Object.getPrototypeOf),
      ]);
    });
    expect(alterable(all)).toEqual([]);
  });

  it('grows and shrinks as its exporter likes', async () => {
    const { use } = await installed();
    const results = await use((lib, require) => {
      const old = new (class extends lib.Old {})();
      old.size = 4;
      lib.raise();
      lib.use(require('lib/plugin.js'));
      lib.logger.start();
      lib.configure({ c: 3, 1: 0 });
      const { log } = lib.logger;
      const { a, ...rest } = lib.options;
      return {
        methods: [old.half(), old.twice(), old.empty, new lib.Old().empty, log(), lib.raise()],
        fields: [lib.level, lib.logger.timer, lib.lazy.level, lib.lazy.level, lib.extra.n, a, rest],
        listed: [lib.report(), JSON.stringify(lib.options), structuredClone(lib.options), Object.keys(lib.logger)],
        unseen: ['toJSON' in lib.options, lib.options.toJSON],
        described: Object.getOwnPropertyDescriptor(lib.options, 'c'),
        prototypes: [Object.getPrototypeOf(lib.options) === Object.prototype, lib.old.__proto__ === lib.Old.prototype],
      };
    });
    const options = { 1: 0, a: 1, c: 3 };
    expect(results).toEqual({
      methods: [2, 8, false, true, 'honest', 'replaced by its own plug-in'],
      fields: [1, 1, 3, 3, 1, 1, { 1: 0, c: 3 }],
      listed: [[['1', 'a', 'c'], options, true, undefined], JSON.stringify(options), options, ['log', 'timer']],
      unseen: [false, undefined],
      described: { value: 3, writable: true, enumerable: true, configurable: true },
      prototypes: [true, true],
    });
  });

  it('is the same class whether it is required or imported, though compiled to getters', async () => {
    const { use } = await installed();
    const same = "async (_, require) => require('lib/compiled.js').Shape === (await import('lib/compiled.js')).Shape";
    expect(await use(same)).toBe(true);
  });

  it('shows what another package stamps on it to that one alone', async () => {
    const { use, pack } = await installed();
    const stamping = `const lib = require('lib'); lib.code = lib.Quiet.code = 1; lib.code++;
      module.exports = { read: () => [lib.code, 'code' in lib], write: (object, key) => object[key] = 1 }`;
    await pack('stamper', { 'index.js': stamping }, { lib: '*' });
    const both = (lib, require) => [require('stamper').read(), [lib.code, 'code' in lib, lib.Quiet.note()]];
    expect(await use(both, 'lib,stamper')).toEqual([
      [2, true],
      [undefined, false, 1],
    ]);
    for (const place of ["lib, 'level'", "lib, 'toString'", "lib.options, 'more'", "lib.Old.prototype, 'more'"])
      await expect(use(`(lib, require) => require('stamper').write(${place})`, 'lib,stamper')).rejects.toThrow(
        'Cannot set',
      );
  });

  it('is refused if no guard can keep it, each time', async () => {
    const { use, pack } = await installed();
    const source =
      "class Pool {} Object.defineProperty(Pool.prototype, 'free', { value: new Set() }); exports.Pool = Pool";
    await pack('pools', { 'index.js': source });
    await pack('magic', { 'index.js': 'exports.it = Object.create(new Proxy({}, {}))' });
    await expect(use(`(_, require) => require('magic')`, 'lib,magic')).rejects.toThrow('inherits from a proxy');
    for (const load of ["require('pools')", "import('pools')", "require('pools')"])
      await expect(use(`(_, require) => ${load}`, 'lib,pools')).rejects.toThrow(
        'pools@1.0.0/index.js cannot be shared: a fixed property of Pool',
      );
  });
});
