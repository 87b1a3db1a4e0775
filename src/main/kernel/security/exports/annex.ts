// A guarded object takes no new properties, so that the engine itself refuses every way of adding one. What its
// exporter adds later is kept in an annex: an object between it and its prototype, which reflection passes over.
import { engine, guardedInPlace, isClassSyntax } from '../crossing';

type Constructor = new (...args: unknown[]) => object;

/** By annex, the prototype that it stands before. */
const prototypes = new WeakMap<object, { readonly prototype: object | null }>();
const catchers = new WeakMap<object, object>();
const NO_PROTOTYPE = Object.create(null) as object;

/** Copied in front of a catcher, since lookups through a proxy are slow. */
const HOT = [Symbol.hasInstance, 'call', 'apply'];

/** A proxy that inherits from the prototype. The engine ends a `for…in` at a proxy, so it lists what is behind it. */
function proxyBefore(prototype: object | null, traps: ProxyHandler<object>): object {
  const ownKeys = (): string[] => {
    const keys: string[] = [];
    for (const key in prototype) keys.push(key);
    return keys;
  };
  const getOwnPropertyDescriptor = (_: object, key: PropertyKey): PropertyDescriptor | undefined =>
    ownKeys().includes(key as string) ? { writable: true, enumerable: true, configurable: true } : undefined;
  return new Proxy(
    Object.create(prototype) as object,
    Object.create(traps, {
      ownKeys: { value: ownKeys },
      getOwnPropertyDescriptor: { value: getOwnPropertyDescriptor },
    }) as object,
  );
}

/** An assignment of a new property asks the prototypes first, which is the one chance to hear of it. */
function catchAssignment(below: object, key: PropertyKey, value: unknown, receiver: object): boolean {
  const guarded = guardedInPlace.get(receiver);
  guarded?.assign(key, value, true);
  return guarded !== undefined || engine.set(below, key, value, receiver);
}

function catcherBefore(prototype: object | null): object {
  let catcher = catchers.get(prototype ?? NO_PROTOTYPE);
  if (!catcher) {
    catcher = proxyBefore(prototype, { set: catchAssignment });
    if (prototype === Function.prototype) {
      const copies = HOT.map((key) => [key, engine.getOwnPropertyDescriptor(prototype, key)]);
      catcher = Object.freeze(Object.create(catcher, Object.fromEntries(copies)) as object);
    }
    catchers.set(prototype ?? NO_PROTOTYPE, catcher);
  }
  return catcher;
}

/** `super()` constructs whatever comes next in a class's chain. Unlike a function, a derived class allocates nothing. */
function forwarderTo(parent: Constructor): object {
  const forwarder = class extends null {
    constructor(...args: unknown[]) {
      return Reflect.construct(parent, args, new.target);
    }
  };
  // A bound function inherits this `prototype`, which must not lead back here.
  engine.deleteProperty(forwarder.prototype, 'constructor');
  Object.freeze(forwarder.prototype);
  return forwarder;
}

/** A prototype gets no catcher, which would slow down each field of each instance. The compiler finds its additions. */
export function addAnnex(object: object, isPrototype: boolean): object {
  const prototype = engine.getPrototypeOf(object);
  const isDerived = isClassSyntax(object) && prototype !== Function.prototype;
  const annex = isDerived ? forwarderTo(prototype as Constructor) : {};
  const inheritsCatcher = typeof prototype === 'function' && guardedInPlace.get(prototype)?.catches;
  // V8 keeps a new prototype in a slow form until something is looked up through it. That made `super()` 8 times slower.
  for (const key in Object.create(annex)) void key;
  Object.setPrototypeOf(annex, isPrototype || inheritsCatcher ? prototype : catcherBefore(prototype));
  Object.setPrototypeOf(object, annex);
  prototypes.set(annex, { prototype });
  return annex;
}

/** Whoever held an annex could add to its object, so every way to a prototype goes through here. */
export function pastAnnex(prototype: object | null): object | null {
  const found = prototype && prototypes.get(prototype);
  return found ? found.prototype : prototype;
}

/** As `Reflect.get`, whose frame on the stack would keep an exporter from its real values. */
export function readThrough(below: object, key: PropertyKey, receiver: unknown): unknown {
  const heir = {
    __proto__: below,
    read(): unknown {
      return super[key];
    },
  };
  return heir.read.call(receiver);
}

/** Lets traps answer for the keys that neither an object nor its annex has. */
export function addTraps(annex: object, traps: Pick<ProxyHandler<object>, 'get' | 'has'>): void {
  Object.setPrototypeOf(annex, proxyBefore(engine.getPrototypeOf(annex), traps));
}
