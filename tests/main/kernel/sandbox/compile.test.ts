import { createHash } from 'node:crypto';
import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { compile, COMPILER_VERSION } from '../../../../src/main/kernel/sandbox/compile/compile';

const file = (text: string) => ({ text, format: 'unknown', label: 'a.js' }) as const;

describe('compile', () => {
  it('answers from the cache, and replaces a damaged entry', () => {
    const cache = new Map<string, string>();
    const first = compile(file('export let a'), cache);
    const [key] = cache.keys();
    cache.set(key!, JSON.stringify({ ...first, code: 'cached' }));
    expect(compile(file('export let a'), cache).code).toBe('cached');
    expect(compile(file('export let b'), cache).code).not.toBe('cached');
    cache.set(key!, '{"co');
    expect(compile(file('export let a'), cache)).toEqual(first);
    expect(JSON.parse(cache.get(key!)!)).toEqual(first);
  });

  it('changes its version with its output', () => {
    const samples = [
      `import a, * as b from 'a'; export * from 'b'; export let c = 1; export class D {}; export default function () {
        c++; for (c of a); return [import(import.meta.url), b\`<!--\`, '-->'] }`,
      'exports.a = import("a"); A.prototype[a] = { ...a }; delete a.b',
    ];
    const output = JSON.stringify(samples.map((text) => compile(file(text))));
    expect([COMPILER_VERSION, createHash('sha256').update(output).digest('hex').slice(0, 12)]).toMatchInlineSnapshot(`
      [
        3,
        "81b0419b1b66",
      ]
    `);
  });

  it.each([
    'function A() {} A.prototype.B = function () { this.n = 1 }; return new A.prototype.B().n',
    'const a = { b: null }; return [a.b?.c.prototype, a.c?.prototype.d, delete a.b?.c]',
    'const a = {}, k = "k"; class B {}a[k] = B.prototype.n = 1; return [a, new B().n]',
    'const a = {}, k = "k"; do;while(0)a[k] = 1\nif (a.k) (a)[k + k] ??= 2;else(a)[k] = 3\nreturn{...a}',
    'function A() {} let n = 1\nA.prototype.m = () => n\nreturn A.prototype.m()',
    'const a = { b: {} }, k = "b"; a[k][k] = a[k + "c"] = 1; const { b, ...rest } = { ...a, ...(0, { d: 1 }) }; return [b, rest]',
    'class A { #a = {}; static n = 1\n m(k) { this.#a[k] = super[k] = A.n; return [this.#a, this] } } return new A().m("k")',
    'const order = [], a = {}; (order.push(1), a)[(order.push(2), "k")] = order.push(3); return [order, a]',
  ])('keeps the meaning of %j', (source) => {
    const hooks = '{ w: (it) => it, k: (it) => it, o: (it) => it, r: (it) => it, c: (it) => it }';
    const run = (code: string) => runInNewContext(`'use strict'; JSON.stringify(${code}())`);
    expect(run(`${compile(file(source)).code}(${hooks})`)).toBe(run(`(() => {${source}})`));
  });

  it('keeps the meaning and the lines of any censored text', () => {
    const piece = fc.constantFrom('<!', '--', '-', '>', 'import', '(', '/*', '//', ' ', '\n', '\\\\', 'a');
    const property = fc.property(fc.array(piece, { maxLength: 12 }), (pieces) => {
      const text = pieces.join('');
      const source = `return [${JSON.stringify(text)}, \`${text}\`]`;
      const { code } = compile(file(source));
      expect(code).not.toMatch(/<!--|--\x3e|\bimport\s*(\(|\/[/*])/);
      expect(code.split('\n')).toHaveLength(source.split('\n').length + 2);
      expect(runInNewContext(`JSON.stringify(${code}()())`)).toBe(
        JSON.stringify([text, text.replaceAll('\\\\', '\\')]),
      );
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});
