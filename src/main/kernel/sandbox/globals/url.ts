import * as host from 'node:url';
import { forReading } from '../../security/exports/reflection';
import { across, Backing } from './boundary';

export const urls = new Backing<host.URL>();
export const searchParams = new Backing<host.URLSearchParams>();

export class URLSearchParams {
  constructor(init?: unknown) {
    searchParams.attach(this, () => new host.URLSearchParams(searchParams.find(init) ?? (forReading(init) as string)));
  }

  entries(): IterableIterator<[string, string]> {
    return [...searchParams.of(this)].values();
  }

  keys(): IterableIterator<string> {
    return [...searchParams.of(this).keys()].values();
  }

  values(): IterableIterator<string> {
    return [...searchParams.of(this).values()].values();
  }

  forEach(callback: (value: string, key: string, params: this) => void, thisArg?: unknown): void {
    for (const [key, value] of searchParams.of(this)) Reflect.apply(callback, thisArg, [value, key, this]);
  }

  [Symbol.iterator](): IterableIterator<[string, string]> {
    return this.entries();
  }
}
searchParams.forward(URLSearchParams, 'URLSearchParams', {
  methods: 'append delete get getAll has set sort toString',
  getters: 'size',
});

const textOf = (base: unknown): string | undefined => (base === undefined ? undefined : `${base}`);

export class URL {
  #searchParams: URLSearchParams | undefined;

  constructor(url: unknown, base?: unknown) {
    urls.attach(this, () => new host.URL(`${url}`, textOf(base)));
  }

  static canParse(url: unknown, base?: unknown): boolean {
    return across(() => host.URL.canParse(`${url}`, textOf(base)));
  }

  static parse(url: unknown, base?: unknown): URL | null {
    return URL.canParse(url, base) ? new URL(url, base) : null;
  }

  get searchParams(): URLSearchParams {
    return (this.#searchParams ??= searchParams.attach(new URLSearchParams(), () => urls.of(this).searchParams));
  }
}
urls.forward(URL, 'URL', {
  methods: 'toString toJSON',
  getters: 'origin',
  accessors: 'href protocol username password host hostname port pathname search hash',
});
