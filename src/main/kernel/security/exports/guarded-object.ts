// An exported object that keeps its identity: it takes no new properties, and its own become accessors that ask who
// is using them.
import { types } from 'node:util';
import { engine, exportedGetters, guardedInPlace, isClassSyntax, standsForData } from '../crossing';
import { addAnnex } from './annex';
import { refusal } from './own-reflection';
import { findProperty, grown, hidesAnnexes, listForJson } from './reflection';
import { isSafe } from './shapes';
import { Stamps } from './stamps';
import { standInFor } from './stand-in';

export type Use = 'read' | 'write';

export interface Exporter {
  readonly label: string;
  /** Whether it is an npm package. Those swap the functions in their data, and their minified names mislead the compiler. */
  readonly isPackage: boolean;
  /** Whether the code that has just touched one of its objects acts for it. */
  worksOn(object: object, use: Use): boolean;
  /** Whether another bundle has called the code that is running. */
  isAsked(): boolean;
  /** The bundle whose code is running, if that is an npm package which another imports. */
  runningLibrary(): object | undefined;
  /** Guards a function that has become a method of one of its classes. */
  adopt(method: object): void;
  /** What others get for a value that they must not have as it is. */
  viewOf(value: object): unknown;
}

/** The functions in a `prototype` or an `interface` are methods that all call. Those in `data` are its content. */
export type Kind = 'prototype' | 'interface' | 'data';

interface Slot {
  /** None once it is deleted. */
  descriptor: PropertyDescriptor | undefined;
  /** Whether all may have the descriptor's value as it is. */
  safe: boolean;
  readonly isMethod: boolean;
  readonly inAnnex: boolean;
}

const NEW_PROPERTY = { writable: true, enumerable: true, configurable: true };

/** The engine and Node read these only as data. */
function staysData(object: object, key: PropertyKey, value: unknown): boolean {
  const isName = typeof object === 'function' && (key === 'name' || key === 'length');
  const isMessage = key === 'message' && types.isNativeError(object);
  return (isName || isMessage || (key === 'constructor' && isClassSyntax(value))) && isSafe(value);
}

const readOnly = (key: PropertyKey): Error => refusal(`Cannot change ${String(key)}, which is read-only.`);

/** An assignment that has reached a slot's accessor, on its holder or on an object that inherits from that. */
function write(receiver: object, key: PropertyKey, { descriptor }: Slot, value: unknown): void {
  const guarded = guardedInPlace.get(receiver);
  if (descriptor?.set) Reflect.apply(descriptor.set, receiver, [value]);
  else if (guarded) guarded.assign(key, value, true);
  else if (descriptor && !descriptor.writable) throw readOnly(key);
  else Object.defineProperty(receiver, key, { ...NEW_PROPERTY, value });
}

/** Where a change is `named`, the exporter's own source names the property. Each change throws if it is refused. */
export class GuardedObject {
  readonly #slots = new Map<PropertyKey, Slot>();
  readonly #annex: object | undefined;
  readonly #standIns: [unnamed?: object, named?: object] = [];
  #stamps: Stamps | undefined;

  constructor(
    readonly object: object,
    readonly exporter: Exporter,
    readonly kind: Kind,
  ) {
    if (Object.isExtensible(object) && hidesAnnexes()) this.#annex = addAnnex(object, kind === 'prototype');
    for (const key of engine.ownKeys(object)) this.#guard(key);
    // A pattern with these flags must move its `lastIndex`.
    if (types.isRegExp(object) && (object.global || object.sticky)) Object.seal(object);
    else Object.freeze(object);
  }

  get wasFrozen(): boolean {
    return !this.#annex && this.#slots.size === 0;
  }

  /** Whether it hears of assignments to the objects that inherit from it. */
  get catches(): boolean {
    return this.#annex !== undefined && this.kind !== 'prototype';
  }

  standIn(named = false): object {
    return (this.#standIns[Number(named)] ??= standInFor(this, named));
  }

  keys(): (string | symbol)[] {
    const keys = [...engine.ownKeys(this.object), ...this.#slots.keys()].filter((key) => this.own(key));
    // An object puts them in the language's order.
    return engine.ownKeys(Object.fromEntries(keys.map((key) => [key, true])));
  }

  /** Its value is the real one, which must not reach a bundle. */
  own(key: PropertyKey): PropertyDescriptor | undefined {
    const slot = this.#slots.get(key);
    return slot ? slot.descriptor : engine.getOwnPropertyDescriptor(this.object, key);
  }

  describe(key: PropertyKey): PropertyDescriptor | undefined {
    const [slot, descriptor] = [this.#slots.get(key), this.own(key)];
    if (!slot || !descriptor) return descriptor;
    return 'value' in descriptor ? { ...descriptor, value: this.#read(key, slot, this.object) } : { ...descriptor };
  }

  describeAll(): PropertyDescriptorMap {
    // Under a built-in such as `map`, the exporter would get views.
    const all: [PropertyKey, PropertyDescriptor][] = [];
    for (const key of this.keys()) all.push([key, this.describe(key) ?? {}]);
    return Object.fromEntries(all);
  }

  assign(key: PropertyKey, value: unknown, named: boolean): void {
    const own = this.own(key);
    const found = own ?? findProperty(Reflect.getPrototypeOf(this.object), key);
    if (found?.set && !standsForData(found)) return void Reflect.apply(found.set, this.object, [value]);
    // Code resets a pattern's `lastIndex` whether or not it moves.
    if (key === 'lastIndex' && types.isRegExp(this.object) && own?.value === value) return;
    if (found && !found.writable && !found.set) throw readOnly(key);
    this.define(key, own ? { value } : { ...NEW_PROPERTY, value }, named);
  }

  define(key: PropertyKey, change: PropertyDescriptor, named: boolean): void {
    const known = this.#slots.get(key);
    if (!this.#mayChange(key, named)) return this.#stamp(key, change);
    const isFixed = !known && (!this.#annex || this.own(key) !== undefined);
    // The engine knows how a change combines with what was there.
    const holder = isFixed ? this.object : Object.create(null, known?.descriptor ? { [key]: known.descriptor } : {});
    if (!engine.defineProperty(holder, key, change)) throw readOnly(key);
    if (isFixed) return;
    const slot = known ?? { descriptor: undefined, safe: false, isMethod: false, inAnnex: true };
    this.#fill(key, slot, engine.getOwnPropertyDescriptor(holder, key));
  }

  delete(key: PropertyKey, named: boolean): void {
    const slot = this.#slots.get(key);
    if (!this.own(key)) return;
    if (!this.#mayChange(key, named)) this.#refuse(`delete ${String(key)} from`);
    if (!slot?.descriptor?.configurable) throw readOnly(key);
    this.#fill(key, slot, undefined);
  }

  #guard(key: PropertyKey): void {
    const { object } = this;
    const found = engine.getOwnPropertyDescriptor(object, key) ?? {};
    if (!found.configurable || staysData(object, key, found.value)) return;
    // Its setter would be anyone's.
    const isStack = key === 'stack' && types.isNativeError(object);
    const descriptor = isStack ? { ...NEW_PROPERTY, enumerable: false, value: object.stack } : found;
    const isMethod = (this.kind !== 'data' || !this.exporter.isPackage) && typeof descriptor.value === 'function';
    const slot = { descriptor, safe: false, isMethod, inAnnex: false };
    this.#slots.set(key, slot);
    engine.defineProperty(object, key, this.#accessorFor(key, slot));
  }

  #accessorFor(key: PropertyKey, slot: Slot): PropertyDescriptor {
    const read = GuardedObject.#reader(this, key, slot);
    function set(this: object, value: unknown): void {
      write(this, key, slot, value);
    }
    exportedGetters.add(read);
    const { enumerable } = slot.descriptor ?? {};
    return { get: Object.freeze(read), set: Object.freeze(set), enumerable, configurable: slot.inAnnex };
  }

  static #reader(guarded: GuardedObject, key: PropertyKey, slot: Slot): () => unknown {
    return function (this: object) {
      return slot.safe ? slot.descriptor?.value : guarded.#read(key, slot, this);
    };
  }

  #read(key: PropertyKey, slot: Slot, receiver: object): unknown {
    const { object, exporter } = this;
    const { descriptor } = slot;
    if (!descriptor) return Reflect.get(Reflect.getPrototypeOf(object) ?? Object.create(null), key, receiver);
    if (descriptor.get) return Reflect.apply(descriptor.get, receiver, []);
    const value: unknown = descriptor.value;
    // A plug-in has added a method. Elsewhere a function that came later may be an importer's, and stays that.
    if (this.kind === 'prototype' && typeof value === 'function' && !isSafe(value)) exporter.adopt(value);
    if (isSafe(value)) slot.safe = slot.descriptor === descriptor;
    else if (!exporter.worksOn(object, 'read')) return exporter.viewOf(value as object);
    return value;
  }

  #fill(key: PropertyKey, slot: Slot, descriptor: PropertyDescriptor | undefined): void {
    const changesKeys = descriptor?.enumerable !== slot.descriptor?.enumerable;
    [slot.descriptor, slot.safe] = [descriptor, false];
    if (!changesKeys) return;
    const { object } = this;
    const annex = this.#annex;
    if (annex && this.kind !== 'prototype' && typeof object !== 'function' && !grown.has(object)) listForJson(annex);
    grown.set(object, this);
    if (!annex) return;
    if (slot.inAnnex && descriptor) {
      this.#slots.set(key, slot);
      engine.defineProperty(annex, key, this.#accessorFor(key, slot));
    } else if (slot.inAnnex) {
      this.#slots.delete(key);
      engine.deleteProperty(annex, key);
    }
  }

  #mayChange(key: PropertyKey, named: boolean): boolean {
    const { exporter, object } = this;
    // Else a package's own `set` or `merge` would replace its methods for whoever asked.
    return exporter.worksOn(object, 'write') && (named || !this.#isMethod(key) || !exporter.isAsked());
  }

  /** One that it had when it was guarded, or that it has from a guarded class. */
  #isMethod(key: PropertyKey): boolean {
    const slot = this.#slots.get(key);
    if (slot) return slot.isMethod;
    const type = guardedInPlace.get(Reflect.getPrototypeOf(this.object) as object);
    return type !== undefined && type.#isMethod(key);
  }

  /** In data, an addition is meant for the exporter to read, and must not seem to succeed. */
  #stamp(key: PropertyKey, change: PropertyDescriptor): void {
    const { runningLibrary } = this.exporter;
    const isAddition = this.kind === 'interface' && 'value' in change && !findProperty(this.object, key);
    const library = isAddition && runningLibrary();
    if (!library || !this.#annex) this.#refuse(`set ${String(key)} on`);
    (this.#stamps ??= new Stamps(this.#annex, runningLibrary)).set(library, key, change.value);
  }

  #refuse(deed: string): never {
    throw refusal(
      `Cannot ${deed} an export of ${this.exporter.label}, which other bundles may share. Change a copy, or pack the package into the bundle.`,
    );
  }
}
