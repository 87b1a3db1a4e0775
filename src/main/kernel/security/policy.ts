import { randomUUID } from 'node:crypto';
import { ConditionalPermissionInfo, IllegalStateException, PermissionInfo } from '../../../api';
import type { Kernel } from '../kernel';

/** All that the two admin services hold. */
export interface PolicyState {
  /** Counts the changes of `rows`. It is 0 until they are first set. */
  readonly version: number;
  readonly rows: readonly ConditionalPermissionInfo[];
  readonly locations: ReadonlyMap<string, readonly PermissionInfo[]>;
  readonly defaults: readonly PermissionInfo[] | undefined;
}

interface StoredPolicy {
  version: number;
  rows: string[];
  locations: [string, string[]][];
  defaults?: string[];
}

const EMPTY: PolicyState = { version: 0, rows: [], locations: new Map(), defaults: undefined };
const parseAll = (encoded: readonly string[]): PermissionInfo[] => encoded.map((text) => PermissionInfo.parse(text));

/** Copies of the rows, each with a name of its own. */
export function named(rows: readonly ConditionalPermissionInfo[]): ConditionalPermissionInfo[] {
  const names = new Set<string>();
  return rows.map(({ decision, conditions, permissions, name = `row-${randomUUID().slice(0, 13)}` }) => {
    if (names.has(name)) {
      throw new IllegalStateException(`Two rows of the policy are named "${name}".`, {
        remedy: 'Rename one of them, or leave its name out.',
      });
    }
    names.add(name);
    return new ConditionalPermissionInfo({ decision, conditions, permissions, name });
  });
}

/** Keeps the policy. A change is stored before it takes effect. */
export class Policy {
  #state = EMPTY;

  constructor(private readonly kernel: Kernel) {}

  get state(): PolicyState {
    return this.#state;
  }

  load(): void {
    const stored = this.kernel.store.documents<StoredPolicy>('policy').get('state');
    this.#state = !stored
      ? EMPTY
      : {
          version: stored.version,
          rows: stored.rows.map((text) => ConditionalPermissionInfo.parse(text)),
          locations: new Map(stored.locations.map(([location, encoded]) => [location, parseAll(encoded)])),
          defaults: stored.defaults && parseAll(stored.defaults),
        };
  }

  setRows(rows: readonly ConditionalPermissionInfo[]): void {
    this.#save({ ...this.#state, version: this.#state.version + 1, rows: named(rows) });
  }

  /** Leaves nothing but these rows. */
  reset(rows: readonly ConditionalPermissionInfo[]): void {
    this.#save({ ...EMPTY, version: this.#state.version + 1, rows: named(rows) });
  }

  setLocation(location: string, permissions: readonly PermissionInfo[] | undefined): void {
    const locations = new Map(this.#state.locations);
    if (permissions) locations.set(location, permissions);
    else locations.delete(location);
    this.#save({ ...this.#state, locations });
  }

  setDefaults(defaults: readonly PermissionInfo[] | undefined): void {
    this.#save({ ...this.#state, defaults });
  }

  #save(state: PolicyState): void {
    const { version, rows, locations, defaults } = state;
    this.kernel.store.documents<StoredPolicy>('policy').set('state', {
      version,
      rows: rows.map(String),
      locations: [...locations].map(([location, permissions]) => [location, permissions.map(String)]),
      defaults: defaults?.map(String),
    });
    this.#state = state;
    this.kernel.security.changed();
  }
}
