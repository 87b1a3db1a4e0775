import { Filter, IllegalArgumentException, type Properties, WireConstants } from '../../../api';

type Scalar = string | number | boolean;
export type PropertyValue = Scalar | readonly Scalar[];
export type PropertyEntry = readonly [string, PropertyValue];

/** A wire as it is stored. Its properties leave out the three PIDs. */
export interface WireDefinition {
  readonly pid: string;
  readonly producer: string;
  readonly consumer: string;
  readonly properties: readonly PropertyEntry[];
}

const { WIREADMIN_PID, WIREADMIN_PRODUCER_PID, WIREADMIN_CONSUMER_PID, WIREADMIN_FILTER } = WireConstants;
const ASSIGNED: readonly string[] = [WIREADMIN_PID, WIREADMIN_PRODUCER_PID, WIREADMIN_CONSUMER_PID];
const MAX_PID_LENGTH = 256;
const MAX_PROPERTIES_LENGTH = 65_536;

function refuse(message: string, remedy: string): never {
  throw new IllegalArgumentException(message, { remedy });
}

export const isPid = (pid: unknown): pid is string =>
  typeof pid === 'string' && pid.trim() !== '' && pid.length <= MAX_PID_LENGTH;

export function checkPid(pid: unknown, whose: string): string {
  return isPid(pid) ? pid : refuse(`The ${whose}'s PID is not valid.`, `Give 1 to ${MAX_PID_LENGTH} characters.`);
}

function copyValue(key: string, value: unknown): PropertyValue {
  const scalar = (part: unknown): Scalar =>
    typeof part === 'string' || typeof part === 'boolean' || (typeof part === 'number' && Number.isFinite(part))
      ? part
      : refuse(
          `The wire property ${key} cannot be stored.`,
          'Use text, a finite number, a boolean or an array of them.',
        );
  return Array.isArray(value) ? Array.from(value, scalar) : scalar(value);
}

/** Checks and copies what a caller gave. */
export function checkProperties(given: Iterable<readonly [string, unknown]>): PropertyEntry[] {
  const entries = new Map<string, PropertyEntry>();
  for (const [key, value] of given) {
    const lower = key.toLowerCase();
    const twin = entries.get(lower);
    if (twin) refuse(`The wire properties ${twin[0]} and ${key} are the same, case aside.`, 'Keep one of the two.');
    if (value !== undefined) entries.set(lower, [key, ASSIGNED.includes(lower) ? '' : copyValue(key, value)]);
  }
  for (const key of ASSIGNED) entries.delete(key);
  const kept = [...entries.values()];
  if (JSON.stringify(kept).length > MAX_PROPERTIES_LENGTH)
    refuse(`The wire's properties exceed ${MAX_PROPERTIES_LENGTH} characters.`, 'Keep bulk data elsewhere.');
  filterOf(entries.get(WIREADMIN_FILTER)?.[1]);
  return kept;
}

export function entriesOf(properties: Properties | undefined): [string, unknown][] {
  const given = properties ?? {};
  if (typeof given !== 'object' || Symbol.iterator in given)
    refuse("A wire's properties must be a plain object.", "Write them like { unit: 'bar' }.");
  return Object.entries(given);
}

function filterOf(text: PropertyValue | undefined): Filter | undefined {
  if (text === undefined) return undefined;
  if (typeof text !== 'string') refuse(`${WIREADMIN_FILTER} must be text.`, 'Write it like (wirevalue.current>=5).');
  try {
    return Filter.parse(text);
  } catch (cause) {
    const { message, remedy } = cause as IllegalArgumentException;
    throw new IllegalArgumentException(message, { remedy, cause });
  }
}

/** A definition, ready for look-up. */
export class WireProperties {
  readonly all: Properties;
  readonly filter: Filter | undefined;
  readonly #byKey: ReadonlyMap<string, PropertyValue>;

  constructor(readonly definition: WireDefinition) {
    const entries: PropertyEntry[] = [
      [WIREADMIN_PID, definition.pid],
      [WIREADMIN_PRODUCER_PID, definition.producer],
      [WIREADMIN_CONSUMER_PID, definition.consumer],
      ...definition.properties,
    ];
    for (const [, value] of entries) Object.freeze(value);
    this.all = Object.freeze(Object.fromEntries(entries));
    this.#byKey = new Map(entries.map(([key, value]) => [key.toLowerCase(), value]));
    this.filter = filterOf(this.#byKey.get(WIREADMIN_FILTER));
  }

  getProperty(key: string): unknown {
    return this.#byKey.get(key.toLowerCase());
  }
}
