import { type ConfigurationProperties, type ConfigurationValue, IllegalArgumentException } from '../../../api';
import { factoryPidOf } from '../../../api/config/pids';
import { fitsLong } from '../../../api/config/typed';

/** Checked properties, without those that Configuration Admin sets. */
export type Values = readonly (readonly [key: string, value: ConfigurationValue])[];

/** Of one configuration's keys and values together, in characters. */
const MAX_SIZE = 1_000_000;
const AUTOMATIC = ['service.pid', 'service.factorypid', 'service.bundlelocation'];
/** What an element costs beside its text. */
const OVERHEAD = 8;

function refuse(message: string, remedy: string): never {
  throw new IllegalArgumentException(message, { remedy });
}

const isScalar = (value: unknown): boolean =>
  typeof value === 'bigint' ? fitsLong(value) : ['string', 'number', 'boolean'].includes(typeof value);

/** Copies and checks what a caller gives. */
export function checkValues(entries: Iterable<readonly [string, unknown]>): Values {
  const values = new Map<string, Values[number]>();
  let size = 0;
  const count = (more: number): void => {
    if ((size += more) > MAX_SIZE)
      refuse(`A configuration holds at most ${MAX_SIZE} characters.`, 'Keep large data in a file, and name it here.');
  };
  for (const [key, given] of entries) {
    const lower = key.toLowerCase();
    if (given === undefined || AUTOMATIC.includes(lower)) continue;
    if (key === '') refuse('A property has no key.', 'Give it one, or remove it.');
    const twin = values.get(lower)?.[0];
    if (twin) refuse(`The keys ${twin} and ${key} are the same, as case does not count.`, 'Keep one of the two.');
    const items: unknown[] = [];
    for (const item of Array.isArray(given) ? given : [given]) {
      count(OVERHEAD + (typeof item === 'string' ? item.length : 0));
      if (!isScalar(item) || typeof item !== typeof (items[0] ?? item))
        refuse(
          `The value of ${key} cannot be stored.`,
          'Use a string, number, 64-bit bigint or boolean, or an array of one of these.',
        );
      items.push(item);
    }
    count(key.length);
    values.set(lower, [key, (Array.isArray(given) ? items : items[0]) as ConfigurationValue]);
  }
  return [...values.values()];
}

export function valuesOf(properties: unknown): Values {
  if (typeof properties !== 'object' || properties === null || Symbol.iterator in properties)
    refuse("A configuration's properties must be a plain object.", 'Write them like { port: 8080 }.');
  return checkValues(Object.entries(properties));
}

export function sameValues(a: Values, b: Values): boolean {
  const others = new Map(b.map(([key, value]) => [key.toLowerCase(), value]));
  const same = (x: ConfigurationValue, y: ConfigurationValue | undefined): boolean =>
    typeof x === 'object' && typeof y === 'object'
      ? x.length === y.length && x.every((item, at) => Object.is(item, y[at]))
      : Object.is(x, y);
  return a.length === b.length && a.every(([key, value]) => same(value, others.get(key.toLowerCase())));
}

function actualKey(target: object, key: string | symbol): string | symbol {
  if (typeof key === 'symbol' || Object.hasOwn(target, key)) return key;
  const lower = key.toLowerCase();
  return Object.keys(target).find((name) => name.toLowerCase() === lower) ?? key;
}

const IGNORING_CASE: ProxyHandler<ConfigurationProperties> = {
  get: (target, key) => Reflect.get(target, actualKey(target, key)),
  has: (target, key) => Reflect.has(target, actualKey(target, key)),
  set: (target, key, value) => Reflect.set(target, actualKey(target, key), value),
  deleteProperty: (target, key) => Reflect.deleteProperty(target, actualKey(target, key)),
};

/** A private copy for a bundle, with the automatic properties. */
export function dictionaryOf(pid: string, values: Values): ConfigurationProperties {
  const factoryPid = factoryPidOf(pid);
  const entries = [
    ...values.map(([key, value]) => [key, typeof value === 'object' ? [...value] : value]),
    ['service.pid', pid],
    ...(factoryPid ? [['service.factoryPid', factoryPid]] : []),
  ];
  return new Proxy(Object.fromEntries(entries) as ConfigurationProperties, IGNORING_CASE);
}
