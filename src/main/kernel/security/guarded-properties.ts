// Turns an object's properties into accessors that ask who is using them.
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

/** Libraries such as zod add to an instance at its first use. An npm package's class is a sign of that, and so are setters. */
export function growsLazily(object: object): boolean {
  if (typeof object === 'function') return false;
  for (let type = Object.getPrototypeOf(object); type && guardedInPlace.has(type); type = Object.getPrototypeOf(type)) {
    const members = Object.values(Object.getOwnPropertyDescriptors(type));
    if (!guardedInPlace.get(type)?.closed || members.some(({ get, set }) => get && set && !exportedGetters.has(get)))
      return !Object.hasOwn(object, 'constructor');
  }
  return false;
}

export function guardProperties(object: object, exporter: Exporter, reading: Reading): void {
  const closed = exporter.closed && !growsLazily(object);
  for (const key of Reflect.ownKeys(object)) {
    const { value, writable, configurable, get } = Reflect.getOwnPropertyDescriptor(object, key) ?? {};
    const define = (descriptor: PropertyDescriptor): void => void Object.defineProperty(object, key, descriptor);
    // The engine's fast paths, and tests for plain objects and classes, want these two as they are.
    if (writable && (key === 'prototype' || key === 'constructor'))
      define({ writable: key === 'constructor' && !closed, configurable: false });
    else if (!configurable) continue;
    else if (writable) define(accessorFor(object, key, value, exporter, reading));
    else if (!get && !reading.isSafe(value))
      define({ ...accessorFor(object, key, value, exporter, reading), set: undefined });
    else if (closed) define({ configurable: false });
  }
  if (closed) Object.preventExtensions(object);
}
