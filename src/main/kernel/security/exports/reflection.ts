// Makes the language's reflection show a guarded object as it would be without its guard. Only the three ways to a
// prototype are a matter of safety. The engine's own functions can change nothing on such an object.
import { engine, guardedInPlace } from '../crossing';
import { pastAnnex } from './annex';
import type { GuardedObject } from './guarded-object';

type Callable = (...args: unknown[]) => unknown;

/** Those whose keys are no longer the ones that the engine sees. */
export const grown = new WeakMap<object, GuardedObject>();

const refusals = new WeakSet<object>();

let tamed = false;

/** Not where an embedder has frozen the language's objects first. */
export const hidesAnnexes = (): boolean => tamed;

export const forReading = (value: unknown): unknown => grown.get(value as object)?.standIn() ?? value;

const guardOf = (value: unknown): GuardedObject | undefined => guardedInPlace.get(value as object);

const keyOf = (key: unknown): PropertyKey => engine.ownKeys({ [key as PropertyKey]: true })[0] as PropertyKey;

/** An error that `Reflect` turns into `false`. */
export function refusal(message: string): Error {
  const error = new TypeError(message);
  refusals.add(error);
  return error;
}

function succeeds(change: () => void): boolean {
  try {
    change();
    return true;
  } catch (error) {
    if (refusals.has(error as object)) return false;
    throw error;
  }
}

/** The descriptor is read once, before the check. */
function define(guarded: GuardedObject, key: unknown, descriptor: unknown): object {
  const given = descriptor as Readonly<Record<string, unknown>>;
  const fields = ['value', 'writable', 'get', 'set', 'enumerable', 'configurable'].filter((name) => name in given);
  guarded.define(keyOf(key), Object.fromEntries(fields.map((name) => [name, given[name]])), false);
  return guarded.object;
}

function replace(holder: object, name: string, value: object): void {
  engine.defineProperty(value, 'name', { value: name });
  engine.defineProperty(value, 'length', { value: (Reflect.get(holder, name) as Callable).length });
  engine.defineProperty(holder, name, { value });
}

/** Replaces each of the named functions by what is made of it. */
function wrap(holder: object, names: string, make: (original: Callable) => Callable): void {
  for (const name of names.split(' ')) replace(holder, name, make(Reflect.get(holder, name) as Callable));
}

/** Strict, and no constructor, as the engine's are. */
const asMethod = (code: (self: unknown, argument: unknown) => unknown): Callable =>
  ({
    method(argument: unknown): unknown {
      return code(this, argument);
    },
  }).method;

function tamePrototypes(): void {
  const past = (prototype: unknown): unknown => pastAnnex(prototype as object | null);
  for (const holder of [Object, Reflect]) wrap(holder, 'getPrototypeOf', (get) => (value) => past(get(value)));
  // Node can be told to leave it out.
  const { get } = engine.getOwnPropertyDescriptor(Object.prototype, '__proto__') ?? {};
  if (get) engine.defineProperty(Object.prototype, '__proto__', { get: asMethod((self) => past(get.call(self))) });
}

function tameReading(): void {
  const reading = (read: Callable) => (value: unknown, key: unknown) => read(forReading(value), key);
  wrap(Object, 'keys values entries getOwnPropertyNames getOwnPropertySymbols hasOwn', reading);
  wrap(Reflect, 'ownKeys', reading);
  wrap(Object.prototype, 'hasOwnProperty propertyIsEnumerable', (read) =>
    asMethod((self, key) => read.call(forReading(self), key)),
  );
  for (const holder of [Object, Reflect]) {
    wrap(holder, 'getOwnPropertyDescriptor', (describe) => (value, key) => {
      const guarded = guardOf(value);
      return guarded ? guarded.describe(keyOf(key)) : describe(value, key);
    });
  }
  wrap(Object, 'getOwnPropertyDescriptors', (describe) => (value) => guardOf(value)?.describeAll() ?? describe(value));
}

function tameWriting(): void {
  wrap(Object, 'assign', (assign) => (target, ...sources) => {
    const standIn = guardOf(target)?.standIn();
    const result = assign(standIn ?? target, ...sources.map(forReading));
    return standIn ? target : result;
  });
  wrap(Object, 'defineProperty', (plain) => (value, key, descriptor) => {
    const guarded = guardOf(value);
    return guarded ? define(guarded, key, descriptor) : plain(value, key, descriptor);
  });
  wrap(Object, 'defineProperties', (plain) => (value, descriptors) => {
    const guarded = guardOf(value);
    if (!guarded) return plain(value, descriptors);
    const listed: Record<PropertyKey, unknown> = { ...(descriptors as object) };
    for (const key of engine.ownKeys(listed)) define(guarded, key, listed[key]);
    return value;
  });
  wrap(Reflect, 'defineProperty', (plain) => (value, key, descriptor) => {
    const guarded = guardOf(value);
    return guarded ? succeeds(() => define(guarded, key, descriptor)) : plain(value, key, descriptor);
  });
  wrap(Reflect, 'deleteProperty', (plain) => (value, key) => {
    const guarded = guardOf(value);
    return guarded ? succeeds(() => guarded.delete(keyOf(key), false)) : plain(value, key);
  });
  wrap(Reflect, 'set', (plain) => (...args) => {
    const [target, key, value, receiver = target] = args;
    const guarded = receiver === target ? guardOf(target) : undefined;
    return guarded ? succeeds(() => guarded.assign(keyOf(key), value, false)) : plain(...args);
  });
}

/** Call it between SES's repair and hardening. */
export function tameReflection(): void {
  tamePrototypes();
  tameReading();
  tameWriting();
  // It has the engine's way to a prototype, and would freeze annexes.
  engine.deleteProperty(Object, Symbol.for('harden'));
  tamed = true;
}
