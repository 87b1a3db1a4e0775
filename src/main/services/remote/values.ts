// Values as they cross a link: JSON, where an array starts with a tag that says what it stands for.
import { types } from 'node:util';
import { IllegalArgumentException, type Properties, Version } from '../../../api';

const MAX_DEPTH = 32;
const MAX_PARTS = 100_000;
const MAX_BIGINT_DIGITS = 100_000;
export const MAX_VALUE_BYTES = 8 * 2 ** 20;

function refuse(what: string): never {
  throw new IllegalArgumentException(`A remote call cannot carry ${what}.`, {
    remedy: 'Send plain objects, arrays, primitives, dates and bytes.',
  });
}

/** Both directions keep to the same limits. */
class Budget {
  #parts = 0;
  #bytes = 0;

  part(depth: number): void {
    if (++this.#parts > MAX_PARTS) refuse(`a value of more than ${MAX_PARTS} parts`);
    if (depth > MAX_DEPTH) refuse(`a value that contains itself, or is nested more than ${MAX_DEPTH} deep`);
  }

  spend(bytes: number): void {
    if ((this.#bytes += bytes) > MAX_VALUE_BYTES) refuse(`a value of more than ${MAX_VALUE_BYTES / 2 ** 20} MiB`);
  }
}

function encodeObject(value: object, budget: Budget, depth: number): unknown[] {
  const inner = (part: unknown): unknown => encode(part, budget, depth + 1);
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (Array.isArray(value)) return ['array', ...Array.from(value, inner)];
  if (prototype === Object.prototype || prototype === null)
    return ['object', ...Object.entries(value).flatMap(([key, part]) => [inner(key), inner(part)])];
  if (types.isDate(value)) return ['date', String(Date.prototype.getTime.call(value))];
  if (value instanceof Version) return ['version', inner(String(value))];
  if (!types.isUint8Array(value)) refuse(`an instance of ${String(prototype.constructor?.name || 'a class')}`);
  const bytes = Buffer.from(new Uint8Array(value).buffer);
  budget.spend(bytes.length);
  return ['bytes', bytes.toString('base64')];
}

function encode(value: unknown, budget: Budget, depth: number): unknown {
  budget.part(depth);
  switch (typeof value) {
    case 'string':
      budget.spend(Buffer.byteLength(value));
      return value;
    case 'boolean':
      return value;
    case 'number':
      return Object.is(value, -0) ? ['number', '-0'] : Number.isFinite(value) ? value : ['number', String(value)];
    case 'bigint':
      return ['bigint', digitsOf(value.toString(), budget)];
    case 'undefined':
      return ['undefined'];
    case 'object':
      return value && encodeObject(value, budget, depth);
    default:
      return refuse(`a ${typeof value}`);
  }
}

function digitsOf(text: string, budget: Budget): string {
  if (text.length > MAX_BIGINT_DIGITS) refuse(`a bigint of more than ${MAX_BIGINT_DIGITS} digits`);
  budget.spend(text.length);
  return text;
}

function decodeText(tag: unknown, text: string, budget: Budget): unknown {
  switch (tag) {
    case 'number':
      return Number(text);
    case 'bigint':
      return BigInt(digitsOf(text, budget));
    case 'date':
      return new Date(Number(text));
    case 'version':
      return Version.parse(text);
    case 'bytes':
      budget.spend(Buffer.byteLength(text, 'base64'));
      // A copy, since a Buffer shares its memory with others.
      return new Uint8Array(Buffer.from(text, 'base64'));
    default:
      return refuse('a value of an unknown kind');
  }
}

function decode(wire: unknown, budget: Budget, depth: number): unknown {
  budget.part(depth);
  if (typeof wire === 'string') budget.spend(Buffer.byteLength(wire));
  if (typeof wire !== 'object' || wire === null) return wire;
  if (!Array.isArray(wire)) refuse('a value of an unknown kind');
  const [tag, text] = wire as unknown[];
  if (tag === 'undefined') return undefined;
  if (tag !== 'array' && tag !== 'object') return decodeText(tag, typeof text === 'string' ? text : '', budget);
  const parts = wire.slice(1).map((part) => decode(part, budget, depth + 1));
  if (tag === 'array') return parts;
  // Entries define their keys, so that one named __proto__ stays a field.
  return Object.fromEntries(Array.from({ length: parts.length >> 1 }, (_, at) => parts.slice(2 * at, 2 * at + 2)));
}

/** It runs the value's getters, so call it on behalf of the value's bundle. */
export const encodeValue = (value: unknown): unknown => encode(value, new Budget(), 0);

export const decodeValue = (wire: unknown): unknown => decode(wire, new Budget(), 0);

/** Text that is equal for equal properties, in whatever order. */
export const signatureOf = (properties: Properties): string =>
  JSON.stringify(encodeValue(Object.entries(properties).sort(([a], [b]) => (a < b ? -1 : 1))));
