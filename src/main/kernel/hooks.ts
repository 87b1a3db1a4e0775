import type { ServiceName, Shrinkable } from '../../api';
import type { Kernel } from './kernel';
import type { Registration } from './registry/registration';
import { ShrinkableSet } from './shrinkable';

/** Finds and calls the framework's hooks, which are services (Core 53 to 55). */
export class Hooks {
  constructor(private readonly kernel: Kernel) {}

  /** Highest ranking first. Hooks cannot hide hooks. */
  registrations(name: ServiceName): readonly Registration[] {
    return this.kernel.registry.named(name);
  }

  /** Calls one hook as its bundle. Gives nothing if it has gone, and lets its errors through. */
  call<H extends object, T>(registration: Registration, call: (hook: H) => T): T | undefined {
    const { system, calls } = this.kernel;
    const hook = registration.acquire(system) as H | undefined;
    if (!hook) return undefined;
    try {
      return calls.enter(registration.owner, () => call(hook));
    } finally {
      registration.release(system);
    }
  }

  /** Calls each hook. One that throws is reported, and the rest are still called. */
  each<H extends object>(name: ServiceName<H>, call: (hook: H) => void, only = this.registrations(name)): void {
    for (const registration of only) {
      try {
        this.call(registration, call);
      } catch (error) {
        this.kernel.events.error(registration.owner, error);
      }
    }
  }

  /** What is left of `items` once each hook has had its turn. Hooks see them through `view`. */
  shrink<H extends object, T, V>(
    name: ServiceName<H>,
    items: readonly T[],
    view: (item: T) => V,
    call: (hook: H, visible: Shrinkable<V>) => void,
  ): readonly T[] {
    if (this.registrations(name).length === 0) return items;
    const left = new Set(items.map(view));
    const visible = new ShrinkableSet(left);
    this.each(name, (hook) => call(hook, visible));
    return items.filter((item) => left.has(view(item)));
  }
}
