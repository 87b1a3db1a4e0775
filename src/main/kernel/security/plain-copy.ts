// Node's `inspect` and `structuredClone` cannot see through a view, and the first calls no getters.
import { types } from 'node:util';
import { engine, guardedInPlace, isBytes, isObject } from './crossing';
import { grown } from './exports/reflection';
import { revealed } from './view';

type Inner = (part: unknown) => unknown;

function copyOfView(view: object, inner: Inner): unknown {
  const real = revealed(view);
  if (types.isMap(real))
    return new Map(Array.from(view as Map<unknown, unknown>, ([key, part]) => [inner(key), inner(part)]));
  if (types.isSet(real)) return new Set(Array.from(view as Set<unknown>, inner));
  if (types.isDate(real)) return new Date(Date.prototype.getTime.call(real));
  if (Array.isArray(view)) return Array.from(view, inner);
  const copy = Object.fromEntries(Object.entries(view).map(([key, part]) => [key, inner(part)]));
  const prototype = Object.getPrototypeOf(view) as object | null;
  return types.isProxy(prototype) ? copy : Object.setPrototypeOf(copy, prototype);
}

/** The object itself, unless a guard or a view is in it. Its own getters stay uncalled. */
function copyOfHolder(holder: object, inner: Inner): object {
  if (types.isMap(holder) || types.isSet(holder)) {
    const { entries } = types.isMap(holder) ? Map.prototype : Set.prototype;
    const pairs = [...(Reflect.apply(entries, holder, []) as Iterable<[unknown, unknown]>)];
    if (pairs.flat().every((part) => Object.is(inner(part), part))) return holder;
    const copy = new Map(pairs.map(([key, part]) => [inner(key), inner(part)]));
    return types.isMap(holder) ? copy : new Set(copy.keys());
  }
  const guarded = guardedInPlace.get(holder);
  const descriptors = guarded?.describeAll() ?? Object.getOwnPropertyDescriptors(holder);
  let differs = guarded !== undefined && !types.isRegExp(holder) && !types.isPromise(holder);
  for (const [key, descriptor] of Object.entries(descriptors)) {
    const { value, enumerable } = descriptor;
    if (!enumerable || !('value' in descriptor)) continue;
    const part = inner(value);
    differs ||= !Object.is(part, value);
    descriptors[key] = { value: part, enumerable };
  }
  if (!differs) return holder;
  return Object.defineProperties(
    Array.isArray(holder) ? [] : Object.create(Object.getPrototypeOf(holder)),
    descriptors,
  ) as object;
}

/** Whether the engine would miss properties that an exporter has added. It is quicker than a copy. */
export function holdsGrown(root: unknown): boolean {
  const found = new Set([root]);
  const add = (...parts: unknown[]): void => {
    for (const part of parts) if (typeof part === 'object') found.add(part);
  };
  for (const value of found) {
    if (!isObject(value) || types.isProxy(value) || isBytes(value)) continue;
    if (grown.has(value)) return true;
    const guarded = guardedInPlace.get(value);
    if (Array.isArray(value)) Array.prototype.forEach.call(value, (part) => add(part));
    else if (types.isMap(value)) Map.prototype.forEach.call(value, (part, key) => add(part, key));
    else if (types.isSet(value)) Set.prototype.forEach.call(value, (part) => add(part));
    else
      for (const key of Object.keys(value))
        add((guarded?.own(key) ?? engine.getOwnPropertyDescriptor(value, key))?.value);
  }
  return false;
}

/** The value with plain data in place of views and guarded properties. It reads only what the calling bundle could. */
export function plainCopy(root: unknown, maxDepth = 1_000): unknown {
  const copies = new Map<object, unknown>();
  function copy(value: unknown, depth: number): unknown {
    if (!isObject(value) || typeof value === 'function' || ArrayBuffer.isView(value) || depth > maxDepth) return value;
    const isView = revealed(value) !== value;
    if (!isView && (types.isProxy(value) || types.isNativeError(value))) return value;
    if (!copies.has(value)) {
      const inner: Inner = (part) => copy(part, depth + 1);
      copies.set(value, value).set(value, isView ? copyOfView(value, inner) : copyOfHolder(value, inner));
    }
    return copies.get(value);
  }
  return copy(root, 0);
}
