// No object of Node's reaches a bundle: their prototypes are shared and mutable, and their symbols lead to native
// handles. What is offered stands in front of them, and these functions make the fronts.
import { types } from 'node:util';

const HostDOMException = globalThis.DOMException;

/** The Error that bundles have. A class that extended the global one would lead them to its stack formatter. */
export const SharedError = Error.prototype.constructor as ErrorConstructor;

export class DOMException extends SharedError {
  declare readonly code: number;

  constructor(message = '', name = 'Error') {
    super(`${message}`);
    const { code } = new HostDOMException('', `${name}`);
    Object.defineProperties(this, { name: { value: `${name}`, configurable: true }, code: { value: code } });
  }
}

/** Node's errors have hidden classes of their own, so they are made again. What a bundle threw passes. */
export function ownError(error: unknown): unknown {
  if (error instanceof HostDOMException) return new DOMException(error.message, error.name);
  if (!types.isNativeError(error) || !('code' in error) || !/^ERR_/.test(String(error.code))) return error;
  const type = [TypeError, RangeError, SyntaxError, URIError].find((base) => error instanceof base) ?? Error;
  return Object.assign(new type(error.message), { code: error.code });
}

export function across<T>(call: () => T): T {
  try {
    return call();
  } catch (error) {
    throw ownError(error);
  }
}

/** A front for a host function that returns only plain data. */
export function fronted<A extends unknown[], R>(host: (...args: A) => R): (...args: A) => R {
  return (...args) => across(() => host(...args));
}

/** Fronts for the named methods of a host object, in a fresh object. */
export function frontsOf(host: object, names: string): Record<string, (...args: unknown[]) => unknown> {
  const front = (name: string) =>
    fronted((...args: unknown[]): unknown => Reflect.apply(Reflect.get(host, name), host, args));
  return Object.fromEntries(words(names).map((name) => [name, front(name)]));
}

export const words = (text = ''): string[] => text.match(/\S+/g) ?? [];

interface Members {
  readonly methods?: string;
  readonly getters?: string;
  readonly accessors?: string;
}

/** Ties the instances of a class that bundles see to the host objects behind them. */
export class Backing<Host extends object> {
  readonly #hosts = new WeakMap<object, Host>();

  attach<T extends object>(front: T, make: () => Host): T {
    this.#hosts.set(front, across(make));
    return front;
  }

  find(front: unknown): Host | undefined {
    return this.#hosts.get(front as object);
  }

  of(front: unknown): Host {
    const host = this.find(front);
    if (!host) throw new TypeError('Illegal invocation');
    return host;
  }

  /** Gives the class members that forward to the host object. They must take and give only plain data. */
  forward({ prototype }: { readonly prototype: object }, tag: string, { methods, getters, accessors }: Members): void {
    const hostOf = (front: unknown): Host => this.of(front);
    for (const name of words(methods)) {
      const { [name]: value } = {
        [name](...args: unknown[]): unknown {
          return across(() => Reflect.apply(Reflect.get(hostOf(this), name) as () => unknown, hostOf(this), args));
        },
      };
      Object.defineProperty(prototype, name, { value });
    }
    for (const name of [...words(getters), ...words(accessors)]) {
      const { get, set } = {
        get(): unknown {
          return Reflect.get(hostOf(this), name);
        },
        set(value: unknown): void {
          across(() => Reflect.set(hostOf(this), name, `${value}`));
        },
      };
      Object.defineProperty(prototype, name, {
        enumerable: true,
        get,
        set: words(accessors).includes(name) ? set : undefined,
      });
    }
    Object.defineProperty(prototype, Symbol.toStringTag, { value: tag });
  }
}
