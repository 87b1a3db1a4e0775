import type { GuardedObject } from './guarded-object';

/** Lists a guarded object with what its exporter has added and deleted, and takes changes to it. It describes no value. */
export function standInFor(guarded: GuardedObject, named: boolean): object {
  const { object } = guarded;
  // A proxy must agree with its target about whatever is fixed, so it gets an empty one.
  return new Proxy(
    {},
    {
      get: (_, key) => (object as Readonly<Record<PropertyKey, unknown>>)[key],
      ownKeys: () => guarded.keys(),
      getOwnPropertyDescriptor(_, key) {
        const own = guarded.own(key);
        return own && { enumerable: own.enumerable, configurable: true };
      },
      set: (_, key, value) => (guarded.assign(key, value, named), true),
      deleteProperty: (_, key) => (guarded.delete(key, named), true),
      // All share it, so its own target must stay as it is.
      defineProperty: () => false,
      preventExtensions: () => false,
      setPrototypeOf: () => false,
    },
  );
}
