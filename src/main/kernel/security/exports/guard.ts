// Keeps importers from changing what a bundle exports, while the exporter still can: real packages write to their
// exports later, so freezing will not do. Code and records are guarded in place, which keeps their identity. What
// cannot be, such as an array, reaches others as a read-only view.
import { types } from 'node:util';
import type { Declared } from '../../sandbox/compile/compiled';
import { constants, engine, guardedInPlace, isGuarded, isObject } from '../crossing';
import { type Exporter, GuardedObject, type Kind } from './guarded-object';
import { isRecord, isSafe, ownValue } from './shapes';
import { type Findings, Walk } from './walk';

type Surroundings = Omit<Exporter, 'label' | 'adopt'>;

function kindOf(value: object, { prototypes }: Walk, main: unknown): Kind {
  if (typeof value === 'function') return 'interface';
  if (prototypes.has(value)) return 'prototype';
  return value === main && isRecord(value) ? 'interface' : 'data';
}

/** Guards what one revision shares by its exports. */
export class ExportGuard implements Findings {
  readonly states = new WeakSet<object>();
  readonly methods = new WeakSet<object>();
  readonly searched = new WeakSet<object>();
  readonly #exporter: Exporter;

  constructor(
    label: string,
    private readonly surroundings: Surroundings,
  ) {
    this.#exporter = { ...surroundings, label, adopt: (method) => this.guard([method]) };
  }

  /** `main` is a module's default export. */
  guard(values: readonly unknown[], main?: unknown): Pick<Walk, 'prototypes' | 'unguardable'> {
    return this.#carryOut(new Walk(this, new Set(values)), main);
  }

  /** A constructor is guarded only if its prototype leads to it. */
  guardClasses(classes: readonly object[]): Pick<Walk, 'unguardable'> {
    const prototypes = classes.map((type) => !types.isProxy(type) && ownValue(type, 'prototype'));
    return this.#carryOut(new Walk(this, new Set(), prototypes));
  }

  /** For an object that is handed out as it is, such as an error. All who get one of its kind share its prototype. */
  guardClassOf(value: object): void {
    const prototype = Object.getPrototypeOf(value) as object | null;
    if (prototype && !isGuarded(prototype) && !isSafe(prototype))
      this.#carryOut(new Walk(this, new Set(), [prototype]));
  }

  /** What other bundles get in place of an exported value. */
  seen(value: unknown): unknown {
    return isSafe(value) ? value : this.surroundings.viewOf(value as object);
  }

  /** An instance whose state is all private needs no view, and its class's methods would not take one. */
  admits(value: object): boolean {
    const isOpaque =
      typeof value !== 'function' &&
      !types.isProxy(value) &&
      !isSafe(value) &&
      guardedInPlace.has(Object.getPrototypeOf(value)) &&
      engine.ownKeys(value).length === 0;
    if (isOpaque) this.guard([value]);
    return guardedInPlace.has(value) || constants.has(value);
  }

  owns(value: object): boolean {
    return guardedInPlace.get(value)?.exporter === this.#exporter;
  }

  /** Takes what the compiler knows of a value. */
  foresee({ value, made }: Declared): void {
    if (!isObject(value) || isSafe(value) || typeof value === 'function' || types.isProxy(value)) return;
    if (made ? isRecord(value) && !Object.isFrozen(value) : !this.surroundings.isPackage) this.states.add(value);
  }

  /** What the exporter's code writes to in place of the value. `named` tells that the source names the property. */
  target(value: unknown, named: boolean): unknown {
    const guarded = guardedInPlace.get(value as object);
    return guarded ? guarded.standIn(named && guarded.exporter === this.#exporter) : value;
  }

  #carryOut(walk: Walk, main?: unknown): Walk {
    const guard = (value: object): void => {
      if (!walk.inPlace.has(value) || guardedInPlace.has(value)) return;
      if (typeof value === 'function') guard(Object.getPrototypeOf(value) as object);
      guardedInPlace.set(value, new GuardedObject(value, this.#exporter, kindOf(value, walk, main)));
    };
    // Classes first, and their parents before them: each looks at how the other was guarded.
    for (const value of walk.inPlace) if (typeof value === 'function') guard(value);
    for (const value of walk.inPlace) guard(value);
    return walk;
  }
}
