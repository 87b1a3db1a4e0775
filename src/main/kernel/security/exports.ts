// Keeps importers from changing what a bundle exports. Freezing would also stop the exporter, and real packages do
// write to their exports later, so each property becomes an accessor that asks who is writing.
import { types } from 'node:util';
import { exportedGetters, isObject } from './crossing';

const MAX_DEPTH = 4;
const MAX_OBJECTS = 5_000;

export interface Exporter {
  readonly label: string;
  /** Whether functions and prototypes also refuse new properties. npm packages add them, for their plug-ins. */
  readonly closed: boolean;
  isWriting(): boolean;
}

const guarded = new WeakSet<object>();

/** Frozen code, such as the language's own, needs no guard. A frozen record may still hold something that does. */
const isFinished = (object: object): boolean =>
  !guarded.has(object) && Object.isFrozen(object) && !isPlainRecord(object);

const isPlainRecord = (object: object): boolean =>
  Object.getPrototypeOf(object) === Object.prototype && !Object.hasOwn(object, 'constructor');

function guardProperty(
  object: object,
  key: PropertyKey,
  { value, enumerable }: PropertyDescriptor,
  exporter: Exporter,
): void {
  let current: unknown = value;
  const get = (): unknown => current;
  function set(this: object, next: unknown): void {
    // An instance or a subclass gets a property of its own, as it would have.
    if (this !== object)
      Object.defineProperty(this, key, { value: next, writable: true, enumerable: true, configurable: true });
    else if (exporter.isWriting()) current = next;
    else
      throw new TypeError(
        `Cannot set ${String(key)} on an export of ${exporter.label}, which other bundles may share.`,
      );
  }
  exportedGetters.add(Object.freeze(get));
  Object.defineProperty(object, key, { get, set: Object.freeze(set), enumerable, configurable: false });
}

/** Guards an object's own properties, and gives the values in them. */
function guardObject(object: object, exporter: Exporter, isCode: boolean): unknown[] {
  guarded.add(object);
  const values = Reflect.ownKeys(object).map((key) => {
    const found = Reflect.getOwnPropertyDescriptor(object, key) ?? {};
    // The engine's fast paths, and tests for plain objects and classes, want these two as they are.
    if (found.writable && (key === 'prototype' || key === 'constructor'))
      Object.defineProperty(object, key, { writable: key === 'constructor' && !exporter.closed, configurable: false });
    else if (found.writable && found.configurable) guardProperty(object, key, found, exporter);
    else if (found.get && exporter.closed) Object.defineProperty(object, key, { configurable: false });
    return found.get && exportedGetters.has(found.get) ? found.get() : (found.value as unknown);
  });
  if (isCode && exporter.closed) Object.preventExtensions(object);
  return values;
}

/** Guards functions, prototypes and plain objects, but not the state of instances. Gives the prototypes that it met. */
export function guardExports(values: readonly unknown[], exporter: Exporter): object[] {
  const depths = new Map<object, number>();
  const prototypes = new Set<object>();
  const meet = (value: unknown, depth: number): value is object => {
    if (!isObject(value) || types.isProxy(value)) return false;
    if (!depths.has(value) && depth <= MAX_DEPTH && depths.size < MAX_OBJECTS) depths.set(value, depth);
    return depths.has(value);
  };
  for (const value of values) meet(value, 0);
  for (const [object, depth] of depths) {
    const parent = Object.getPrototypeOf(object) as object | null;
    const isFunction = typeof object === 'function';
    const own: unknown = isFunction ? Reflect.getOwnPropertyDescriptor(object, 'prototype')?.value : undefined;
    for (const prototype of [own, parent])
      if (
        isObject(prototype) &&
        !types.isProxy(prototype) &&
        !isFinished(prototype) &&
        meet(prototype, depth) &&
        typeof prototype !== 'function'
      )
        prototypes.add(prototype);
    const isCode = isFunction || prototypes.has(object);
    if (isFinished(object) || !(isCode || parent === null || parent === Object.prototype)) continue;
    for (const value of guardObject(object, exporter, isCode)) meet(value, depth + 1);
  }
  return [...prototypes];
}
