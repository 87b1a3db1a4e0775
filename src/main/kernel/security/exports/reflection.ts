// Makes the language's reflection show a guarded object as it would be without its guard. Safety needs only that no
// annex and none of the guard's getters gets out. These act for no bundle.
import { types } from 'node:util';
import { vouching } from '../code-stack';
import { engine, exportedGetters, guardedInPlace } from '../crossing';
import { asMethod, type Callable, wrapBuiltIns as wrap } from '../replaced-built-ins';
import { addTraps, pastAnnex } from './annex';
import type { GuardedObject } from './guarded-object';

/** Those whose keys are no longer the ones that the engine sees. */
export const grown = new WeakMap<object, GuardedObject>();

let tamed = false;
/** It has a trap only while `JSON.stringify` runs, so that nothing else sees a `toJSON`, or is slowed by it. */
const jsonTraps: ProxyHandler<object> = {};

/** Not where an embedder has frozen the language's objects first. */
export const hidesAnnexes = (): boolean => tamed;

export const forReading = (value: unknown): unknown => grown.get(value as object)?.standIn() ?? value;

export const guardOf = (value: unknown): GuardedObject | undefined => guardedInPlace.get(value as object);

export const keyOf = (key: unknown): PropertyKey => engine.ownKeys({ [key as PropertyKey]: true })[0] as PropertyKey;

/** What an assignment meets, own or inherited. */
export function findProperty(object: object | null, key: PropertyKey): PropertyDescriptor | undefined {
  if (!object) return undefined;
  return Reflect.getOwnPropertyDescriptor(object, key) ?? findProperty(Reflect.getPrototypeOf(object), key);
}

const toJSON = Object.freeze(asMethod((self) => Object.fromEntries(Object.entries(self as object))));

const findToJson = (below: object, key: PropertyKey, receiver: unknown): unknown =>
  key === 'toJSON' && !(key in below) ? toJSON : Reflect.get(below, key, receiver);

/** `JSON.stringify` takes an object's keys from the engine, and would miss those in its annex. */
export const listForJson = (annex: object): void => addTraps(annex, jsonTraps);

/** On an importer's object, under another key, a guard's getter would make the exporter's code fetch any value. */
function withoutGuard(holder: unknown, key: unknown, found: unknown): unknown {
  const { get, enumerable } = (found ?? {}) as PropertyDescriptor;
  if (!get || !exportedGetters.has(get)) return found;
  return { value: Reflect.get(holder as object, keyOf(key)), writable: true, enumerable, configurable: true };
}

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
  wrap(JSON, 'stringify', (stringify) => (value, replacer, space) => {
    const outer = jsonTraps.get;
    jsonTraps.get = findToJson;
    try {
      return stringify(value, replacer, space);
    } finally {
      jsonTraps.get = outer;
    }
  });
}

function tameDescriptors(): void {
  for (const holder of [Object, Reflect]) {
    wrap(holder, 'getOwnPropertyDescriptor', (describe) => (value, key) => {
      const guarded = guardOf(value);
      return guarded
        ? vouching(undefined, () => guarded.describe(keyOf(key)), [])
        : withoutGuard(value, key, describe(value, key));
    });
  }
  wrap(Object, 'getOwnPropertyDescriptors', (describe) => (value) => {
    const guarded = guardOf(value);
    if (guarded) return vouching(undefined, () => guarded.describeAll(), []);
    const all = describe(value) as PropertyDescriptorMap;
    if (!types.isProxy(value)) return all;
    return Object.fromEntries(engine.ownKeys(all).map((key) => [key, withoutGuard(value, key, all[key])]));
  });
  for (const [name, part] of [
    ['__lookupGetter__', 'get'],
    ['__lookupSetter__', 'set'],
  ] as const)
    wrap(Object.prototype, name, () => asMethod((self, key) => findProperty(Object(self), keyOf(key))?.[part]));
}

/** Call it between SES's repair and hardening. */
export function tameReflection(): void {
  tamePrototypes();
  tameReading();
  tameDescriptors();
  // It has the engine's way to a prototype, and would freeze annexes.
  engine.deleteProperty(Object, Symbol.for('harden'));
  tamed = true;
}
