import { describe, expect, it } from 'vitest';
import type { Files } from '../../../support/archives';
import { world } from './world';

const load = async (files: Files) => (await world()).load(files);
const result = async (files: Files) => (await load(files)).default;

describe('ES modules', () => {
  it.each<[string, Files, unknown]>([
    [
      'every form of import and export',
      {
        'index.js': `import d, { a as x, "a b" as y, inner, e } from './b.js'; import * as b from './b.js'
          export default [d, x, y, inner.e, e, Object.keys(b)]`,
        'b.js': `export const { a, z: [c] } = { a: 1, z: [2] }; export { c as "a b" }; export default 0;
          export * from './c.js'; export * as inner from './c.js'`,
        'c.js': 'export class f {}; export var e = 3; export default 9',
      },
      [0, 1, 2, 3, 3, ['a', 'a b', 'c', 'default', 'e', 'f', 'inner']],
    ],
    [
      'live bindings, through re-exports',
      {
        'index.js': `import { n, step } from './b.js'; import * as b from './b.js';
          export default [0, 1, 2, 3, 4].map((how) => (step(how), n + ':' + b.n))`,
        'b.js': `import { n } from './c.js'; export { n }; export * from './c.js'`,
        'c.js': `export let n = 0
          export function step(how) {
            if (how === 0) return++n
            if (how === 1) n++
            ;[n] = [how === 2 ? 7 : n]
            if (how === 3) for (n of [8]) continue
            if (how === 4) { let n = 0; n = 100 }
          }`,
      },
      ['1:1', '2:2', '7:7', '8:8', '8:8'],
    ],
    [
      'a cycle, with hoisted functions and early constants',
      {
        'index.js': `import { early, late } from './b.js'; export function f() { return 'f' }
          export const a = 'a', both = early + late(); export default both`,
        'b.js': `import { f, a } from './index.js'; export const early = f(); export const late = () => a`,
      },
      'fa',
    ],
    [
      'a cycle of export *',
      {
        'index.js': `import * as b from './b.js'; export default { ...b }`,
        'b.js': `export * from './c.js'; export const b = 1`,
        'c.js': `export * from './b.js'; export const c = 2`,
      },
      { b: 1, c: 2 },
    ],
    [
      'anonymous defaults',
      {
        'index.js': `import a from './a'; import b from './b'; import c from './c'; import d from './d';
          export default [a.name, b.name, c.name, d]`,
        'a.js': 'export default async function /* ( */ *() {}\n(1)',
        'b.js': 'export default class {}\n[1]',
        'c.js': 'export default () => {}',
        'd.js': 'export default (1, 2);',
      },
      ['default', 'default', 'default', 2],
    ],
    [
      'the order of evaluation, across formats',
      {
        'index.js': `import './a.mjs'; export * from './b.cjs'; import './c.mjs'; export default order`,
        'a.mjs': `globalThis.order = 'a'`,
        'b.cjs': `order += 'b'`,
        'c.mjs': `order += 'c'`,
      },
      'abc',
    ],
    [
      'dynamic import and JSON',
      {
        'index.js': `#!/usr/bin/env node
          import data from './a.json' with { type: 'json' };
          export default import('./b' + '.cjs').then((b) => b.later).then((c) => [data.a, c.c])`,
        'a.json': '\ufeff{"a": 1}',
        'b.cjs': `exports.later = import(/* c */ './c.js')`,
        'c.js': 'export const c = 2',
      },
      [1, 2],
    ],
    [
      'import.meta and createRequire',
      {
        'index.js': `export { default } from './a b/c.js'`,
        'a b/c.js': `import { createRequire } from 'node:module'; import { fileURLToPath } from 'node:url';
          const { url } = import.meta;
          export default import(new URL('d.json', url)).then((d) =>
            [url, fileURLToPath(url), createRequire(url)('./d.json'), d.default])`,
        'a b/d.json': '4',
      },
      ['bundle:/app@1.0.0/a%20b/c.js', '/a b/c.js', 4, 4],
    ],
    [
      'text that SES censors',
      {
        'index.js': `// <!-- import("x") -->
          let i = 2, $m$ = 1; const o = { import(x) { return x } };
          export default ['<!-->', \`import(\${i-->0})\`, /<!--.-->/u.test('<!--a-->'), /(?<!--)a/.test('--a'),
            String.raw\`<!--\${1, 2}\\n\`, o.import($m$), 0<!--i, eval('1 + 1')]`,
      },
      ['<!-->', 'import(true)', true, false, '<!--2\\n', 1, true, 2],
    ],
    ['a file in UTF-16', { 'index.js': Buffer.from('\ufeffexport default "é"', 'utf16le') }, 'é'],
  ])('%s', async (_name, files, expected) => {
    expect(await result(files)).toEqual(expected);
  });
});

describe('CommonJS', () => {
  it.each<[string, Files, unknown]>([
    [
      'folders, omitted extensions, JSON and paths',
      {
        'index.js': `module.exports = [require('./a'), require('./b'), require('./c'), this === exports]; return`,
        'a/index.js': 'module.exports = [__dirname, __filename]',
        'b/package.json': '{"main": "lib/b"}',
        'b/lib/b.js': `module.exports = require('../../c')`,
        'c.json': '[1]',
      },
      [['/a', '/a/index.js'], [1], [1], true],
    ],
    [
      'a cycle',
      {
        'index.js': `exports.a = 1; exports.seen = require('./b')`,
        'b.js': `module.exports = Object.keys(require('.'))`,
      },
      { a: 1, seen: ['a'] },
    ],
    [
      'named exports, however they are made',
      {
        'index.js': `import all, { a, b } from './star.js'; export default [a, b, all]`,
        'star.js': `export * from './a.cjs'; export * from './b.cjs'; export { default } from './b.cjs'`,
        'a.cjs': `for (const name of ['a']) exports[name] = 1`,
        'b.cjs': 'module.exports = { b: 2 }',
      },
      [1, 2, { b: 2 }],
    ],
    [
      'require of an ES module',
      {
        'index.js': `const b = require('./b.mjs'); module.exports = [b.__esModule, b.default]`,
        'b.mjs': 'export default 1',
      },
      [true, 1],
    ],
    [
      'a missing module that is caught',
      { 'index.js': `try { require('gone') } catch (e) { code = e.code } module.exports = code` },
      'MODULE_NOT_FOUND',
    ],
  ])('%s', async (_name, files, expected) => {
    expect(await result(files)).toEqual(expected);
  });
});

describe('faults', () => {
  it.each<[Files, string]>([
    [{ 'index.js': `import './b.js'`, 'b.js': 'export {};\n\nlet 1' }, 'app@1.0.0/b.js:3:'],
    [{ 'index.js': 'export {};\nawait 1' }, 'app@1.0.0/index.js:2:1: A bundle cannot use top-level await'],
    [{ 'index.js': 'for await (const x of []);' }, 'top-level await'],
    [{ 'index.js': '\nwith (a) {}' }, "index.js:2:1: 'with' in strict mode. A bundle's code always runs in strict"],
    [{ 'index.json': '{\n"a": 1,\n}' }, 'app@1.0.0/index.json:3: This is not valid JSON'],
    [{ 'index.js': `import { x } from './b.mjs'`, 'b.mjs': '' }, 'imports "x" from app@1.0.0/b.mjs, which has no such'],
    [{ 'index.js': `import { x } from './b.cjs'`, 'b.cjs': '' }, 'imports "x" from app@1.0.0/b.cjs, which has no such'],
    [{ 'index.js': `export { x } from './index.js'` }, 'no such export'],
    [{ 'index.js': `import './b.ts'`, 'b.ts': '' }, 'b.ts is not JavaScript'],
  ])('names the place in %j', async (files, message) => {
    await expect(load(files)).rejects.toThrow(message);
  });

  it('runs a failed ES module only once', async () => {
    const twice = await result({
      'index.js': `const attempt = () => import('./b.mjs').catch((e) => e.message);
        export default Promise.all([attempt(), attempt()])`,
      'b.mjs': `throw new Error('run ' + (globalThis.runs = (globalThis.runs ?? 0) + 1))`,
    });
    expect(twice).toEqual(['run 1', 'run 1']);
  });
});

describe('stack traces', () => {
  it("name the bundle's files and lines, and nothing of the host", async () => {
    const error = await load({
      'index.js': `import { fail } from './lib/é.js';\n\nfail();`,
      'lib/é.js': `class Own extends Error { constructor() { super('no'); Error.captureStackTrace(this, Own) } }
export function fail() { throw new Own() }`,
    }).catch((thrown) => thrown);
    expect(error.stack).toBe('Error: no\n    at fail (app@1.0.0/lib/é.js:2:32)\n    at app@1.0.0/index.js:3:1');
  });

  it("keep the author's columns, whatever the compiler has put into the line", async () => {
    const line = `function A() {} A.prototype.m = function () { this[A] = { ...this }; return new Error('x').stack }`;
    const stack = await result({ 'index.js': `${line}\r\nexport default new A().m()` });
    expect(stack).toContain(`at m (app@1.0.0/index.js:1:${line.indexOf('new Error') + 1})`);
  });

  const map = JSON.stringify({ version: 3, sources: ['../src/main.ts'], names: [], mappings: 'AAME' });
  it.each(['main.js.map', `data:application/json;base64,${btoa(map)}`])('follow the source map %s', async (url) => {
    const stack = await result({
      'index.js': `export { default } from './dist/main.js'`,
      'dist/main.js': `export default new Error('x').stack\n//# sourceMappingURL=${url}`,
      'dist/main.js.map': map,
    });
    expect(stack).toBe('Error: x\n    at app@1.0.0/src/main.ts:7:3');
  });
});
