import { matchNode } from './filter-match';
import { escapeFilterValue, type FilterNode, parseFilter, printFilter } from './filter-syntax';
import { sealClass } from './seal';

export type Properties = Readonly<Record<string, unknown>>;

/** The value under `key`, in whatever case the key is written. */
function getIgnoringCase<T>(properties: Readonly<Record<string, T>>, key: string): T | undefined {
  if (Object.hasOwn(properties, key)) return properties[key];
  const lower = key.toLowerCase();
  const actual = Object.keys(properties).find((name) => name.toLowerCase() === lower);
  return actual === undefined ? undefined : properties[actual];
}

/** An LDAP-style filter over properties (Core 3.2.7). */
export class Filter {
  readonly root: FilterNode;

  /** Throws InvalidSyntaxException. */
  constructor(text: string) {
    this.root = parseFilter(text);
    Object.freeze(this);
  }

  static parse(text: string): Filter {
    return new Filter(text);
  }

  /** Makes any text safe to place in a filter as a value. */
  static escape(value: string): string {
    return escapeFilterValue(value);
  }

  /** Keys are compared without regard to case, as for service properties. */
  matches(properties: Properties): boolean {
    return matchNode(this.root, (key) => getIgnoringCase(properties, key));
  }

  /** Keys must match exactly, as for the attributes of a capability. */
  matchCase(properties: Properties): boolean {
    return matchNode(this.root, (key) => (Object.hasOwn(properties, key) ? properties[key] : undefined));
  }

  /** Matches the properties of a service reference. */
  match(reference: { getProperty(key: string): unknown }): boolean {
    return matchNode(this.root, (key) => reference.getProperty(key));
  }

  equals(other: unknown): boolean {
    return other instanceof Filter && other.toString() === this.toString();
  }

  toString(): string {
    return printFilter(this.root);
  }

  toJSON(): string {
    return this.toString();
  }
}
sealClass(Filter);
