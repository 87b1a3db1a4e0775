// Bundles hold each other's services, and whatever with code passes through them, only as views. Each use of a view
// puts both bundles on the call chain, whoever makes it and however late.
import { types } from 'node:util';
import type { Kernel } from '../kernel';
import type { Generation } from '../lifecycle/record';
import { labelOf } from '../module/revision';
import {
  copyOfBytes,
  exportedGetters,
  guardedInPlace,
  isBytes,
  isData,
  isFixed,
  isGuarded,
  isObject,
  isPlain,
} from './crossing';
import { bindUnmarked } from './marked-calls';

type Callable = (...args: unknown[]) => unknown;

/** A `service` and its `part`s are shared, and so read-only. What is `given` to or by a call is the receiver's to change. */
type Role = 'service' | 'part' | 'given';

/** How arguments and results cross. For what is `exported`, they do as they are, and a call is a plain one. */
type Passing = 'views' | 'as they are' | 'exported';

const views = new WeakMap<object, View>();

const methodsOf = (classes: readonly { readonly prototype: object }[], names: RegExp): ReadonlySet<unknown> =>
  new Set(
    classes.flatMap(({ prototype }) =>
      Object.getOwnPropertyNames(prototype)
        .filter((name) => names.test(name))
        .map((name) => Reflect.get(prototype, name) as unknown),
    ),
  );
const MUTATORS = methodsOf([Map, Set, WeakMap, WeakSet, Date], /^(set|add|delete|clear|getOrInsert)/);
const READERS = methodsOf(
  [Map, Set],
  /^(get|keys|values|entries|forEach|union|intersection|(symmetricD|d)ifference|is[A-Z]\w+)$/,
);

/** Methods that work on any object, and so through the view, where its rules hold. */
function isGeneric(key: PropertyKey, method: unknown): boolean {
  return [Object.prototype, Array.prototype, Function.prototype].some(
    (prototype) =>
      key !== 'caller' &&
      key !== 'arguments' &&
      Object.hasOwn(prototype, key) &&
      Reflect.get(prototype, key) === method,
  );
}

/** A proxy must agree with its target about whatever is frozen, so it gets an empty one of the same kind. */
function shadowOf(target: object): object {
  if (typeof target === 'function') return bindUnmarked(function () {});
  return Array.isArray(target) ? [] : {};
}

/** The object behind any views. It must not reach a bundle. */
export function revealed(value: unknown): unknown {
  const view = views.get(value as object);
  return view ? revealed(view.target) : value;
}

/** The object behind one view. */
export const behind = (value: object): object => views.get(value)?.target ?? value;

class View implements ProxyHandler<object> {
  readonly proxy: object;

  constructor(
    readonly channel: Channel,
    readonly target: object,
    public role: Role,
  ) {
    views.set((this.proxy = new Proxy(shadowOf(target), this)), this);
  }

  get(_: object, key: PropertyKey): unknown {
    const { channel, target } = this;
    // Entering the owner is most of a call's cost, so it is left out where no getter or proxy is on the way.
    for (
      let holder: object | null = target;
      holder && !types.isProxy(holder);
      holder = Reflect.getPrototypeOf(holder)
    ) {
      const found = Reflect.getOwnPropertyDescriptor(holder, key);
      if (found && 'value' in found) return this.#member(key, found.value);
      if (found) break;
    }
    return this.#member(
      key,
      channel.run(() => Reflect.get(target, key)),
    );
  }

  apply(_: object, self: unknown, args: unknown[]): unknown {
    const { channel, target } = this;
    const view = views.get(self as object);
    if (view?.role === 'part' && MUTATORS.has(target)) this.#refuse('call a method that alters');
    if (view?.role === 'part' && READERS.has(target)) return view.#read(target as Callable, args);
    const given = args.map((value) => channel.back.pass(value));
    // A method gets its real object, even a function's. Private fields and internal slots need that.
    const receiver = view?.channel === channel ? view.target : channel.back.pass(self);
    return channel.pass(channel.run(() => Reflect.apply(target as Callable, receiver, given)));
  }

  construct(_: object, args: unknown[], newTarget: object): object {
    const { channel, target } = this;
    const given = args.map((value) => channel.back.pass(value));
    const made = newTarget === this.proxy ? target : channel.back.pass(newTarget);
    return channel.pass(channel.run(() => Reflect.construct(target as Callable, given, made as Callable))) as object;
  }

  has(_: object, key: PropertyKey): boolean {
    return this.channel.run(() => Reflect.has(this.target, key));
  }

  ownKeys(): (string | symbol)[] {
    return this.channel.run(() => Reflect.ownKeys(this.target));
  }

  getOwnPropertyDescriptor(shadow: object, key: PropertyKey): PropertyDescriptor | undefined {
    const found = this.channel.run(() => Reflect.getOwnPropertyDescriptor(this.target, key));
    if (!found) return undefined;
    const { enumerable } = found;
    if (key === 'length' && Array.isArray(shadow)) return { value: found.value, writable: true };
    if (!('value' in found)) return { get: () => this.get(shadow, key), enumerable, configurable: true };
    return { value: this.#member(key, found.value), writable: true, enumerable, configurable: true };
  }

  getPrototypeOf(): object | null {
    const prototype = this.channel.run(() => Reflect.getPrototypeOf(this.target));
    return prototype === null || isGuarded(prototype) ? prototype : this.channel.viewOf(prototype, 'part');
  }

  set(_: object, key: PropertyKey, value: unknown, receiver: object): boolean {
    const { channel, target } = this;
    if (receiver !== this.proxy)
      return Reflect.defineProperty(receiver, key, { value, writable: true, enumerable: true, configurable: true });
    if (key === '__proto__' || (this.role !== 'given' && !this.#hasSetter(key))) this.#refuse(`set ${String(key)} on`);
    const given = channel.back.pass(value);
    return channel.run(() => Reflect.set(target, key, given));
  }

  defineProperty(_: object, key: PropertyKey, descriptor: PropertyDescriptor): boolean {
    if (this.role !== 'given' || !('value' in descriptor) || descriptor.configurable === false)
      this.#refuse(`define ${String(key)} on`);
    const value = this.channel.back.pass(descriptor.value);
    return this.channel.run(() => Reflect.defineProperty(this.target, key, { ...descriptor, value }));
  }

  deleteProperty(_: object, key: PropertyKey): boolean {
    if (this.role !== 'given') this.#refuse(`delete ${String(key)} from`);
    return this.channel.run(() => Reflect.deleteProperty(this.target, key));
  }

  setPrototypeOf(): boolean {
    return this.#refuse('change the prototype of');
  }

  preventExtensions(): boolean {
    return this.#refuse('freeze');
  }

  /** Reads a shared Map or Set, whose content is as shared as the collection. */
  #read(method: Callable, args: unknown[]): unknown {
    const { channel, target } = this;
    const shared = (value: unknown): unknown => (isObject(value) ? channel.part(value) : value);
    if (method === Map.prototype.get) return shared(Reflect.apply(method, target, [channel.back.pass(args[0])]));
    const copy = types.isMap(target)
      ? new Map(Array.from(Map.prototype.entries.call(target), ([key, value]) => [shared(key), shared(value)]))
      : new Set(Array.from(Set.prototype.values.call(target), shared));
    return Reflect.apply(method, copy, args);
  }

  #member(key: PropertyKey, value: unknown): unknown {
    if (!isObject(value)) return value;
    const { channel } = this;
    if (typeof value === 'function') return channel.method(key, value);
    return this.role === 'given' && key !== '__proto__' ? channel.pass(value) : channel.part(value);
  }

  /** A setter is a part of the service's interface, unless it is the language's own. */
  #hasSetter(key: PropertyKey): boolean {
    return this.channel.run(() => {
      for (let holder: object | null = this.target; holder; holder = Reflect.getPrototypeOf(holder)) {
        const found = Reflect.getOwnPropertyDescriptor(holder, key);
        if (found) return found.set !== undefined && !standsForData(found);
      }
      return false;
    });
  }

  #refuse(deed: string): never {
    throw new TypeError(
      `Cannot ${deed} an object of ${labelOf(this.channel.owner.revision)}, which other bundles may share.`,
    );
  }
}

/** Whether an accessor only stands for a plain property: SES makes such, and so does the guard of exports. */
function standsForData({ get }: PropertyDescriptor): boolean {
  return get !== undefined && ('originalValue' in get || exportedGetters.has(get));
}

/** Carries the objects of `owner` to `holder`. One object always has the same view. */
class Channel {
  readonly back: Channel;
  readonly #views = new WeakMap<object, View>();
  readonly #promises = new WeakMap<object, Promise<unknown>>();

  constructor(
    private readonly kernel: Kernel,
    private readonly passing: Passing,
    readonly owner: Generation,
    readonly holder: Generation,
    back?: Channel,
  ) {
    this.back = back ?? new Channel(kernel, passing, holder, owner, this);
  }

  run<T>(code: () => T): T {
    if (this.passing === 'exported') return code();
    try {
      return this.kernel.calls.call(this.holder, this.owner, code);
    } catch (error) {
      throw this.#thrown(error);
    }
  }

  viewOf(target: object, role: Role): object {
    let view = this.#views.get(target);
    if (!view) this.#views.set(target, (view = new View(this, target, role)));
    else if (role === 'service' || view.role === 'given') view.role = role;
    return view.proxy;
  }

  /** An argument or a result. */
  pass(value: unknown): unknown {
    if (!isObject(value)) return value;
    const home = this.#atHome(value);
    if (home) return home;
    if (this.#isExported(value)) return value;
    const known = this.#views.get(value);
    if (known && (known.role !== 'part' || !isPlain(value))) return known.proxy;
    // The framework checks its callers by itself, and hands out only what is frozen or theirs alone.
    if (this.owner.record.isSystem || this.passing !== 'views') return value;
    if (types.isPromise(value)) return this.#promiseOf(value);
    return isData(value, this.holder, this.#guardClassOf) ? value : (known?.proxy ?? this.viewOf(value, 'given'));
  }

  /** A property of something shared. */
  part(value: object): unknown {
    const home = this.#atHome(value);
    if (home) return home;
    if (types.isPromise(value)) return this.#promiseOf(value);
    if (types.isDate(value)) return new Date(Date.prototype.getTime.call(value));
    if (isBytes(value)) return (this.#guardClassOf(value), copyOfBytes(value));
    return isFixed(value) || isGuarded(value) || this.#isExported(value) ? value : this.viewOf(value, 'part');
  }

  method(key: PropertyKey, value: object): unknown {
    const known = this.#views.get(value);
    if (known && known.role !== 'given') return known.proxy;
    if (isGeneric(key, value) || (isData(value, this.holder) && key === 'constructor')) return value;
    return this.#atHome(value) ?? this.viewOf(value, 'part');
  }

  #isExported(value: object): boolean {
    return this.passing === 'exported' && guardedInPlace.has(value);
  }

  readonly #guardClassOf = (value: object): void => {
    const { code, exporters } = this.kernel.security;
    if (code.has(this.owner)) exporters.of(this.owner).guardClassOf(value);
  };

  #thrown(error: unknown): unknown {
    if (isObject(error) && !types.isProxy(error)) this.#guardClassOf(error);
    return error;
  }

  /** The holder's own object, if that is behind the view. Its own method stays a view: another chose to have it called. */
  #atHome(value: object): object | undefined {
    for (let view = views.get(value); view; view = views.get(view.target)) {
      if (view.channel.owner === this.holder)
        return typeof view.target === 'function' && view.role === 'part' ? undefined : view.target;
    }
    return undefined;
  }

  #promiseOf(promise: Promise<unknown>): Promise<unknown> {
    let passed = this.#promises.get(promise);
    if (!passed) {
      // A promise of our own making, whatever `then` and species the other has.
      passed = new Promise((resolve, reject) =>
        this.run(
          () =>
            void Promise.prototype.then.call(
              promise,
              (value) => resolve(this.pass(value)),
              (error: unknown) => reject(this.#thrown(error)),
            ),
        ),
      );
      this.#promises.set(promise, passed);
    }
    return passed;
  }
}

export class Membrane {
  readonly #channels = new WeakMap<Generation, WeakMap<Generation, Channel>>();

  constructor(
    private readonly kernel: Kernel,
    private readonly passing: Passing,
  ) {}

  service(service: object, provider: Generation, user: Generation): object {
    return this.#channel(provider, user).viewOf(service, 'service');
  }

  /** A value that `holder`, or everyone if that is the system bundle, may read but not change. */
  part(value: object, owner: Generation, holder: Generation): unknown {
    return this.#channel(owner, holder).part(value);
  }

  /** The same, to be kept and given to many readers. */
  readOnly(value: object, owner: Generation, holder: Generation): unknown {
    const channel = this.#channel(owner, holder);
    // All readers get this one object, so a copy of a date would not do.
    return types.isDate(value) ? channel.viewOf(value, 'part') : channel.part(value);
  }

  #channel(owner: Generation, holder: Generation): Channel {
    const known = this.#channels.get(owner)?.get(holder) ?? this.#channels.get(holder)?.get(owner)?.back;
    if (known) return known;
    const channel = new Channel(this.kernel, this.passing, owner, holder);
    this.#channels.set(owner, (this.#channels.get(owner) ?? new WeakMap()).set(holder, channel));
    return channel;
  }
}
