// Keeps importers from changing what a bundle exports, while the exporter still can: real packages write to their
// exports later, so freezing will not do. Code and records are guarded in place, which keeps their identity. What
// cannot be, such as an array, reaches others as a read-only view.
import { types } from 'node:util';
import type { Declared } from '../sandbox/compile/compiled';
import { constants, guardedInPlace, isBytes, isFixed, isGuarded, isObject } from './crossing';
import { type Exporter, foreseen, growsLazily, guardProperties, isPrototype } from './guarded-properties';

const MAX_DEPTH = 100;
/** Of data, for each module. The rest is seen through views. */
const MAX_OBJECTS = 5_000;

const isSafe = (value: unknown): boolean =>
  !isObject(value) || guardedInPlace.has(value) || constants.has(value) || types.isProxy(value) || isFixed(value);

const hasHiddenContent = (value: object): boolean =>
  [types.isMap, types.isSet, types.isWeakMap, types.isWeakSet, types.isDate, isBytes].some((is) => is(value));

const isLong = (value: object): boolean => Array.isArray(value) && value.length > MAX_OBJECTS;

const isRecord = (value: object): boolean => [Object.prototype, null].includes(Object.getPrototypeOf(value));

const ownValue = (holder: object, key: PropertyKey): unknown => Reflect.getOwnPropertyDescriptor(holder, key)?.value;

/** Without running anyone's code. */
function contentOf(value: object): unknown[] {
  if (ArrayBuffer.isView(value) || isLong(value)) return [];
  const content = Reflect.ownKeys(value).map((key) => ownValue(value, key));
  const collect = (item: unknown, key: unknown): void => void content.push(item, key);
  if (types.isMap(value)) Map.prototype.forEach.call(value, collect);
  if (types.isSet(value)) Set.prototype.forEach.call(value, collect);
  return content;
}

/** The language's own objects are, and must not be taken for an exporter's. */
function isConstant(root: object): boolean {
  const found = new Set([root]);
  for (const value of found) {
    if (!Object.isFrozen(value) || hasHiddenContent(value) || isLong(value) || found.size > MAX_OBJECTS) return false;
    for (const part of [Object.getPrototypeOf(value), ...contentOf(value)])
      if (!isSafe(part)) found.add(part as object);
  }
  for (const value of found) constants.add(value);
  return true;
}

/** One pass over what some values lead to. */
class Walk {
  readonly prototypes = new Set<object>();
  readonly #entered = new Set<object>();
  readonly #viewed = new Set<object>();
  #budget = MAX_OBJECTS;
  #searches = MAX_OBJECTS;

  constructor(
    private readonly guard: ExportGuard,
    private readonly roots: ReadonlySet<unknown>,
  ) {}

  /** Whether others may have the value as it is, once this has guarded it. */
  secure(value: unknown, depth: number): boolean {
    if (!isObject(value)) return true;
    if (typeof value === 'function' && !types.isProxy(value)) this.securePrototype(ownValue(value, 'prototype'), depth);
    if (isSafe(value) || isConstant(value)) return true;
    if (this.#entered.has(value)) return !this.#viewed.has(value);
    this.#entered.add(value);
    const inPlace = depth <= MAX_DEPTH && this.#enter(value, depth + 1);
    if (!inPlace) this.#viewed.add(value);
    return inPlace;
  }

  securePrototype(prototype: unknown, depth: number): void {
    if (!isObject(prototype) || types.isProxy(prototype) || this.prototypes.has(prototype)) return;
    // The language's own are frozen, and no import is needed to have them.
    if (Object.isFrozen(prototype) && !guardedInPlace.has(prototype)) return;
    this.prototypes.add(prototype);
    this.secure(prototype, depth);
  }

  #enter(value: object, depth: number): boolean {
    const isCode = typeof value === 'function' || this.prototypes.has(value);
    if (!isCode && this.#budget-- <= 0) return false;
    this.securePrototype(Object.getPrototypeOf(value), depth);
    if (!isCode && this.#isState(value)) return this.#findClasses(value, depth);
    const isList = Array.isArray(value);
    // An instance's fields are its state. Guarding that in place would make it slow, and forbid it to grow.
    const holdsState = !isCode && !isList && !isRecord(value) && !hasHiddenContent(value);
    if (holdsState && !Object.isFrozen(value)) this.#findClasses(value, depth);
    else for (const part of contentOf(value)) this.secure(part, depth);
    if (!isCode && (hasHiddenContent(value) || (isList && !Object.isFrozen(value)))) return false;
    if (!growsLazily(value) && !this.#securesFixed(value, depth) && !isCode) return false;
    this.guard.guardInPlace(value);
    return true;
  }

  /** An empty object inside an export is there to be filled. */
  #isState(value: object): boolean {
    if (this.guard.states.has(value)) return true;
    return (
      !this.roots.has(value) && isRecord(value) && Object.isExtensible(value) && Reflect.ownKeys(value).length === 0
    );
  }

  /** No accessor can take the place of a property that is not configurable, so it must be safe as it stands. */
  #securesFixed(holder: object, depth: number): boolean {
    return Reflect.ownKeys(holder).every((key) => {
      const { configurable, writable, value } = Reflect.getOwnPropertyDescriptor(holder, key) ?? {};
      if (configurable || (key === 'lastIndex' && types.isRegExp(holder))) return true;
      if (writable) return false;
      if (this.secure(value, depth)) return true;
      // A filled list in a frozen object is a constant too.
      if (!Array.isArray(value) || value.length === 0 || this.guard.states.has(value)) return false;
      this.#entered.delete(Object.freeze(value));
      this.#viewed.delete(value);
      return this.secure(value, depth);
    });
  }

  /** State is left as it is, but `instanceof` needs the real prototypes of the classes in it. */
  #findClasses(state: object, depth: number): false {
    if (depth > MAX_DEPTH || this.guard.searched.has(state) || this.#searches-- <= 0) return false;
    this.guard.searched.add(state);
    for (const part of contentOf(state)) {
      if (!isObject(part) || isSafe(part)) continue;
      if (typeof part !== 'function') {
        this.securePrototype(Object.getPrototypeOf(part), depth);
        this.#findClasses(part, depth + 1);
      } else if (Object.hasOwn(part, 'prototype')) this.secure(part, depth);
      else this.guard.methods.add(part);
    }
    return false;
  }
}

/** Guards what one revision shares by its exports. */
export class ExportGuard {
  /** What will be written to, and is therefore left as it is, behind a view. */
  readonly states = new WeakSet<object>();
  /** The functions that were in such state before any importer could put its own there. */
  readonly methods = new WeakSet<object>();
  readonly searched = new WeakSet<object>();

  constructor(
    readonly exporter: Exporter,
    private readonly viewOf: (value: object) => unknown,
  ) {}

  /** Gives the prototypes that it met. */
  guard(values: readonly unknown[]): object[] {
    const walk = new Walk(this, new Set(values));
    for (const value of values) walk.secure(value, 0);
    return [...walk.prototypes];
  }

  /** For an object that is handed out as it is, such as an error. All who get one of its kind share its prototype. */
  guardClassOf(value: object): void {
    const prototype = Object.getPrototypeOf(value) as object | null;
    if (prototype && !isGuarded(prototype) && !guardedInPlace.has(prototype))
      new Walk(this, new Set()).securePrototype(prototype, 0);
  }

  /** What other bundles get in place of an exported value. */
  seen(value: unknown): unknown {
    return isSafe(value) ? value : this.viewOf(value as object);
  }

  /** An instance whose state is all private needs no view, and its class's methods would not take one. */
  admits(value: object): boolean {
    const isOpaque =
      !isSafe(value) && guardedInPlace.has(Object.getPrototypeOf(value)) && Reflect.ownKeys(value).length === 0;
    if (isOpaque && typeof value !== 'function') this.guard([value]);
    return guardedInPlace.has(value) || constants.has(value);
  }

  /** Takes what the compiler knows of a value. Minified names mislead it, but npm packages stay open anyway. */
  foresee({ value, keys, fields, made }: Declared): void {
    if (!isObject(value) || isSafe(value)) return;
    if (typeof value === 'function') {
      foreseen.set(value, { keys });
      const prototype = ownValue(value, 'prototype');
      if (isObject(prototype)) foreseen.set(prototype, { fields });
    } else if (made ? isRecord(value) && !Object.isFrozen(value) : this.exporter.closed) this.states.add(value);
  }

  guardInPlace(value: object): void {
    guardedInPlace.set(value, this.exporter);
    const holdsMethods = isPrototype(value);
    const seen = (part: unknown): unknown => {
      // A plug-in has replaced a method. Elsewhere a function that came later may be an importer's, and stays that.
      if (holdsMethods && typeof part === 'function') this.guard([part]);
      return isSafe(part) || this.exporter.worksOn(value) ? part : this.seen(part);
    };
    guardProperties(value, this.exporter, { isSafe, seen });
  }
}
