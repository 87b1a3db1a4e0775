// What travels on a wire is copied, so that neither end, nor another consumer, can change it afterwards.
import { types } from 'node:util';
import { BasicEnvelope, type Envelope, IllegalArgumentException } from '../../../api';

const MAX_DEPTH = 32;
const MAX_PARTS = 100_000;

const BINARY_TYPES = {
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
  BigInt64Array,
  BigUint64Array,
};

export const isObject = (value: unknown): value is object =>
  (typeof value === 'object' && value !== null) || typeof value === 'function';

function refuse(what: string): never {
  throw new IllegalArgumentException(`A wire cannot carry ${what}.`, { remedy: 'Send plain data.' });
}

function isEnvelope(value: object): value is Envelope {
  const { getValue, getIdentification, getScope } = value as Partial<Envelope>;
  return typeof getScope === 'function' && typeof getValue === 'function' && typeof getIdentification === 'function';
}

/** Those between a value and `Object.prototype`, nearest first. */
export function prototypesOf(value: object): object[] {
  const chain: object[] = [];
  for (let link = Object.getPrototypeOf(value); link && link !== Object.prototype; link = Object.getPrototypeOf(link)) {
    if (types.isProxy(link)) refuse('an object whose prototype is a proxy');
    chain.push(link);
  }
  return chain;
}

/** An instance that its maker froze, with nothing alterable in view. It is not copied, so its private fields work. */
function isImmutable(value: object): boolean {
  if (types.isProxy(value)) return false;
  const fields = Reflect.ownKeys(value).map((key) => Object.getOwnPropertyDescriptor(value, key));
  return Object.isFrozen(value) && fields.every((field) => field && 'value' in field && !isObject(field.value));
}

function copyBinary(value: object): object {
  const type = Object.values(BINARY_TYPES).find((each) => value instanceof each);
  if (!type || !types.isTypedArray(value)) refuse('this kind of binary data');
  return Reflect.construct(type, [value]) as object;
}

class Copier {
  #parts = 0;

  copy(value: unknown, depth: number): unknown {
    if (++this.#parts > MAX_PARTS) refuse(`a value of more than ${MAX_PARTS} parts`);
    if (!isObject(value)) return value;
    if (typeof value === 'function') refuse('a function');
    if (depth > MAX_DEPTH) refuse(`a value that contains itself, or is nested more than ${MAX_DEPTH} deep`);
    const inner = (part: unknown): unknown => this.copy(part, depth + 1);
    if (Array.isArray(value)) return Array.from(value, inner);
    if (isEnvelope(value))
      return new BasicEnvelope(inner(value.getValue()), inner(value.getIdentification()), value.getScope());
    const prototype: unknown = Object.getPrototypeOf(value);
    if (prototype === Object.prototype || prototype === null) return fields(value, inner);
    return builtIn(value, inner) ?? instance(value, inner);
  }
}

type Inner = (part: unknown) => unknown;

function fields(value: object, inner: Inner): object {
  // A spread defines its keys, so that one named __proto__ stays a field.
  const copy: Record<PropertyKey, unknown> = { ...value };
  for (const key of Reflect.ownKeys(copy)) copy[key] = inner(copy[key]);
  return copy;
}

function builtIn(value: object, inner: Inner): object | undefined {
  if (types.isDate(value)) return new Date(Date.prototype.getTime.call(value));
  // Another bundle's collection comes as a view, which the engine does not know for one.
  if (value instanceof Map) return new Map(Array.from(value, ([key, part]) => [inner(key), inner(part)]));
  if (value instanceof Set) return new Set(Array.from(value, inner));
  if (types.isArrayBuffer(value)) return new Uint8Array(new Uint8Array(value)).buffer;
  if (ArrayBuffer.isView(value)) return copyBinary(value);
  if (types.isNativeError(value)) return new Error(String(value.message));
  if (types.isPromise(value)) refuse('a promise');
  return undefined;
}

function instance(value: object, inner: Inner): object {
  const chain = prototypesOf(value);
  // Every copy leads to these.
  for (const prototype of chain) Object.freeze(prototype);
  if (chain.includes(BasicEnvelope.prototype)) refuse('an envelope without its methods');
  if (isImmutable(value)) return value;
  if (Reflect.ownKeys(value).length === 0) refuse('an instance whose state is all private, unless it is frozen');
  return Object.setPrototypeOf(fields(value, inner), chain[0] ?? null) as object;
}

/** It runs the value's getters, so call it on behalf of the value's bundle. The copy has none. */
export function copyOf(value: unknown): unknown {
  return isObject(value) ? new Copier().copy(value, 0) : value;
}
