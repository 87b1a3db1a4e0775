import { type Event, Version } from '../../../api';
import { isSecretKey, MASK } from '../../../api/config/typed';
import type { SeenEvent } from '../../../contract/events';
import { BundleFacade } from '../../kernel/facade/bundle';
import { ReferenceFacade } from '../../kernel/facade/service';
import { labelOf } from '../../services/log/log';

/** Of one event's text, in characters. */
const MAX_EVENT_TEXT = 4_000;
const MAX_VALUE_TEXT = 1_000;
const MAX_ITEMS = 20;
const MAX_DEPTH = 3;

const cut = (text: string, length: number): string => (text.length > length ? `${text.slice(0, length)}…` : text);

/** The type and the text of what is not a plain collection. */
function describeLeaf(value: unknown): [string, string] | undefined {
  if (typeof value === 'function') return ['function', 'function'];
  if (typeof value !== 'object' || value === null)
    return [value === null ? 'null' : typeof value === 'bigint' ? 'integer' : typeof value, String(value)];
  if (value instanceof Version) return ['version', String(value)];
  if (value instanceof BundleFacade) return ['bundle', `${labelOf(value)} [${value.getBundleId()}]`];
  if (value instanceof ReferenceFacade) return ['service', String(value)];
  if (value instanceof Error) return ['error', `${value.name}: ${value.message}`];
  if (value instanceof Date) return ['date', value.toJSON() ?? 'invalid'];
  if (value instanceof ArrayBuffer || ArrayBuffer.isView(value)) return ['bytes', `${value.byteLength} bytes`];
  return undefined;
}

const isList = (value: unknown): value is Iterable<unknown> => Array.isArray(value) || value instanceof Set;

function textOf(value: unknown, depth: number): string {
  const leaf = describeLeaf(value);
  if (leaf) return cut(leaf[1], MAX_VALUE_TEXT);
  if (depth >= MAX_DEPTH) return '…';
  const items = isList(value) || value instanceof Map ? [...value] : Object.entries(value as object);
  const texts = items.slice(0, MAX_ITEMS).map((item) => {
    if (isList(value)) return textOf(item, depth + 1);
    const [key, inner] = item as [unknown, unknown];
    const name = textOf(key, MAX_DEPTH);
    return `${name}: ${isSecretKey(name) ? MASK : textOf(inner, depth + 1)}`;
  });
  const body = cut([...texts, ...(items.length > MAX_ITEMS ? ['…'] : [])].join(', '), MAX_VALUE_TEXT);
  return isList(value) ? `[${body}]` : `{${body}}`;
}

function describeValue(event: Event, key: string): { type: string; value: string } {
  // Operators watch events, and only admins may list the users.
  if (isSecretKey(key) || event.topic.startsWith('org/osgi/service/useradmin/')) return { type: 'secret', value: MASK };
  try {
    const value = event.getProperty(key);
    return { type: describeLeaf(value)?.[0] ?? (isList(value) ? 'list' : 'object'), value: textOf(value, 0) };
  } catch {
    return { type: 'object', value: 'a value that cannot be printed' };
  }
}

/** Call it as the publisher: a frozen object of its own may run its code when read. */
export function describeProperties(event: Event): SeenEvent['properties'] {
  const keys = event.getPropertyNames().slice(0, -1);
  const properties: SeenEvent['properties'] = [];
  let room = MAX_EVENT_TEXT;
  for (const key of keys) {
    if (room <= 0) return [...properties, { key: '…', type: '', value: `${keys.length - properties.length} more` }];
    const property = { key: cut(key, 200), ...describeValue(event, key) };
    properties.push(property);
    room -= property.key.length + property.value.length + 20;
  }
  return properties;
}
