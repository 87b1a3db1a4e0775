// A bundle's proxies. Their traps run under its mark, and see a guarded object as it would be without the guard.
import { guardedInPlace } from './crossing';
import { bindUnmarked, type Mark, markOf } from './marked-calls';
import type { Callable } from './replaced-built-ins';

/** Stands for a bundle's handler, whose traps may change. */
interface Forwarder {
  readonly handler: Readonly<Record<string, unknown>>;
  readonly mark: Mark;
  /** The real target, where the engine has only its shadow. */
  readonly guarded: object | undefined;
}

/** A proxy must agree with its target about whatever is frozen, so it gets an empty one of the same kind. */
export function shadowOf(target: object): object {
  if (typeof target === 'function') return bindUnmarked(function () {});
  return Array.isArray(target) ? [] : {};
}

/** Of a target that was guarded after its proxy was made, the engine accepts only its own account. */
const SETTLED = ['getPrototypeOf', 'ownKeys', 'getOwnPropertyDescriptor'];

/** Reflect has a function for each trap, under the same name. */
const FORWARDING = Object.fromEntries(
  Object.getOwnPropertyNames(Reflect).map((name) => {
    const untamed = Reflect.get(Reflect, name) as Callable;
    const isSettled = SETTLED.includes(name);
    function forward(this: Forwarder, ...args: unknown[]): unknown {
      const { handler, mark, guarded } = this;
      if (isSettled && guardedInPlace.has(args[0] as object)) return untamed(...args);
      if (guarded && name === 'isExtensible') return true;
      const trap = mark.apply(Reflect.get as Callable, undefined, [handler, name]) as Callable | undefined;
      if (!guarded) return mark.apply(trap ?? untamed, handler, args);
      const result = mark.apply(trap ?? (Reflect.get(Reflect, name) as Callable), handler, args.with(0, guarded));
      return name === 'getOwnPropertyDescriptor' && result ? { ...result, configurable: true } : result;
    }
    return [name, forward];
  }),
);

/** The `Proxy` of the bundle with the tag. */
export function makeProxy(tag: string): unknown {
  function partsOf(target: object, handler: unknown): [object, ProxyHandler<object>] {
    // The engine refuses what is no object, in its own words.
    if (Object(handler) !== handler) return [target, handler as object];
    const guarded = guardedInPlace.get(target)?.wasFrozen === false ? target : undefined;
    return [
      guarded ? shadowOf(target) : target,
      { __proto__: FORWARDING, handler, mark: markOf(tag), guarded } as object,
    ];
  }
  function construct(target: object, handler: unknown): object {
    if (!new.target) throw new TypeError("Constructor Proxy requires 'new'");
    return new Proxy(...partsOf(target, handler));
  }
  const revocable = (target: object, handler: unknown): object => Proxy.revocable(...partsOf(target, handler));
  const named = Object.defineProperty(bindUnmarked(construct as Callable, undefined), 'name', { value: 'Proxy' });
  return Object.assign(named, { revocable });
}
