import { SecurityException } from '../../../../api';
import { messageOf } from '../../../../api/errors';
import type { Outgoing } from '../../security/network-policy';
import { revealed } from '../../security/view';
import type { ModuleSpace } from '../code-loader';
import { Backing, DOMException } from './boundary';
import type { AbortSignal } from './events';
import { searchParams } from './url';

const headers = new Backing<globalThis.Headers>();

function pairsOf(init: unknown): [string, string][] {
  const pairs = Symbol.iterator in Object(init) ? (init as Iterable<unknown[]>) : Object.entries(init ?? {});
  return Array.from(pairs, ([name, value]) => [`${name}`, `${value}`]);
}

export class Headers {
  constructor(init?: unknown) {
    headers.attach(this, () => new globalThis.Headers(pairsOf(init)));
  }

  entries(): IterableIterator<[string, string]> {
    return [...headers.of(this)].values();
  }

  keys(): IterableIterator<string> {
    return [...headers.of(this).keys()].values();
  }

  values(): IterableIterator<string> {
    return [...headers.of(this).values()].values();
  }

  forEach(callback: (value: string, name: string, headers: this) => void): void {
    for (const [name, value] of this.entries()) callback(value, name, this);
  }

  [Symbol.iterator](): IterableIterator<[string, string]> {
    return this.entries();
  }
}
headers.forward(Headers, 'Headers', { methods: 'append delete get getSetCookie has set' });

interface Init {
  readonly method?: unknown;
  readonly headers?: unknown;
  readonly body?: unknown;
  readonly redirect?: unknown;
  readonly signal?: AbortSignal;
}

/** The bytes of a body, and the type that it implies. */
function bodyOf(body: unknown): [bytes?: Uint8Array<ArrayBuffer>, type?: string] {
  if (body === undefined || body === null) return [];
  if (body instanceof ArrayBuffer) return [new Uint8Array(new Uint8Array(body))];
  if (ArrayBuffer.isView(body)) return [new Uint8Array(new Uint8Array(body.buffer, body.byteOffset, body.byteLength))];
  const type = searchParams.find(revealed(body)) ? 'application/x-www-form-urlencoded' : 'text/plain';
  return [new TextEncoder().encode(`${body}`), `${type};charset=UTF-8`];
}

function requestOf(init: Init): Omit<Outgoing, 'signal'> {
  const [body, type] = bodyOf(init.body);
  const pairs = pairsOf(init.headers);
  if (type && !pairs.some(([name]) => name.toLowerCase() === 'content-type')) pairs.push(['content-type', type]);
  const redirect = (['manual', 'error'] as const).find((mode) => mode === init.redirect);
  return { method: `${init.method ?? 'GET'}`, headers: pairs, body, redirect };
}

/** One request, from its start until its body has been read, given up, or its bundle has stopped. */
class Exchange {
  readonly #controller = new AbortController();
  readonly #unlisten: () => void;
  readonly disown: () => void;
  #reason: unknown;

  constructor(space: ModuleSpace, signal: AbortSignal | undefined) {
    const onAbort = (): void => this.abort(signal?.reason);
    signal?.addEventListener('abort', onAbort);
    this.#unlisten = () => signal?.removeEventListener('abort', onAbort);
    this.disown = space.own(() => this.abort(new DOMException('The bundle has stopped.', 'AbortError')));
  }

  get signal(): globalThis.AbortSignal {
    return this.#controller.signal;
  }

  abort(reason?: unknown): void {
    this.#reason ??= reason;
    this.#controller.abort();
  }

  end(): void {
    this.disown();
    this.#unlisten();
  }

  /** Node's errors lead to its sockets, so only their words and code are passed on. */
  async step<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      this.end();
      if (error instanceof SecurityException || this.#reason !== undefined) throw this.#reason ?? error;
      const { cause } = error as { cause?: { code?: unknown } };
      const copy = cause && Object.assign(new Error(messageOf(cause)), { code: cause.code && `${cause.code}` });
      throw new TypeError(messageOf(error), copy && { cause: copy });
    }
  }
}

/** A response that was dropped unread need not be aborted at the bundle's stop: Node frees its connection. */
const abandoned = new FinalizationRegistry((free: () => void) => free());

function responseOf(response: Response, redirected: boolean, exchange: Exchange): object {
  let reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  async function read(): Promise<IteratorResult<Uint8Array, undefined>> {
    const { value } = (await exchange.step(async () => (reader ??= response.body?.getReader())?.read())) ?? {};
    if (!value) exchange.end();
    return value ? { done: false, value: new Uint8Array(value) } : { done: true, value: undefined };
  }
  async function cancel(): Promise<void> {
    exchange.abort();
    exchange.end();
  }
  async function arrayBuffer(): Promise<ArrayBuffer> {
    const bytes = await exchange.step(() => response.arrayBuffer());
    exchange.end();
    return bytes;
  }
  const text = async (): Promise<string> => new TextDecoder().decode(await arrayBuffer());
  const body = {
    cancel,
    getReader: () => ({ read, cancel, releaseLock: () => undefined }),
    [Symbol.asyncIterator]: () => ({ next: read, return: () => cancel().then(() => ({ done: true })) }),
  };
  const { ok, status, statusText, url } = response;
  return {
    ...{ ok, status, statusText, url, redirected, arrayBuffer, text },
    headers: new Headers(response.headers),
    body: response.body && body,
    bytes: async () => new Uint8Array(await arrayBuffer()),
    json: async (): Promise<unknown> => JSON.parse(await text()),
    get bodyUsed(): boolean {
      return response.bodyUsed;
    },
  };
}

export function makeFetch(space: ModuleSpace): (url: unknown, init?: Init) => Promise<object> {
  return async function fetch(url, init) {
    const [address, request, signal] = [`${url}`, requestOf(init ?? {}), init?.signal ?? undefined];
    signal?.throwIfAborted();
    const exchange = new Exchange(space, signal);
    const { response, redirected } = await exchange.step(() =>
      space.guard.fetch(address, { ...request, signal: exchange.signal }),
    );
    if (response.body) abandoned.register(response, exchange.disown);
    else exchange.end();
    return responseOf(response, redirected, exchange);
  };
}
