import { describe, expect, it } from 'vitest';
import { world } from './world';

const evaluate = async (body: string) =>
  (await (await world()).load({ 'index.js': `module.exports = (async () => { ${body} })()` })).default;

describe('globals and built-ins', () => {
  it.each<[string, unknown]>([
    [
      'return [Date.now() > 1e12, new Date().getFullYear() > 2000, Math.random() < 1, performance.now() > 0]',
      [true, true, true, true],
    ],
    [
      `return [new Intl.NumberFormat('de').format(1234.5), (1234.5).toLocaleString('en'), new Float64Array([0.5])[0]]`,
      ['1.234,5', '1,234.5', 0.5],
    ],
    [
      `const u = new URL('b?x=1', 'http://h/a/'); u.searchParams.append('y', 'é'); u.port = 8; return [u.href, [...u.searchParams.keys()]]`,
      ['http://h:8/a/b?x=1&y=%C3%A9', ['x', 'y']],
    ],
    [`try { new URL('x') } catch (e) { return [e instanceof TypeError, e.code] }`, [true, 'ERR_INVALID_URL']],
    [`return [new TextDecoder().decode(new TextEncoder().encode('é')), atob(btoa('a'))]`, ['é', 'a']],
    ['return structuredClone(new Map([[1, { a: 2 }]])).get(1)', { a: 2 }],
    [
      `try { structuredClone(() => {}) } catch (e) { return [e instanceof DOMException, e.name] }`,
      [true, 'DataCloneError'],
    ],
    [
      `const c = new AbortController(), any = AbortSignal.any([c.signal]); let heard; any.onabort = (e) => (heard = e.type); c.abort(); return [heard, any.reason.name, any instanceof AbortSignal]`,
      ['abort', 'AbortError', true],
    ],
    [
      `return require('timers/promises').setTimeout(1e6, 0, { signal: AbortSignal.timeout(1) }).catch((e) => e.name)`,
      'TimeoutError',
    ],
    [
      `const { subtle } = crypto, data = new Uint8Array(3), how = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };
      const { publicKey, privateKey } = await subtle.generateKey(how, false, ['sign', 'verify']);
      return [publicKey.type, await subtle.verify(how, publicKey, await subtle.sign(how, privateKey, data), data)]`,
      ['public', true],
    ],
    [`return require('node:crypto').createHash('sha1').update('abc').digest().toString('hex').slice(0, 8)`, 'a9993e36'],
    [`return [Buffer.from('é').toString('base64'), Buffer.allocUnsafe(3).buffer.byteLength]`, ['w6k=', 3]],
    [
      `const path = require('node:path'); return [path.resolve('a'), path.relative('/', 'b'), process.cwd()]`,
      ['/a', 'b', '/'],
    ],
    [
      `const Emitter = require('events'); function Own() { Emitter.call(this) } require('util').inherits(Own, Emitter);
      Own.prototype.off = () => {}; const own = new Own(); setImmediate(() => own.emit('x', 1)); return Emitter.once(own, 'x')`,
      [1],
    ],
    [`return require('util').promisify((a, done) => process.nextTick(done, null, a + 1))(1)`, 2],
    [
      `const assert = require('node:assert/strict'); assert.deepEqual([1], [1]); try { assert.equal(1, '1') } catch (e) { return [e instanceof assert.AssertionError, e.actual] }`,
      [true, 1],
    ],
    [
      `let runs = 0; clearTimeout(+setTimeout(() => runs += 10)); clearImmediate(setImmediate(() => runs += 10));
      return new Promise((done) => { const t = setTimeout((by) => (runs += by) < 2 ? t.refresh() : done([runs, t.unref().hasRef()]), 1, 1) })`,
      [2, false],
    ],
    [`return require('mortise').Version.parse('1.2').toString()`, '1.2.0'],
  ])('%s', async (body, expected) => {
    expect(await evaluate(body)).toEqual(expected);
  });

  it('logs as Node does', async () => {
    const { load, logs } = await world();
    await load({
      'index.js': `console.log('%s=%d', 'a', 1, { b: [new Map([[1, 2]])] }, new URL('http://h')); console.group();
        console.error(new TypeError('x')); console.groupEnd(); console.debug(new (class A { x = /a/ })(), Promise.resolve(1))`,
    });
    expect(logs).toEqual([
      'a=1 { b: [ Map(1) { 1 => 2 } ] } http://h/',
      expect.stringMatching(/^ {2}TypeError: x\n +at app@1\.0\.0\/index\.js:2:\d+$/),
      'A { x: /a/ } Promise { 1 }',
    ]);
  });

  it.each(['node:fs', 'child_process', 'node:worker_threads', 'node:vm', 'node:constructor'])(
    'refuses %s',
    async (name) => {
      await expect(evaluate(`require('${name}')`)).rejects.toThrow(`does not offer node:${name.replace('node:', '')}`);
    },
  );
});
