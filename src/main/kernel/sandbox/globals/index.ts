// The globals of a bundle beyond the language's own. Each is either shared and hardened, or made for one bundle.
import { noteContainers, noteProvided } from '../../security/crossing';
import { makeProxy } from '../../security/proxies';
import { revealed } from '../../security/view';
import { holdsGrown, plainCopy } from '../../security/plain-copy';
import type { BuiltinContext } from '../builtins';
import { across, DOMException, fronted, words } from './boundary';
import { makeConsole } from './console';
import { crypto, CryptoKey } from './crypto';
import { AbortController, AbortSignal, abortSignalWith, CustomEvent, Event, EventTarget } from './events';
import { Headers, makeFetch } from './fetch';
import { makeProcess } from './process';
import { TextDecoder, TextEncoder } from './text';
import { contained, makeTimers } from './timers';
import { URL, URLSearchParams } from './url';

/** Parts of the language that SES withholds, for the clock or a side channel that they open, or does not know yet. */
const WITHHELD = words(`Date Math Intl Float16Array Float32Array Float64Array WeakRef
  DisposableStack AsyncDisposableStack SuppressedError`);
/** A nested compartment would have Node's own TextDecoder, and `harden` would freeze the classes of other bundles. */
const REMOVED = words('Compartment lockdown harden');
/** SES reads a constant global as fast as a local variable, and any other through `with`. */
const CONSTANT = words('Object Array Math Number String Boolean JSON Reflect');

function clone(value: unknown, transfer: ArrayBuffer[]): unknown {
  if (holdsGrown(revealed(value))) return structuredClone(plainCopy(value), { transfer });
  try {
    return structuredClone(revealed(value), { transfer });
  } catch (error) {
    const copy = plainCopy(value);
    if (copy === value) throw error;
    return structuredClone(copy, { transfer });
  }
}

const SHARED = harden({
  ...Object.fromEntries(WITHHELD.map((name) => [name, Reflect.get(globalThis, name)]).filter(([, value]) => value)),
  ...{ URL, URLSearchParams, TextEncoder, TextDecoder, DOMException, CryptoKey, crypto, Headers },
  ...{ AbortController, Event, CustomEvent, EventTarget },
  atob: fronted((text: unknown) => atob(`${text}`)),
  btoa: fronted((text: unknown) => btoa(`${text}`)),
  structuredClone: (value: unknown, options?: { transfer?: Iterable<ArrayBuffer> }): unknown =>
    across(() => clone(value, [...(options?.transfer ?? [])])),
  performance: { now: () => performance.now(), timeOrigin: performance.timeOrigin },
}) as Readonly<Record<string, unknown>>;

// These are reached only through instances.
const segments = new Intl.Segmenter().segment('');
harden([AbortSignal, segments, segments[Symbol.iterator]()]);
noteProvided([URL, URLSearchParams, TextEncoder, TextDecoder, DOMException, CryptoKey, Headers]);
noteContainers([URL, URLSearchParams, Headers], /^(append|delete|set|sort)$/);

function ownGlobals({ space, tag }: BuiltinContext): Record<string, unknown> {
  const timers = makeTimers(space);
  return {
    ...timers,
    console: makeConsole(space),
    fetch: makeFetch(space),
    process: makeProcess(space),
    Proxy: makeProxy(tag),
    queueMicrotask: (callback: unknown) => queueMicrotask(contained(space, callback, [])),
    AbortSignal: abortSignalWith(timers.setTimeout),
  };
}

/** Fills a compartment's global object. Returns the endowments as they were before the bundle could replace any. */
export function endow(global: Record<string, unknown>, context: BuiltinContext): Readonly<Record<string, unknown>> {
  const endowments = { ...SHARED, ...ownGlobals(context), global };
  const define = (name: string, value: unknown, open = true): void =>
    void Reflect.defineProperty(global, name, { value, writable: open, configurable: open });
  for (const name of REMOVED) Reflect.deleteProperty(global, name);
  for (const [name, value] of Object.entries(endowments)) define(name, value);
  for (const name of CONSTANT) define(name, global[name], false);
  Object.defineProperty(global, 'Buffer', {
    configurable: true,
    get: () => (context.builtin('buffer') as { Buffer: unknown }).Buffer,
    set: (value: unknown) => define('Buffer', value),
  });
  return endowments;
}
