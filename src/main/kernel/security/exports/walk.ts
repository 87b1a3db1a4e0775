import { types } from 'node:util';
import { guardedInPlace, isObject, namespaces } from '../crossing';
import {
  contentOf,
  exportsIn,
  isConstant,
  isRecord,
  isSafe,
  MAX_OBJECTS,
  needsView,
  ownValue,
  propertiesOf,
} from './shapes';

/** What a revision's walks remember. */
export interface Findings {
  /** What will be written to, and is therefore left as it is, behind a view. */
  readonly states: WeakSet<object>;
  /** The functions that were in such state before any importer could put its own there. */
  readonly methods: WeakSet<object>;
  readonly searched: WeakSet<object>;
}

const isFunction = (value: unknown): value is object => typeof value === 'function' && !types.isProxy(value);

/** One pass over what some values lead to, which sorts it into what is guarded in place and what is left to views. */
export class Walk {
  readonly inPlace = new Set<object>();
  readonly prototypes = new Set<object>();
  /** The prototypes that are proxies, or have a fixed property that leads to what only a view could keep. */
  readonly unguardable: object[] = [];
  readonly #queue = new Set<object>();
  #budget = MAX_OBJECTS;
  #searches = MAX_OBJECTS;

  constructor(
    private readonly findings: Findings,
    private readonly roots: ReadonlySet<unknown>,
    prototypes: readonly unknown[] = [],
  ) {
    for (const root of roots) this.#add(root);
    for (const prototype of prototypes) this.#addPrototype(prototype);
    for (const value of this.#queue) this.#visit(value);
  }

  #add(value: unknown): void {
    if (isFunction(value)) this.#addPrototype(ownValue(value, 'prototype'));
    if (!isSafe(value)) this.#queue.add(value as object);
  }

  /** It is met anew, if it was taken for something else. */
  #requeue(value: object): void {
    this.#queue.delete(value);
    this.#add(value);
  }

  #addPrototype(prototype: unknown): void {
    if (!isObject(prototype) || this.prototypes.has(prototype)) return;
    // The language's own need no import.
    if (!guardedInPlace.has(prototype) && (isSafe(prototype) || isConstant(prototype))) return;
    if (types.isProxy(prototype)) return void this.unguardable.push(prototype);
    this.prototypes.add(prototype);
    this.#requeue(prototype);
  }

  #visit(value: object): void {
    if (types.isProxy(value) || isSafe(value) || isConstant(value)) return;
    const isPrototype = this.prototypes.has(value);
    const isCode = isPrototype || isFunction(value);
    const exports = exportsIn(value);
    const mayBeViewed = !isCode && !this.inPlace.has(value) && exports.length === 0;
    if (mayBeViewed && this.#budget-- <= 0) return;
    this.#addPrototype(Object.getPrototypeOf(value));
    if (mayBeViewed && this.#isState(value)) return this.#findClasses(value);
    // An instance's fields are its state. Guarding that in place would make it slow.
    const holdsState =
      !isCode && !Array.isArray(value) && !isRecord(value) && !needsView(value) && !Object.isFrozen(value);
    if (holdsState) this.#findClasses(value);
    for (const part of contentOf(value)) if (!holdsState || isFunction(part)) this.#add(part);
    if (exports.length > 0) this.#addExports(value, exports);
    if (this.inPlace.has(value) || this.#pin(value, isPrototype) || !isPrototype) return;
    this.inPlace.add(value);
    this.unguardable.push(value);
  }

  #addExports(namespace: object, names: readonly PropertyKey[]): void {
    namespaces.add(namespace);
    for (const name of names) {
      try {
        this.#add(Reflect.get(namespace, name));
      } catch {
        // Its importers will hear of that.
      }
    }
  }

  /** An empty object inside an export is there to be filled. */
  #isState(value: object): boolean {
    if (this.findings.states.has(value)) return true;
    if (Array.isArray(value)) return false;
    return !this.roots.has(value) && isRecord(value) && Object.isExtensible(value) && propertiesOf(value).length === 0;
  }

  /**
   * No accessor can take the place of a fixed property, so an object stays in place only with all that those lead to.
   * A prototype cannot be replaced by a view, and so `insists` where the exporter would be better served by one.
   */
  #pin(root: object, insists: boolean): boolean {
    const group = new Set([root]);
    for (const value of group) {
      if (needsView(value) || (!insists && (group.size > MAX_OBJECTS || this.#prefersView(value, root)))) return false;
      for (const [key, { configurable, value: part }] of propertiesOf(value)) {
        const isFixed = Array.isArray(value) || (!configurable && !(key === 'prototype' && isFunction(value)));
        if (isFixed && !isSafe(part) && !this.inPlace.has(part) && !isConstant(part)) group.add(part as object);
      }
    }
    for (const value of group) {
      // A list in a fixed property is taken for a constant.
      this.inPlace.add(Array.isArray(value) ? Object.freeze(value) : value);
      if (value !== root) this.#requeue(value);
    }
    return true;
  }

  #prefersView(value: object, root: object): boolean {
    if (Array.isArray(value))
      return !Object.isFrozen(value) && (value === root || value.length === 0 || this.#isState(value));
    // Each use of such a pattern moves its `lastIndex`.
    if (types.isRegExp(value)) return value.global || value.sticky;
    if (!isFunction(root) && value !== root && !isFunction(value) && this.#isState(value)) return true;
    return propertiesOf(value).some(
      ([key, { configurable, writable }]) => writable && !configurable && !(key === 'prototype' && isFunction(value)),
    );
  }

  /** State is left as it is, but `instanceof` needs the real prototypes of the classes in it. */
  #findClasses(root: object): void {
    const { searched, methods } = this.findings;
    const found = new Set([root]);
    for (const state of found) {
      if (searched.has(state) || this.#searches-- <= 0) continue;
      searched.add(state);
      for (const part of contentOf(state)) {
        if (isSafe(part) || types.isProxy(part)) continue;
        if (!isFunction(part)) {
          this.#addPrototype(Object.getPrototypeOf(part));
          found.add(part);
        } else if (Object.hasOwn(part, 'prototype')) this.#add(part);
        else methods.add(part);
      }
    }
  }
}
