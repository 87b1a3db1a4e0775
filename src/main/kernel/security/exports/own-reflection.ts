// The reflective functions as a bundle's source names them. Unlike the global ones, which an importer could pass to it
// as callbacks, these can change the bundle's exports and give it their real values.
import { vouching } from '../code-stack';
import { engine } from '../crossing';
import { type Callable, standingFor } from '../replaced-built-ins';
import type { GuardedObject } from './guarded-object';
import { forReading, guardOf, keyOf } from './reflection';

const { assign, entries, values } = Object as unknown as Record<'assign' | 'entries' | 'values', Callable>;

const refusals = new WeakSet<object>();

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

function defineAll(guarded: GuardedObject, descriptors: unknown): object {
  const listed: Record<PropertyKey, unknown> = { ...(descriptors as object) };
  for (const key of engine.ownKeys(listed)) define(guarded, key, listed[key]);
  return guarded.object;
}

type OnGuarded = (guarded: GuardedObject, ...args: unknown[]) => unknown;

const describe: OnGuarded = (guarded, key) => guarded.describe(keyOf(key));

function functionsOf(holder: object, functions: Readonly<Record<string, Callable>>): object {
  const members = Object.entries(functions).map(([name, code]) => [
    name,
    { value: Object.freeze(standingFor(Reflect.get(holder, name) as Callable, code)) },
  ]);
  return Object.freeze(Object.create(holder, Object.fromEntries(members)) as object);
}

/** What stands for `Object` and `Reflect` in the bundle with the tag. */
export function ownReflection(tag: string): { readonly object: object; readonly reflect: object } {
  const either =
    (plain: unknown, onGuarded: OnGuarded): Callable =>
    (...args) => {
      const guarded = guardOf(args[0]);
      return guarded
        ? vouching(tag, () => onGuarded(guarded, ...args.slice(1)), [])
        : vouching(tag, plain as Callable, args);
    };
  const set = either(Reflect.set, (guarded, key, value) => succeeds(() => guarded.assign(keyOf(key), value, false)));
  const object = functionsOf(Object, {
    values: (value) => vouching(tag, values, [forReading(value)]),
    entries: (value) => vouching(tag, entries, [forReading(value)]),
    assign(target, ...sources) {
      const standIn = guardOf(target)?.standIn();
      const result = vouching(tag, assign, [standIn ?? target, ...sources.map(forReading)]);
      return standIn ? target : result;
    },
    defineProperty: either(Object.defineProperty, define),
    defineProperties: either(Object.defineProperties, defineAll),
    getOwnPropertyDescriptor: either(Object.getOwnPropertyDescriptor, describe),
    getOwnPropertyDescriptors: either(Object.getOwnPropertyDescriptors, (guarded) => guarded.describeAll()),
  });
  const reflect = functionsOf(Reflect, {
    get: (...args) => vouching(tag, Reflect.get as Callable, args),
    set: (...args) =>
      args.length > 3 && args[3] !== args[0] ? vouching(tag, Reflect.set as Callable, args) : set(...args),
    defineProperty: either(Reflect.defineProperty, (...args) => succeeds(() => define(args[0], args[1], args[2]))),
    deleteProperty: either(Reflect.deleteProperty, (guarded, key) => succeeds(() => guarded.delete(keyOf(key), false))),
    getOwnPropertyDescriptor: either(Reflect.getOwnPropertyDescriptor, describe),
  });
  return { object, reflect };
}
