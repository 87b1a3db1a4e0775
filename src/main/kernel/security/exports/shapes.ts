// What the walk over exports needs to know of an object. None of it runs a bundle's code.
import { types } from 'node:util';
import { constants, engine, exportedGetters, guardedInPlace, hasHiddenContent, isFixed, isObject } from '../crossing';
import { views } from '../view';

/** Of data, for each module. The rest is seen through views. */
export const MAX_OBJECTS = 5_000;

/** Whether all may have the value as it is. */
export function isSafe(value: unknown): boolean {
  if (!isObject(value) || guardedInPlace.has(value) || constants.has(value)) return true;
  const view = views.get(value);
  return view ? view.role !== 'given' : isFixed(value);
}

export const isLong = (value: object): boolean => Array.isArray(value) && value.length > MAX_OBJECTS;

export const isRecord = (value: object): boolean => [Object.prototype, null].includes(Object.getPrototypeOf(value));

export const ownValue = (holder: object, key: PropertyKey): unknown =>
  engine.getOwnPropertyDescriptor(holder, key)?.value;

export const propertiesOf = (holder: object): [PropertyKey, PropertyDescriptor][] =>
  engine.ownKeys(holder).map((key) => [key, engine.getOwnPropertyDescriptor(holder, key) ?? {}]);

export function contentOf(value: object): object[] {
  if (types.isProxy(value) || ArrayBuffer.isView(value) || isLong(value)) return [];
  const content = propertiesOf(value).flatMap(([, { value, get, set }]): unknown[] => [value, get, set]);
  const collect = (item: unknown, key: unknown): void => void content.push(item, key);
  if (types.isMap(value)) Map.prototype.forEach.call(value, collect);
  if (types.isSet(value)) Set.prototype.forEach.call(value, collect);
  return content.filter(isObject);
}

/** The exports of an ES module, in the form that compilers give them: getters which nothing can replace. */
export function exportsIn(value: object): PropertyKey[] {
  if (!isRecord(value)) return [];
  const isFrozenLiteral =
    Object.isFrozen(value) && Object.getPrototypeOf(value) !== null && !Object.hasOwn(value, '__esModule');
  const isExport = ({ get, enumerable, configurable }: PropertyDescriptor): boolean =>
    !!get && !!enumerable && !configurable && !exportedGetters.has(get);
  return isFrozenLiteral ? [] : propertiesOf(value).flatMap(([key, property]) => (isExport(property) ? [key] : []));
}

/** Whether no guard on its properties could keep it, whatever else it is. */
export const needsView = (value: object): boolean =>
  types.isProxy(value) || hasHiddenContent(value) || isLong(value) || exportsIn(value).length > 0;

/** The language's own objects are, and must not be taken for an exporter's. */
export function isConstant(root: object): boolean {
  const found = new Set([root]);
  for (const value of found) {
    if (types.isProxy(value) || !Object.isFrozen(value) || needsView(value) || found.size > MAX_OBJECTS) return false;
    for (const part of [Object.getPrototypeOf(value), ...contentOf(value)])
      if (!isSafe(part)) found.add(part as object);
  }
  for (const value of found) constants.add(value);
  return true;
}
