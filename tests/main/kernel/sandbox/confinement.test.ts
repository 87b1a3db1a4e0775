import { AsyncLocalStorage } from 'node:async_hooks';
import { EventEmitter } from 'node:events';
import { inspect } from 'node:util';
import Database from 'better-sqlite3';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { reachable } from '../../../support/reachable';
import { world } from './world';

const evaluate = async (code: string) => (await (await world()).load({ 'index.js': code })).default;

/** All that a bundle is given, with an instance of each class and an error from each kind of host call. */
async function everything() {
  await evaluate('');
  const { BUILTINS } = await import('../../../../src/main/kernel/sandbox/builtins');
  return evaluate(`
    const thrown = (call) => { try { call() } catch (error) { return error } throw new Error('no error: ' + call) };
    const url = new URL('http://h/?a=1'), segments = new Intl.Segmenter().segment('a');
    module.exports = (async () => {
      const key = await crypto.subtle.generateKey({ name: 'HMAC', hash: 'SHA-256' }, true, ['sign']);
      return {
        globalThis, module, Buffer, api: require('mortise'), namespace: await import('node:path'),
        builtins: ${JSON.stringify(Object.keys(BUILTINS))}.map((name) => require('node:' + name)),
        instances: [url, url.searchParams, url.searchParams.entries(), new TextDecoder(), new TextEncoder().encode('a'),
          new AbortController().signal, AbortSignal.abort().reason, setTimeout(() => {}), setImmediate(() => {}),
          key, key.algorithm, key.usages, await crypto.subtle.exportKey('jwk', key), crypto.subtle.digest('SHA-1', Buffer.alloc(1)),
          segments, segments[Symbol.iterator](), new Intl.DateTimeFormat(), structuredClone(new Error()),
          require('crypto').randomBytes(4), require('crypto').createHash('sha1'), require('querystring').parse('a=1'),
          await new Promise((done) => setTimeout(function () { done([this]) }))],
        errors: [() => new URL('x'), () => atob('*'), () => new TextDecoder('x'), () => new TextDecoder().decode(1),
          () => url.searchParams.append(), () => require('path').join(1), () => require('assert').equal(1, 2),
          () => crypto.getRandomValues([]), () => require('gone'), () => require('crypto').createHash('x'),
          () => structuredClone(0, { transfer: [1] })].map(thrown),
        rejection: await crypto.subtle.digest('x', 1).catch((error) => error),
      };
    })()`);
}

describe('confinement', () => {
  it('shares no mutable object between bundles', async () => {
    const [a, b] = [reachable(await everything()), reachable(await everything())];
    const shared = [...a].filter(([object]) => b.has(object));
    expect(shared.length).toBeGreaterThan(500);
    expect(shared.filter(([object]) => !Object.isFrozen(object)).map(([, way]) => way)).toEqual([]);
  });

  it("leads to none of the host's objects", async () => {
    const found = reachable(await everything());
    const classes = [
      Function,
      Error,
      Buffer,
      URL,
      URLSearchParams,
      TextDecoder,
      EventTarget,
      EventEmitter,
      DOMException,
    ];
    const powers = [globalThis, process, process.env, console, eval, inspect, setTimeout, Compartment, ...classes];
    expect(powers.flatMap((power) => found.get(power) ?? [])).toEqual([]);
    const symbols = [...found.keys()].flatMap((object) => Object.getOwnPropertySymbols(object));
    const internal = symbols.filter((symbol) => !Symbol.keyFor(symbol) && !symbol.description?.startsWith('Symbol.'));
    expect(internal).toEqual([]);
  });

  it('keeps evaluators inside the compartment', async () => {
    const outcomes = await evaluate(`
      const attempt = (call) => { try { return call() } catch (error) { return error.name } };
      module.exports = [
        () => Function('return process')() === process,
        () => eval('globalThis') === globalThis,
        () => setTimeout.constructor('return process')(),
        () => crypto.subtle.digest.constructor('return process')(),
        () => eval('imp' + 'ort("node:fs")'),
        () => typeof WebSocket + typeof WebAssembly + typeof Compartment,
        () => { 'use strict'; Array.prototype.map = null },
        () => { Object.getPrototypeOf(require('mortise').MortiseError).prepareStackTrace = () => {} },
      ].map(attempt)`);
    const absent = 'undefined'.repeat(3);
    expect(outcomes).toEqual([true, true, 'TypeError', 'TypeError', 'SyntaxError', absent, 'TypeError', 'TypeError']);
  });

  it("never calls a bundle's inspect hook", async () => {
    const calls = await evaluate(`
      let calls = 0;
      const hooked = { __proto__: null, [Symbol.for('nodejs.util.inspect.custom')]: () => calls++ };
      console.log('%o %s', hooked, hooked, [hooked]);
      require('util').inspect(hooked, { customInspect: true });
      try { require('path').join(hooked) } catch {}
      try { require('assert').deepStrictEqual(hooked, 1) } catch {}
      module.exports = calls`);
    expect(calls).toBe(0);
  });

  it('shows no folder of the host in a stack', async () => {
    const stacks = await evaluate(`
      const hidden = {};
      module.exports = new Promise((done) => setTimeout(function top() {
        Error.captureStackTrace(hidden, top);
        done(Promise.all([hidden.stack, eval('new Error().stack'), import('gone').catch((error) => error.stack)]));
      }))`);
    expect(stacks).toEqual(Array(3).fill(expect.stringContaining('\n    at ')));
    expect(String(stacks)).not.toContain(process.cwd());
  });

  it("leaves the host's libraries and stacks working", async () => {
    const { default: later } = await (
      await world()
    ).load({
      'index.js': 'export default (call) => new Promise((done) => setTimeout(() => done(call())))',
    });
    const storage = new AsyncLocalStorage();
    expect(await storage.run('caller', () => (later as (call: unknown) => unknown)(() => storage.getStore()))).toBe(
      'caller',
    );
    expect(new Database(':memory:').prepare('select 1 as one').get()).toEqual({ one: 1 });
    expect(() => z.object({ a: z.string() }).parse({})).toThrow('expected string');
    expect(new Error().stack).toContain(import.meta.filename);
  });
});
