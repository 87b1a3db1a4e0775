// Turns an object's properties into accessors that ask who is using them.
import { types } from 'node:util';
import { exportedGetters, guardedInPlace } from './crossing';

export interface Exporter {
  readonly label: string;
  /** Whether its objects also refuse new properties. npm packages add them, for their plug-ins and caches. */
  readonly closed: boolean;
  /** Whether the code that has just touched one of its objects acts for it. */
  worksOn(object: object): boolean;
}

export interface Reading {
  /** Whether all may have the value as it is. Once so, always so. */
  isSafe(value: unknown): boolean;
  /** What the present reader gets for a value that is not. */
  seen(value: unknown): unknown;
}

function accessorFor(
  object: object,
  key: PropertyKey,
  value: unknown,
  exporter: Exporter,
  reading: Reading,
): PropertyDescriptor {
  let current = value;
  let safe = false;
  const get = (): unknown => {
    safe ||= reading.isSafe(current);
    return safe ? current : reading.seen(current);
  };
  function set(this: object, next: unknown): void {
    // An instance or a subclass gets a property of its own, as it would have.
    if (this !== object)
      Object.defineProperty(this, key, { value: next, writable: true, enumerable: true, configurable: true });
    else if (exporter.worksOn(object)) [current, safe] = [next, false];
    else
      throw new TypeError(
        `Cannot set ${String(key)} on an export of ${exporter.label}, which other bundles may share.`,
      );
  }
  exportedGetters.add(Object.freeze(get));
  return { get, set: Object.freeze(set), configurable: false };
}

/** The keys that functions will set on a class, or with `fields` on its instances. Null stands for any. */
export const foreseen = new WeakMap<object, { readonly keys?: Keys; readonly fields?: Keys }>();
type Keys = readonly (string | null)[];

export const isPrototype = (object: object): boolean => Object.hasOwn(object, 'constructor');

/** The guarded objects that it inherits from, the nearest first. */
export function* classesOf(object: object): Generator<object> {
  for (let type = Object.getPrototypeOf(object); type && guardedInPlace.has(type); type = Object.getPrototypeOf(type))
    yield type;
}

/** Libraries such as zod add to an instance at its first use. An npm package's class is a sign of that, and so are setters. */
export function growsLazily(object: object): boolean {
  if (typeof object === 'function' || isPrototype(object)) return false;
  const isSetter = ({ get, set }: PropertyDescriptor): boolean => !!get && !!set && !exportedGetters.has(get);
  return [...classesOf(object)].some(
    (type) => !guardedInPlace.get(type)?.closed || Object.values(Object.getOwnPropertyDescriptors(type)).some(isSetter),
  );
}

function keysToCome(object: object): Keys {
  if (typeof object === 'function')
    return [object, ...classesOf(object)].flatMap((type) => foreseen.get(type)?.keys ?? []);
  return isPrototype(object) ? [] : [...classesOf(object)].flatMap((type) => foreseen.get(type)?.fields ?? []);
}

export const isClassSyntax = (value: unknown): boolean =>
  typeof value === 'function' && /^class\b/.test(Function.prototype.toString.call(value));

/** Declares what the exporter will set, if that can be told, so that the object need take nothing else. */
function closes(object: object): boolean {
  const keys = keysToCome(object);
  if (growsLazily(object) || keys.includes(null)) return false;
  for (const key of keys as string[]) {
    if (Object.hasOwn(object, key) || (typeof object !== 'function' && key in object)) continue;
    const value: unknown = key in object ? Reflect.get(object, key) : undefined;
    Reflect.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });
  }
  return true;
}

export function guardProperties(object: object, exporter: Exporter, reading: Reading): void {
  const closed = exporter.closed && closes(object);
  for (const key of Reflect.ownKeys(object)) {
    const { value, writable, configurable, get } = Reflect.getOwnPropertyDescriptor(object, key) ?? {};
    const define = (descriptor: PropertyDescriptor): void => void Object.defineProperty(object, key, descriptor);
    // The engine and Node read these only as data. Old-style subclasses assign `constructor`, which needs the setter.
    const staysData =
      key === 'prototype' ||
      (key === 'constructor' && isClassSyntax(value)) ||
      (key === 'message' && types.isNativeError(object));
    if (writable && staysData) define({ writable: false, configurable: false });
    else if (!configurable) continue;
    else if (writable) define(accessorFor(object, key, value, exporter, reading));
    else if (!get && !reading.isSafe(value))
      define({ ...accessorFor(object, key, value, exporter, reading), set: undefined });
    else if (closed || isPrototype(object)) define({ configurable: false });
  }
  if (closed) Object.preventExtensions(object);
}
