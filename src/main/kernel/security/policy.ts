import { randomUUID } from 'node:crypto';
import { ConditionalPermissionInfo, IllegalStateException, PermissionInfo } from '../../../api';
import type { Kernel } from '../kernel';
import type { BundleRecord } from '../lifecycle/record';
import { grantedTo, type PersonalGrant, stillPersonal, withoutGrantsTo } from './personal-grants';

/** All that the two admin services hold. */
export interface PolicyState {
  /** Counts the changes of `rows`. It is 0 until they are first set. */
  readonly version: number;
  readonly rows: readonly ConditionalPermissionInfo[];
  readonly locations: ReadonlyMap<string, readonly PermissionInfo[]>;
  readonly defaults: readonly PermissionInfo[] | undefined;
  readonly personal: readonly PersonalGrant[];
}

interface StoredPolicy {
  version: number;
  rows: string[];
  locations: [string, string[]][];
  defaults?: string[];
  personal?: readonly PersonalGrant[];
}

interface PolicyListener {
  /** The rows, an entry or the defaults were set. */
  edited(words: string): void;
  revoked(record: BundleRecord, permissions: readonly PermissionInfo[]): void;
}

const EMPTY: PolicyState = { version: 0, rows: [], locations: new Map(), defaults: undefined, personal: [] };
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
  #listener: PolicyListener | undefined;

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
          personal: stored.personal ?? [],
        };
  }

  /** With `imported`, every row is the operator's, and none goes with a bundle. */
  setRows(rows: readonly ConditionalPermissionInfo[], imported = false): void {
    const personal = this.#state.personal.filter((grant) => !(imported && 'row' in grant));
    this.set({ ...this.#state, rows: named(rows), personal });
    this.#listener?.edited(`Change the policy, which now has ${rows.length} row${rows.length === 1 ? '' : 's'}`);
  }

  /** Leaves nothing but these rows. */
  reset(rows: readonly ConditionalPermissionInfo[]): void {
    this.set({ ...EMPTY, rows: named(rows) });
  }

  setLocation(location: string, permissions: readonly PermissionInfo[] | undefined): void {
    const locations = new Map(this.#state.locations);
    if (permissions) locations.set(location, permissions);
    else locations.delete(location);
    // Somebody has chosen what else the entry holds, so that stays.
    const personal = this.#state.personal.map((grant) =>
      'whole' in grant && grant.location === location ? { ...grant, whole: false } : grant,
    );
    this.set({ ...this.#state, locations, personal });
    this.#listener?.edited(`${permissions ? 'Set' : 'Remove'} Permission Admin's entry for ${location}`);
  }

  setDefaults(defaults: readonly PermissionInfo[] | undefined): void {
    this.set({ ...this.#state, defaults });
    this.#listener?.edited(`${defaults ? 'Set' : 'Remove'} Permission Admin's defaults`);
  }

  set(state: PolicyState): void {
    if (state === this.#state) return;
    const { rows, locations, defaults } = state;
    const version = this.#state.version + Number(rows !== this.#state.rows);
    const personal = stillPersonal(state);
    this.kernel.store.documents<StoredPolicy>('policy').set('state', {
      version,
      rows: rows.map(String),
      locations: [...locations].map(([location, permissions]) => [location, permissions.map(String)]),
      defaults: defaults?.map(String),
      personal,
    });
    this.#adopt({ ...state, version, personal });
  }

  /** A transaction of the store that may change the policy too. If it fails, so does that change. */
  transaction<T>(work: () => T): T {
    const before = this.#state;
    try {
      return this.kernel.store.transaction(work);
    } catch (error) {
      if (this.#state !== before) this.#adopt(before);
      throw error;
    }
  }

  /** Removes what was granted to a bundle, in the transaction that removes it. Returns what tells of it afterwards. */
  revoke(record: BundleRecord): () => void {
    const permissions = grantedTo(this.#state, record.id);
    if (permissions.length === 0) return () => undefined;
    this.set(withoutGrantsTo(this.#state, record.id));
    return () => this.#listener?.revoked(record, permissions);
  }

  listen(listener: PolicyListener): void {
    this.#listener = listener;
  }

  #adopt(state: PolicyState): void {
    this.#state = state;
    this.kernel.security.changed();
  }
}
