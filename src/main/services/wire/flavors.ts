// These take a copy made by `copyOf`, and run none of a bundle's code.
import { types } from 'node:util';
import { BasicEnvelope } from '../../../api';
import { isObject, prototypesOf } from './values';

export const ANY_FLAVOR = '*';
const PRIMITIVES = ['number', 'string', 'boolean', 'bigint', 'symbol', 'null'];
const BUILT_IN = new Map<object, string>([
  [BasicEnvelope.prototype, 'Envelope'],
  [Array.prototype, 'Array'],
  [Date.prototype, 'Date'],
  [Map.prototype, 'Map'],
  [Set.prototype, 'Set'],
  [Error.prototype, 'Error'],
]);

/** An own data property. */
function fieldOf(holder: unknown, key: string): unknown {
  if (!isObject(holder) || types.isProxy(holder)) return undefined;
  return Object.getOwnPropertyDescriptor(holder, key)?.value;
}

function className(prototype: object): string[] {
  const name = BUILT_IN.get(prototype) ?? fieldOf(fieldOf(prototype, 'constructor'), 'name');
  return typeof name === 'string' && name !== '' && !PRIMITIVES.includes(name) ? [name] : [];
}

/** Every flavor that the value has, the most exact first. */
export function flavorsOf(value: unknown): string[] {
  if (!isObject(value)) return [value === null ? 'null' : typeof value];
  const envelopes = Array.isArray(value) && value.length > 0 && value.every((part) => part instanceof BasicEnvelope);
  const binary = types.isTypedArray(value) ? [value[Symbol.toStringTag]] : undefined;
  return [...(binary ?? prototypesOf(value).flatMap(className)), ...(envelopes ? ['Envelope'] : []), 'object'];
}

export function hasFlavor(value: unknown, wanted: readonly string[]): boolean {
  if (wanted.includes(ANY_FLAVOR) || (value !== null && wanted.includes(typeof value))) return true;
  return flavorsOf(value).some((flavor) => wanted.includes(flavor));
}

/** Whether two declarations leave room for a common value. */
export function flavorsAgree(offered: readonly string[], wanted: readonly string[]): boolean {
  const covers = (wide: string, narrow: string): boolean =>
    wide === narrow || wide === ANY_FLAVOR || (wide === 'object' && !PRIMITIVES.includes(narrow));
  return offered.some((one) => wanted.some((other) => covers(one, other) || covers(other, one)));
}

const MAX_TEXT = 120;
const MAX_SHOWN = 6;

function listed<T>(parts: readonly T[], show: (part: T) => string): string {
  return [...parts.slice(0, MAX_SHOWN).map(show), ...(parts.length > MAX_SHOWN ? ['…'] : [])].join(', ');
}

function show(value: unknown, depth: number): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, MAX_TEXT));
  if (typeof value === 'number' && !Number.isInteger(value)) return String(Number(value.toPrecision(6)));
  if (!isObject(value)) return String(value);
  if (types.isDate(value)) return value.toJSON() ?? 'Invalid Date';
  const [flavor] = flavorsOf(value);
  if (types.isMap(value) || types.isSet(value)) return `${flavor}(${value.size})`;
  if (types.isTypedArray(value)) return `${flavor}(${value.length})`;
  if (depth > 2) return '…';
  const inner = (part: unknown): string => show(part, depth + 1);
  if (Array.isArray(value)) return `[${listed(value, inner)}]`;
  if (value instanceof BasicEnvelope)
    return `${value.getScope().slice(0, MAX_TEXT)} ${inner(value.getIdentification())}: ${inner(value.getValue())}`;
  const fields = listed(Object.keys(value), (key) => `${key.slice(0, MAX_TEXT)}: ${inner(fieldOf(value, key))}`);
  return `${flavor === 'object' ? '' : `${flavor} `}{${fields}}`;
}

/** Short text for an operator. */
export function describeValue(value: unknown): string {
  const text = show(value, 0);
  return text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT)}…` : text;
}
