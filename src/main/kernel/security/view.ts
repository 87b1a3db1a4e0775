import { types } from 'node:util';
import { labelOf } from '../module/revision';
import { constants, crossed, isClassSyntax, isObject, lenders, mutators, namespaces, standsForData } from './crossing';
import { findProperty } from './exports/reflection';
import type { Channel } from './membrane';
import { shadowOf } from './proxies';
import type { Callable } from './replaced-built-ins';

/** A `service` and its `part`s are shared, and so read-only. What is `given` to or by a call is the receiver's to change. */
export type Role = 'service' | 'part' | 'given';

const MAX_HOLDERS = 4;

/** By proxy. */
export const views = new WeakMap<object, View>();

const methodsOf = (classes: readonly { readonly prototype: object }[], names: RegExp): ReadonlySet<unknown> =>
  new Set(
    classes.flatMap(({ prototype }) =>
      Object.getOwnPropertyNames(prototype)
        .filter((name) => names.test(name))
        .map((name) => Reflect.get(prototype, name) as unknown),
    ),
  );
for (const method of methodsOf([Map, Set, WeakMap, WeakSet, Date], /^(set|add|delete|clear|getOrInsert)/))
  mutators.add(method);
const READERS = methodsOf(
  [Map, Set, WeakMap],
  /^(get|keys|values|entries|forEach|union|intersection|(symmetricD|d)ifference|is[A-Z]\w+)$/,
);
const SEARCHES = methodsOf([Array, Map, Set, WeakMap, WeakSet], /^(has|includes|indexOf)$/);

/** Methods that work on any object, and so through the view, where its rules hold. */
export function isGeneric(key: PropertyKey, method: unknown): boolean {
  return (
    !SEARCHES.has(method) &&
    [Object.prototype, Array.prototype, Function.prototype].some(
      (prototype) =>
        key !== 'caller' &&
        key !== 'arguments' &&
        Object.hasOwn(prototype, key) &&
        Reflect.get(prototype, key) === method,
    )
  );
}

const isClass = (value: object): boolean =>
  constants.has(value) ? Object.hasOwn(value, 'prototype') : isClassSyntax(value);

/** The property, own or inherited, unless a getter or a proxy is on the way. */
function findData(object: object, key: PropertyKey): PropertyDescriptor | undefined {
  for (let holder: object | null = object; holder && !types.isProxy(holder); holder = Reflect.getPrototypeOf(holder)) {
    const found = Reflect.getOwnPropertyDescriptor(holder, key);
    if (found) return 'value' in found ? found : undefined;
  }
  return undefined;
}

function forEachIn(view: object, [callback, self]: unknown[]): void {
  for (const [key, value] of view as Iterable<[string, string]>)
    Reflect.apply(callback as Callable, self, [value, key, view]);
}

/** The object behind any views. It must not reach a bundle. */
export function revealed(value: unknown): unknown {
  const view = views.get(value as object);
  return view ? revealed(view.target) : value;
}

/** The object behind one view. */
export const behind = (value: object): object => views.get(value)?.target ?? value;

/** Stands for one bundle's object in the hands of another. */
export class View implements ProxyHandler<object> {
  readonly proxy: object;
  #belowExposed = false;
  #lent: View | undefined;
  /** For an export's view, the latest that it was read from. */
  #readFrom: readonly View[] = [];
  /** For a function, the key that it was last read under. */
  #key: PropertyKey | undefined;

  constructor(
    readonly channel: Channel,
    readonly target: object,
    public role: Role,
    /** Whether it shows its owner's code the real values, at the price of asking who is reading. */
    private readonly isLent = false,
  ) {
    views.set((this.proxy = new Proxy(shadowOf(target), this)), this);
  }

  /** Whether it is, or was reached through, something that others hold as it is. */
  get exposed(): boolean {
    return this.#belowExposed || crossed.has(this.target);
  }

  get(_: object, key: PropertyKey, receiver: unknown = this.proxy): unknown {
    const { channel, target } = this;
    // Entering the owner is most of a call's cost, so it is left out where no getter or proxy is on the way.
    const found = findData(target, key);
    // That would compare with the view of the prototype. A subclass has a prototype of its own.
    if (found?.value === Function.prototype[Symbol.hasInstance])
      return receiver === this.proxy ? (value: unknown) => this.#isClassOf(value) : found.value;
    const getter = !found && receiver !== this.proxy && this.#accessorForHeir(key)?.get;
    if (getter) return this.#member(key, Reflect.apply(getter, receiver, []));
    return this.#member(key, found ? found.value : channel.run(() => Reflect.get(target, key)));
  }

  apply(_: object, self: unknown, args: unknown[]): unknown {
    const { channel } = this;
    const target = this.target as Callable;
    const view = views.get(self as object);
    const own = view?.channel === channel ? view : undefined;
    if (view?.role === 'part' && mutators.has(target)) this.#refuse('call a method that alters');
    if (view?.role === 'part' && lenders.has(target)) return forEachIn(view.proxy, args);
    if (view?.role === 'part' && READERS.has(target)) return view.#read(target, args);
    if (own && SEARCHES.has(target))
      return channel.run(() => Reflect.apply(target, own.target, [channel.back.pass(args[0]), args[1]]));
    if (mutators.has(target) ? !own || own.exposed : channel.doubts(this)) {
      const receiver = own ? own.#receiverOf(this) : self;
      const result = channel.run(() => Reflect.apply(target, receiver, args));
      return result === receiver ? self : result;
    }
    // A method gets its real object, even a function's. Private fields and internal slots need that.
    const holder = own && (channel.passing !== 'exported' || own.#holds(this)) ? own : undefined;
    const given = args.map((value) => this.#given(value, holder));
    const receiver = holder ? holder.target : this.#given(self);
    const result = channel.run(() => Reflect.apply(target, receiver, given));
    if (result === receiver) return self;
    return isObject(result) && given.includes(result) ? args[given.indexOf(result)] : channel.pass(result);
  }

  construct(_: object, args: unknown[], newTarget: object): object {
    const { channel } = this;
    const target = this.target as Callable;
    if (channel.doubts(this))
      return channel.run(() =>
        Reflect.construct(target, args, newTarget === this.proxy ? target : (newTarget as Callable)),
      );
    const given = args.map((value) => this.#given(value));
    const made = newTarget === this.proxy ? target : channel.back.pass(newTarget);
    return channel.pass(channel.run(() => Reflect.construct(target, given, made as Callable))) as object;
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
    return prototype && (this.#below(this.channel.part(prototype)) as object);
  }

  set(_: object, key: PropertyKey, value: unknown, receiver: object): boolean {
    const { channel, target } = this;
    const setter = receiver !== this.proxy && this.#accessorForHeir(key)?.set;
    if (setter) return (Reflect.apply(setter, receiver, [value]), true);
    if (receiver !== this.proxy)
      return Reflect.defineProperty(receiver, key, { value, writable: true, enumerable: true, configurable: true });
    if (key === '__proto__' || !(this.#isWritable(key) || this.#hasSetter(key))) this.#refuse(`set ${String(key)} on`);
    const given = this.exposed ? value : this.#given(value, this);
    return channel.run(() => Reflect.set(target, key, given));
  }

  defineProperty(_: object, key: PropertyKey, descriptor: PropertyDescriptor): boolean {
    if (!this.#isWritable(key) || !('value' in descriptor) || descriptor.configurable === false)
      this.#refuse(`define ${String(key)} on`);
    const value: unknown = this.exposed ? descriptor.value : this.#given(descriptor.value, this);
    return this.channel.run(() => Reflect.defineProperty(this.target, key, { ...descriptor, value }));
  }

  deleteProperty(_: object, key: PropertyKey): boolean {
    if (!this.#isWritable(key)) this.#refuse(`delete ${String(key)} from`);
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
    const shared = (value: unknown): unknown => (isObject(value) ? this.#part(value) : value);
    if (method.name === 'get') return shared(Reflect.apply(method, target, [channel.back.pass(args[0])]));
    const copy = types.isMap(target)
      ? new Map(Array.from(Map.prototype.entries.call(target), ([key, value]) => [shared(key), shared(value)]))
      : new Set(Array.from(Set.prototype.values.call(target), shared));
    return Reflect.apply(method, copy, args);
  }

  #member(key: PropertyKey, value: unknown): unknown {
    const { channel } = this;
    if (!isObject(value) || (this.isLent && channel.isOwnersWork(this.target, 'read'))) return value;
    if (typeof value === 'function') {
      const isElement = Array.isArray(this.target) && Object.hasOwn(this.target, key);
      // A method needs its real object, which only a view can give it.
      if (channel.isExported(value) && (isElement || isClass(value) || namespaces.has(this.target))) return value;
      const method = this.#below(channel.method(key, value));
      const view = views.get(method as object);
      if (view) view.#key = isElement ? undefined : key;
      return method;
    }
    return this.role === 'given' && key !== '__proto__' ? this.#below(channel.pass(value)) : this.#part(value);
  }

  #part(value: object): unknown {
    return this.exposed && types.isPromise(value) ? value : this.#below(this.channel.part(value));
  }

  #below(found: unknown): unknown {
    const view = views.get(found as object);
    if (view?.channel !== this.channel) return found;
    view.#belowExposed ||= this.exposed;
    const isNew = this.channel.passing === 'exported' && !view.#readFrom.includes(this);
    if (isNew) view.#readFrom = [this, ...view.#readFrom].slice(0, MAX_HOLDERS);
    return found;
  }

  /** Not by `instanceof`, which for a bound function would hand the real object to a hook. */
  #isClassOf(value: unknown): boolean {
    const prototype: unknown = findData(this.target, 'prototype')?.value;
    const above = (object: unknown): unknown => isObject(object) && revealed(Reflect.getPrototypeOf(object));
    for (let type = above(revealed(value)); isObject(type); type = above(type)) if (type === prototype) return true;
    return false;
  }

  /** What a doubted function gets as `this`. One that an export holds itself may be a callback that an importer registered. */
  #receiverOf(method: View): object {
    const { channel, target } = this;
    if (!this.#holds(method)) return this.proxy;
    if (channel.passing !== 'exported' || !Object.hasOwn(target, method.#key ?? '')) return target;
    return (this.#lent ??= new View(channel, target, this.role, true)).proxy;
  }

  #holds(method: View): boolean {
    const key = method.#key;
    return key !== undefined && this.channel.run(() => Reflect.get(this.target, key)) === method.target;
  }

  /** An export's method gets the real value only of a part of its object. Else any echo would open every view. */
  #given(value: unknown, holder?: View): unknown {
    if (this.channel.passing !== 'exported') return this.channel.back.pass(value);
    const view = views.get(value as object);
    if (!view || !holder || typeof view.target === 'function') return value;
    const around = new Set([view]);
    for (const inner of around) for (const outer of inner.#readFrom) around.add(outer);
    return around.has(holder) ? view.target : value;
  }

  /** An object that inherits from an export runs that one's accessors on itself. */
  #accessorForHeir(key: PropertyKey): PropertyDescriptor | undefined {
    const found = this.channel.passing === 'exported' ? findProperty(this.target, key) : undefined;
    return found && !standsForData(found) ? found : undefined;
  }

  /** An npm package may be given its own data to work on: Prism, for one, compiles a grammar in place. */
  #isWritable(key: PropertyKey): boolean {
    const { channel, target } = this;
    if (this.role === 'given') return true;
    const mayBeOwners = this.isLent || channel.owner.form !== 'osgi';
    return mayBeOwners && channel.isOwnersWork(target, 'write') && typeof findData(target, key)?.value !== 'function';
  }

  /** A setter is a part of the service's interface, unless it is the language's own. */
  #hasSetter(key: PropertyKey): boolean {
    return this.channel.run(() => {
      for (let holder: object | null = this.target; holder; holder = Reflect.getPrototypeOf(holder)) {
        const found = Reflect.getOwnPropertyDescriptor(holder, key);
        if (found) return found.set !== undefined && !standsForData(found) && !mutators.has(found.set);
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
