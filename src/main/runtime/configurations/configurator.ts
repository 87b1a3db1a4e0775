// The JSON format of the OSGi Configurator (Compendium 150.3).
import { IllegalArgumentException } from '../../../api';
import { fromTyped, parseScalar, type TypedProperty, type ValueType } from '../../../api/config/typed';
import { faultyJsonLine, isRecord } from '../../kernel/content/json';
import type { Draft, ShownProperty } from '../../services/config/editing';

export const LOCATION_KEY = 'service.bundleLocation';
const RESERVED = ':configurator:';
/** Lists the secrets that an export left out. Other readers skip keys with this prefix. */
const WITHHELD = `${RESERVED}withheld`;

/** Java's types, with the bits of those whole numbers that a number holds. */
const TYPES = new Map<string, { type: ValueType; bits?: number }>([
  ...['string', 'character', 'char'].map((name) => [name, { type: 'string' }] as const),
  ...['double', 'float', 'number'].map((name) => [name, { type: 'number' }] as const),
  ...Object.entries({ integer: 32, int: 32, short: 16, byte: 8 }).map(
    ([name, bits]) => [name, { type: 'number', bits }] as const,
  ),
  ['long', { type: 'integer' }],
  ['boolean', { type: 'boolean' }],
]);
const TYPE_NAMES = { string: 'String', number: 'Double', integer: 'Long', boolean: 'Boolean' };
const STRING = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"/.source;

function refuse(message: string, remedy: string): never {
  throw new IllegalArgumentException(message, { remedy });
}

/** A number as it was written, since a double cannot hold every Long. */
class Numeral {
  constructor(readonly text: string) {}

  toJSON(): number {
    return Number(this.text);
  }
}

const isObject = (value: unknown): value is Record<string, unknown> => isRecord(value) && !(value instanceof Numeral);

/** JSON.parse would silently keep the last. */
function refuseRepeatedKeys(text: string): void {
  const open: Set<string>[] = [];
  for (const { 0: token, 1: quoted, 2: colon, index } of text.matchAll(new RegExp(`(${STRING})(\\s*:)?|[{}]`, 'g'))) {
    if (token === '{') open.push(new Set());
    else if (token === '}') open.pop();
    else if (colon && quoted && open.at(-1)?.size === open.at(-1)?.add(JSON.parse(quoted) as string).size)
      refuse(`Line ${text.slice(0, index).split('\n').length} repeats the key ${quoted}.`, 'Keep one of the two.');
  }
}

function parseJson(source: string): unknown {
  const text = source
    .replace(/\r\n?/g, '\n')
    .replace(new RegExp(`${STRING}?|//.*|/\\*[^]*?(?:\\*/|$)`, 'g'), (token) =>
      token.startsWith('"') ? token : token.replace(/.+/g, ' '),
    );
  let parsed: unknown;
  try {
    parsed = JSON.parse(text, (_, value: unknown, context?: { source?: string }) =>
      typeof value === 'number' ? new Numeral(context?.source ?? String(value)) : value,
    );
  } catch {
    refuse(
      `Line ${faultyJsonLine(text)} is not valid JSON.`,
      'Look there for a missing quote or comma, or a comma before a closing bracket.',
    );
  }
  refuseRepeatedKeys(text);
  return parsed;
}

function inferType(items: readonly unknown[]): ValueType {
  if (items.length === 0) return 'string';
  if (items.every((item) => typeof item === 'boolean')) return 'boolean';
  if (!items.every((item) => item instanceof Numeral)) return 'string';
  const whole = items.every(({ text }) => parseScalar('integer', text) !== undefined);
  return whole && items.some(({ text }) => !Number.isSafeInteger(Number(text))) ? 'integer' : 'number';
}

function textOf(key: string, item: unknown): string {
  if (item === null) refuse(`The value of ${key} is null.`, 'Give it a value, or leave it out.');
  return item instanceof Numeral ? item.text : typeof item === 'string' ? item : JSON.stringify(item);
}

/** Reads `key` or `key:Type`. An object becomes its JSON text, as the Configurator has it. */
export function readProperty(name: string, value: unknown): TypedProperty {
  const [, key = name, suffix] = /^(.+):([^:]*)$/s.exec(name) ?? [];
  const [, collection, element, scalar, array] = /^(?:(Collection)(?:<(\w+)>)?|(\w+)(\[\])?)$/.exec(suffix ?? '') ?? [];
  const typeName = element ?? scalar;
  const declared = TYPES.get(typeName?.toLowerCase() ?? '');
  if (suffix !== undefined && !declared && !(collection && !element))
    refuse(
      `The type "${suffix}" of ${key} is not known.`,
      'Use String, Integer, Long, Double or Boolean, perhaps with []. End a key that holds a colon with its type.',
    );
  const isList = suffix === undefined ? Array.isArray(value) : Boolean(collection ?? array);
  if (!isList && Array.isArray(value))
    refuse(`The value of ${key} is a list, but its type is not.`, `Write ${name}[].`);
  const items: unknown[] = Array.isArray(value) ? value : [value];
  const texts = items.map((item) => textOf(key, item));
  const bits = declared?.bits;
  const fits = (text: string): boolean =>
    /^\s*[+-]?\d{1,30}\s*$/.test(text) && BigInt.asIntN(bits ?? 0, BigInt(text)) === BigInt(text);
  if (bits && !texts.every(fits))
    refuse(`The value of ${key} is not a whole number of at most ${bits} bits.`, 'Correct it, or use Long or Double.');
  const property = { key, type: declared?.type ?? inferType(items), text: isList ? texts : (texts[0] ?? '') };
  fromTyped(property);
  return property;
}

function readDraft(pid: string, body: unknown): Draft {
  if (!isObject(body))
    refuse(`"${pid}" does not hold a configuration.`, 'Write the file like { "com.acme.pump": { "speed": 3 } }.');
  const { [WITHHELD]: withheld = [] } = body;
  if (!Array.isArray(withheld)) refuse(`${pid} has a wrong ${WITHHELD}.`, 'Make it a list of keys.');
  const given = Object.entries(body)
    .filter(([name]) => !name.startsWith(RESERVED))
    .map(([name, value]) => readProperty(name, value));
  const keys = new Set(given.map(({ key }) => key.toLowerCase()));
  const kept = withheld.map(String).filter((key) => !keys.has(key.toLowerCase()));
  return { pid, properties: [...given, ...kept.map((key) => ({ key, type: 'string' as const }))] };
}

export function readConfigurator(text: string): Draft[] {
  const root = parseJson(text);
  if (!isObject(root)) refuse('It holds no JSON object.', 'Write the file like { "com.acme.pump": { "speed": 3 } }.');
  const version = root[`${RESERVED}resource-version`];
  if (version !== undefined && textOf('the version', version) !== '1')
    refuse('Its resource version is not 1.', 'Save it in version 1 of the format.');
  return Object.entries(root)
    .filter(([pid]) => !pid.startsWith(RESERVED))
    .map(([pid, body]) => readDraft(pid, body));
}

/** JSON's own form where that reads back as the same value, and otherwise text with a type. */
function writeProperty({ key, type, text = [] }: ShownProperty): [string, unknown] {
  const isList = typeof text !== 'string';
  const texts = [text].flat();
  const isExact = (item: string): boolean => Math.abs(Number(item)) <= Number.MAX_SAFE_INTEGER && item !== '-0';
  const plain = type === 'string' || type === 'boolean' || texts.every(isExact);
  const items = type === 'string' || !plain ? texts : texts.map((item): unknown => JSON.parse(item));
  const typed = !plain || type === 'integer' || key.includes(':');
  return [typed ? `${key}:${TYPE_NAMES[type]}${isList ? '[]' : ''}` : key, isList ? items : items[0]];
}

export function writeConfigurator(drafts: readonly Draft[]): string {
  const bodies = drafts.map(({ pid, location, properties }) => {
    const withheld = properties.filter(({ text }) => text === undefined).map(({ key }) => key);
    const given = Object.fromEntries(properties.filter(({ text }) => text !== undefined).map(writeProperty));
    return [
      pid,
      { ...given, [LOCATION_KEY]: location ?? undefined, [WITHHELD]: withheld.length > 0 ? withheld : undefined },
    ];
  });
  return `${JSON.stringify(Object.fromEntries([[`${RESERVED}resource-version`, 1], ...bodies]), undefined, 2)}\n`;
}
