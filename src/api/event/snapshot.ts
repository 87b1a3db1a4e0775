import { IllegalArgumentException, messageOf } from '../errors';

const MAX_DEPTH = 32;
const MAX_VALUES = 100_000;

const isPlain = (value: object): boolean => [Object.prototype, null].includes(Object.getPrototypeOf(value));

/** Copies values so that whoever reads them cannot change them for anyone else. */
export class Snapshot {
  /** Whether a copy holds what cannot be frozen, so that each reader needs one of its own. */
  mutable = false;
  #count = 0;

  /** With `keeps`, the copy holds no code: only what that accepts keeps its identity, and functions are refused. */
  constructor(private readonly keeps?: (value: object) => boolean) {}

  of(value: unknown, depth = 0): unknown {
    if (++this.#count > MAX_VALUES || depth > MAX_DEPTH) {
      throw new IllegalArgumentException("The event's properties are too large, or contain themselves.", {
        remedy: `Send at most ${MAX_VALUES} values, nested at most ${MAX_DEPTH} deep.`,
      });
    }
    if (typeof value === 'function' && this.keeps)
      throw new IllegalArgumentException('An event cannot carry a function.', {
        remedy: 'Send data, or offer a service.',
      });
    if (typeof value !== 'object' || value === null) return value;
    const inner = (item: unknown): unknown => this.of(item, depth + 1);
    if (Array.isArray(value)) return Object.freeze(Array.from(value, inner));
    if (value instanceof Error) return copyError(value);
    const container = copyContainer(value, inner);
    if (container) this.mutable = true;
    if (container || !this.keeps) return container ?? copyObject(value, inner);
    if (this.keeps(value)) return value;
    return Object.freeze(Object.fromEntries(Object.entries(value).map(([key, item]) => [key, inner(item)])));
  }
}

function copyContainer(value: object, inner: (item: unknown) => unknown): object | undefined {
  if (value instanceof Date) return new Date(value);
  if (value instanceof Uint8Array) return new Uint8Array(value);
  if (value instanceof ArrayBuffer || ArrayBuffer.isView(value)) return structuredClone(value);
  if (value instanceof Set) return new Set(Array.from(value, inner));
  if (value instanceof Map) return new Map(Array.from(value, ([key, item]) => [inner(key), inner(item)]));
  return undefined;
}

/** What is frozen already keeps its identity: a bundle, a service reference, a version. */
function copyObject(value: object, inner: (item: unknown) => unknown): object {
  const frozen = Object.isFrozen(value);
  if (frozen && !isPlain(value)) return value;
  const entries = Object.entries(value).map(([key, item]) => [key, inner(item)] as const);
  const same = frozen && entries.every(([key, item]) => Object.getOwnPropertyDescriptor(value, key)?.value === item);
  return same ? value : Object.freeze(Object.fromEntries(entries));
}

function copyError(error: Error): Error {
  const copy = new Error(messageOf(error));
  for (const key of new Set(['name', 'stack', ...Object.keys(error)])) {
    const value: unknown = Reflect.get(error, key);
    if (Object(value) !== value) Object.defineProperty(copy, key, { value, enumerable: !(key in copy) });
  }
  return Object.freeze(copy);
}
