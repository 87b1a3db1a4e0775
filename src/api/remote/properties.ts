import { IllegalArgumentException } from '../errors';
import type { Properties } from '../filter';
import { Version } from '../version';

const SCALARS = ['string', 'number', 'boolean', 'bigint'];

const isScalar = (value: unknown): boolean => SCALARS.includes(typeof value) || value instanceof Version;
const scalarOf = (value: unknown): unknown => (value instanceof Version ? Version.parse(String(value)) : value);

/** A frozen copy of what an endpoint's property may hold, or nothing for any other value. */
export function copyProperty(value: unknown): unknown {
  if (!Array.isArray(value) && !(value instanceof Set)) return isScalar(value) ? scalarOf(value) : undefined;
  const items: unknown[] = [...value];
  return items.every(isScalar) ? Object.freeze(items.map(scalarOf)) : undefined;
}

/** OSGi's String+: one string or several. Anything else is left out. */
export const stringsOf = (value: unknown): string[] => [value].flat().filter((item) => typeof item === 'string');

/** Properties whose keys ignore case, but keep it. */
export class PropertyMap {
  readonly #entries = new Map<string, readonly [string, unknown]>();

  constructor(properties: Properties = {}) {
    if (typeof properties !== 'object' || properties === null || Symbol.iterator in properties)
      throw new IllegalArgumentException('The properties must be a plain object.');
    for (const [key, value] of Object.entries(properties)) {
      const twin = this.#entries.get(key.toLowerCase());
      if (twin) {
        throw new IllegalArgumentException(`The properties ${twin[0]} and ${key} differ only in case.`, {
          remedy: 'Keep one of the two.',
        });
      }
      this.set(key, value);
    }
  }

  get(key: string): unknown {
    return this.#entries.get(key.toLowerCase())?.[1];
  }

  /** No value removes the key. */
  set(key: string, value: unknown): this {
    if (value === undefined || value === null) this.#entries.delete(key.toLowerCase());
    else this.#entries.set(key.toLowerCase(), [key, value]);
    return this;
  }

  entries(): (readonly [string, unknown])[] {
    return [...this.#entries.values()];
  }

  toObject(): Properties {
    return Object.fromEntries(this.#entries.values());
  }
}

/** A service's properties without its private ones, and with overrides for all but its identity (122.5.1). */
export function overridden(properties: Properties, overrides: Properties | undefined): PropertyMap {
  const merged = new PropertyMap(properties);
  for (const [key, value] of new PropertyMap(overrides).entries())
    if (!/^(objectClass|service\.id)$/i.test(key)) merged.set(key, value);
  for (const [key] of merged.entries()) if (key.startsWith('.')) merged.set(key, undefined);
  return merged;
}
