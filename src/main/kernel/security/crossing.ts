// What may pass from one bundle to another as it is.
import { types } from 'node:util';
import { isSealed } from '../../../api/seal';
import type { Generation } from '../lifecycle/record';
import type { GuardedObject } from './exports/guarded-object';

const { defineProperty, deleteProperty, getOwnPropertyDescriptor, getPrototypeOf, ownKeys, set } = Reflect;
/** Reflection as it is before the lockdown, which shows a guard's accessors and annexes. No bundle may have it. */
export const engine = { defineProperty, deleteProperty, getOwnPropertyDescriptor, getPrototypeOf, ownKeys, set };

/** Past this many objects, a value is taken for data without a further look. */
const MAX_LOOKED_AT = 1_000;

/** The prototypes of exported classes, with the revisions that have them by a wire. */
const exported = new WeakMap<object, WeakSet<Generation>>();
/** The prototypes of the sandbox's own classes, such as URL. */
const provided = new WeakSet<object>();

/** The getters that guard exported values, which run no bundle's code. */
export const exportedGetters = new WeakSet<object>();

/** The exported objects that only their exporter can change. */
export const guardedInPlace = new WeakMap<object, GuardedObject>();

/** The objects in which compiled ES modules keep their exports, as getters. */
export const namespaces = new WeakSet<object>();

/** The sandbox's classes whose instances hide a content that can change, and the methods and setters that change it. */
const containers: object[] = [];
export const mutators = new Set<unknown>();
/** Their `forEach`, which lends the container to its callback. */
export const lenders = new Set<unknown>();

/** Those that need no guard, since all that they lead to is frozen. */
export const constants = new WeakSet<object>();

/** What has passed between bundles as data, so that either may have put code into it since. */
export const crossed = new WeakSet<object>();

export const isObject = (value: unknown): value is object =>
  (typeof value === 'object' && value !== null) || typeof value === 'function';

export function noteExported(prototype: object, ...holders: Generation[]): void {
  const known = exported.get(prototype) ?? new WeakSet();
  for (const holder of holders) known.add(holder);
  exported.set(prototype, known);
}

export function noteProvided(classes: Iterable<unknown>): void {
  for (const type of classes) if (typeof type === 'function' && type.prototype) provided.add(type.prototype as object);
}

export function noteContainers(classes: readonly { readonly prototype: object }[], mutating: RegExp): void {
  for (const { prototype } of classes) {
    containers.push(prototype);
    if ('forEach' in prototype) lenders.add(prototype.forEach);
    for (const [name, { value, set }] of Object.entries(Object.getOwnPropertyDescriptors(prototype)))
      if (set || mutating.test(name)) mutators.add(set ?? value);
  }
}

/** Whether an accessor only stands for a plain property: SES makes such, and so does the guard. */
export function standsForData({ get }: PropertyDescriptor): boolean {
  return get !== undefined && ('originalValue' in get || exportedGetters.has(get));
}

const textOf = Function.prototype.toString;

export const isClassSyntax = (value: unknown): boolean =>
  typeof value === 'function' && /^class\b/.test(textOf.call(value));

const PLAIN: readonly unknown[] = [Object.prototype, Array.prototype, null];
const BUILT_IN: readonly unknown[] = [
  null,
  ...[
    Object,
    Array,
    Function,
    Map,
    Set,
    Date,
    RegExp,
    Error,
    TypeError,
    RangeError,
    SyntaxError,
    String,
    Number,
    Boolean,
  ].map((type) => type.prototype),
];

export const isPlain = (value: object): boolean =>
  !types.isProxy(value) && PLAIN.includes(Object.getPrototypeOf(value));

const isFrameworks = (prototype: object): boolean => isSealed(prototype) || provided.has(prototype);

/** Whether a prototype is out of its holder's reach, and so need not be hidden. */
export function isGuarded(prototype: object): boolean {
  return BUILT_IN.includes(prototype) || isFrameworks(prototype) || exported.has(prototype);
}

/** A frozen object of the framework's, such as a Bundle or a Version. Nobody can change it. */
export function isFixed(root: object): boolean {
  if (types.isProxy(root)) return false;
  if (!isSealed(root) && !isSealed(Object.getPrototypeOf(root))) return false;
  // Anyone can put a sealed prototype under an object, so what it holds is looked at too.
  const found = new Set([root]);
  for (const value of found) {
    if (isSealed(value)) continue;
    if (types.isProxy(value) || !Object.isFrozen(value) || found.size > MAX_LOOKED_AT) return false;
    if (!isPlain(value) && !isSealed(Object.getPrototypeOf(value))) return false;
    for (const key of engine.ownKeys(value)) {
      const descriptor = engine.getOwnPropertyDescriptor(value, key) ?? {};
      if (!('value' in descriptor)) return false;
      if (isObject(descriptor.value)) found.add(descriptor.value);
    }
  }
  return true;
}

export const isBytes = (value: unknown): value is ArrayBufferView | ArrayBufferLike =>
  ArrayBuffer.isView(value) || types.isAnyArrayBuffer(value);

/** Whether it can change in ways that no guard on its properties would stop. */
export const hasHiddenContent = (value: object): boolean =>
  [types.isMap, types.isSet, types.isWeakMap, types.isWeakSet, types.isDate, isBytes].some((is) => is(value)) ||
  containers.some((prototype) => Object.prototype.isPrototypeOf.call(prototype, value));

/** Nothing makes bytes read-only, so each reader of shared ones gets a copy. */
export const copyOfBytes = (bytes: object): object =>
  Object.setPrototypeOf(structuredClone(bytes), Object.getPrototypeOf(bytes)) as object;

/** What an object holds, or nothing if reading it would run code. */
function partsOf(value: object): unknown[] | undefined {
  const parts: unknown[] = [];
  const keys = Array.isArray(value) && value.length > MAX_LOOKED_AT ? [] : engine.ownKeys(value);
  for (const key of keys) {
    const descriptor = engine.getOwnPropertyDescriptor(value, key);
    if (descriptor?.get && !exportedGetters.has(descriptor.get)) return undefined;
    if (isObject(descriptor?.value)) parts.push(descriptor.value);
  }
  const collect = (item: unknown, key: unknown): void => void (parts.length < MAX_LOOKED_AT && parts.push(item, key));
  if (types.isMap(value)) Map.prototype.forEach.call(value, collect);
  if (types.isSet(value)) Set.prototype.forEach.call(value, collect);
  return parts;
}

function isKnownClass(value: object, receiver: Generation): boolean {
  const { value: prototype, writable } = Reflect.getOwnPropertyDescriptor(value, 'prototype') ?? {};
  if (!isObject(prototype) || writable) return false;
  const known = BUILT_IN.includes(prototype) || isFrameworks(prototype) || exported.get(prototype)?.has(receiver);
  return known === true && Reflect.get(prototype, 'constructor') === value;
}

/** Whether a value brings no code along, other than that of classes which the receiver imports itself. `onOpaque` gets the errors and bytes in it, which pass whatever their class. */
export function isData(root: object, receiver: Generation, onOpaque?: (value: object) => void): boolean {
  const found = new Set([root]);
  for (const value of found) {
    if (types.isProxy(value)) return false;
    if (isBytes(value) || types.isNativeError(value)) {
      onOpaque?.(value);
      continue;
    }
    if (typeof value === 'function') {
      if (isKnownClass(value, receiver)) continue;
      return false;
    }
    const prototype = Object.getPrototypeOf(value) as object;
    if (exported.get(prototype)?.has(receiver) || provided.has(prototype)) continue;
    const parts = BUILT_IN.includes(prototype) || isSealed(prototype) ? partsOf(value) : undefined;
    if (!parts) return false;
    for (const part of parts) if (isObject(part) && found.size < MAX_LOOKED_AT) found.add(part);
  }
  for (const value of found) if (typeof value !== 'function') crossed.add(value);
  return true;
}
