// Values as text with a type: how they are stored, cross a transport and are typed in, without loss.
import { IllegalArgumentException } from '../errors';
import type { ConfigurationValue } from '.';

export const VALUE_TYPES = ['string', 'number', 'integer', 'boolean'] as const;
export type ValueType = (typeof VALUE_TYPES)[number];

export interface TypedProperty {
  readonly key: string;
  readonly type: ValueType;
  /** A list for an array. */
  readonly text: string | string[];
}

/** Shown in place of a secret. */
export const MASK = '••••••••';

const NUMBER = /^([+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?|NaN|[+-]?Infinity)$/i;
const SECRET =
  /^\.|passw(or)?d|passphrase|secret|credential|(api|private|access)[._ -]?key|token$|pwd$|(^|[._ -])(pass|pin)$/i;

/** Whether the key is private by OSGi's convention, or looks like that of a password. */
export const isSecretKey = (key: string): boolean => SECRET.test(key);

export const fitsLong = (value: bigint): boolean => BigInt.asIntN(64, value) === value;

/** Nothing if the text is no value of the type. */
export function parseScalar(type: ValueType, given: string): string | number | bigint | boolean | undefined {
  if (type === 'string') return given;
  const text = given.trim();
  if (type === 'boolean') return /^(true|false)$/i.test(text) ? text.toLowerCase() === 'true' : undefined;
  if (type === 'integer') return /^[+-]?\d{1,30}$/.test(text) && fitsLong(BigInt(text)) ? BigInt(text) : undefined;
  const value = Number(text);
  return NUMBER.test(text) && (Number.isFinite(value) || String(value) === text.replace('+', '')) ? value : undefined;
}

export const EXPECTED: Readonly<Record<ValueType, string>> = {
  string: 'text',
  number: 'a number such as 2.5',
  integer: 'a whole number of at most 64 bits',
  boolean: 'true or false',
};

export function fromTyped({ key, type, text }: TypedProperty): ConfigurationValue {
  const parse = (item: string): unknown => {
    const value = parseScalar(type, item);
    if (value !== undefined) return value;
    const shown = isSecretKey(key) ? 'The value' : `"${item.slice(0, 100)}"`;
    throw new IllegalArgumentException(`${shown} of ${key} is not ${EXPECTED[type]}.`, {
      remedy: 'Correct it, or give the property another type.',
    });
  };
  return (typeof text === 'string' ? parse(text) : text.map(parse)) as ConfigurationValue;
}

export function toTyped(key: string, value: ConfigurationValue): TypedProperty {
  const kind = typeof (typeof value === 'object' ? (value[0] ?? '') : value);
  const print = (item: unknown): string => (Object.is(item, -0) ? '-0' : String(item));
  return {
    key,
    type: kind === 'bigint' ? 'integer' : (kind as ValueType),
    text: typeof value === 'object' ? value.map(print) : print(value),
  };
}
