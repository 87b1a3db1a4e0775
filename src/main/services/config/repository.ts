import { randomUUID } from 'node:crypto';
import { type ConfigurationEvent, ReadOnlyConfigurationException } from '../../../api';
import { fromTyped, toTyped, type TypedProperty } from '../../../api/config/typed';
import type { Documents, ServiceHost } from '../host';
import type { Values } from './values';

interface Facts {
  readonly location?: string;
  /** The location is that of the first target, and goes when its bundle is uninstalled. */
  readonly learned?: boolean;
  readonly readOnly?: boolean;
  readonly changeCount: number;
  /** New with each deliberate change, so that an editor can tell that it is out of date. */
  readonly revision: string;
}

/** The released format of the collection `configurations`, under the PID. */
interface Stored extends Facts {
  readonly properties: readonly TypedProperty[];
}

/** One state of a configuration. */
export interface Entry extends Facts {
  readonly pid: string;
  /** Tells it from a deleted configuration that had its PID. */
  readonly identity: symbol;
  /** Nothing before the first update, and until then it is not stored. */
  readonly values?: Values;
}

export interface Change {
  readonly pid: string;
  /** Nothing deletes it. */
  readonly next: Entry | undefined;
}

export const blank = (pid: string, location?: string): Entry => ({
  pid,
  location,
  identity: Symbol(pid),
  changeCount: 0,
  revision: '',
});

export const revised = (entry: Entry, changes: Partial<Entry>): Entry => ({
  ...entry,
  ...changes,
  revision: randomUUID(),
});

export const withValues = (entry: Entry, values: Values): Entry =>
  revised(entry, { values, changeCount: entry.changeCount + 1 });

export const withLocation = (entry: Entry, location: string | undefined): Entry =>
  revised(entry, { location, learned: undefined });

export function assertWritable({ pid, readOnly }: Entry): void {
  if (!readOnly) return;
  throw new ReadOnlyConfigurationException(`The configuration ${pid} is read-only.`, {
    remedy: 'Remove its read-only attribute first.',
  });
}

function eventsOf(before: Entry | undefined, after: Entry | undefined): ConfigurationEvent['type'][] {
  if (!after) return before ? ['CM_DELETED'] : [];
  return [
    ...(before && before.location !== after.location ? (['CM_LOCATION_CHANGED'] as const) : []),
    ...(before?.values !== after.values ? (['CM_UPDATED'] as const) : []),
  ];
}

type Observer = (pid: string, events: readonly ConfigurationEvent['type'][]) => void;

/** Every configuration, in memory and in storage. */
export class Repository {
  readonly #entries = new Map<string, Entry>();
  readonly #documents: Documents<Stored>;
  readonly #observers: Observer[] = [];

  constructor(private readonly host: ServiceHost) {
    this.#documents = host.documents('configurations');
    for (const [pid, { properties, ...facts }] of this.#documents.entries())
      this.#entries.set(pid, {
        ...blank(pid),
        ...facts,
        values: properties.map((each) => [each.key, fromTyped(each)]),
      });
  }

  get(pid: string): Entry | undefined {
    return this.#entries.get(pid);
  }

  all(): Entry[] {
    return [...this.#entries.values()];
  }

  /** Observers run as the framework, once a change is durable. */
  observe(observer: Observer): void {
    this.#observers.push(observer);
  }

  put(next: Entry): Entry {
    this.commit([{ pid: next.pid, next }]);
    return next;
  }

  /** Makes all of the changes or none. */
  commit(changes: readonly Change[]): void {
    this.host.privileged(() => {
      this.host.transaction(() => changes.forEach((change) => this.#store(change)));
      const news = changes.map(({ pid, next }) => {
        const events = eventsOf(this.get(pid), next);
        if (next) this.#entries.set(pid, next);
        else this.#entries.delete(pid);
        return { pid, events };
      });
      for (const { pid, events } of news) for (const observer of this.#observers) observer(pid, events);
    });
  }

  #store({ pid, next }: Change): void {
    if (!next) return this.#documents.delete(pid);
    const { values, location, learned, readOnly, changeCount, revision } = next;
    const properties = values?.map(([key, value]) => toTyped(key, value));
    if (properties) this.#documents.set(pid, { location, learned, readOnly, changeCount, revision, properties });
  }
}
