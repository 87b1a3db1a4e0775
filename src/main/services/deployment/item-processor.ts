// What the built-in resource processors share: a resource declares items, and the package owns those it has made.
import { type DeploymentSession, type ResourceProcessor, ResourceProcessorException } from '../../../api';

/** A kind of item, which is stored as a document of one collection. */
export interface ItemKind {
  /** Such as `wire`. */
  readonly noun: string;
  readonly collection: string;
  /** A digest that changes with each edit. Nothing if there is no such item. */
  stateOf(key: string): string | undefined;
  /** Whether an admin has protected it. The package then lets go of it instead of removing it. */
  isLocked?(key: string): boolean;
  remove(key: string): Promise<unknown>;
}

export interface Item {
  readonly kind: ItemKind;
  readonly key: string;
  /** A digest of what the resource says of it. */
  readonly declared: string;
  /** Whether the stored one cannot be changed into this, and has to go first. */
  displaces?(): boolean;
  /** Throws what `apply` would. */
  rehearse?(): Promise<unknown>;
  apply(): Promise<unknown>;
}

export interface ItemFormat {
  readonly kinds: readonly ItemKind[];
  /** Throws if the file is wrong. */
  read(path: string, bytes: Uint8Array): Item[];
}

export interface Claim {
  readonly collection: string;
  readonly key: string;
  readonly package: string;
  readonly resource: string;
  readonly declared: string | null;
  readonly applied: string | null;
}

export interface Owners {
  get(collection: string, key: string): Claim | undefined;
  of(packageName: string): Claim[];
  put(claims: readonly Claim[]): void;
  release(claim: Claim): void;
}

export interface ItemChange {
  readonly noun: string;
  readonly key: string;
  readonly resource: string;
  readonly change: 'added' | 'updated' | 'kept' | 'removed';
  /** An operator has changed it since it was deployed. */
  readonly edited: boolean;
}

type Wanted = Item & { readonly resource: string };

const identity = (collection: string, key: string): string => `${collection} ${key}`;

/** What one session is to do to the items of one package. Making it again after a crash comes to the same. */
export class ItemChanges {
  readonly #wanted = new Map<string, Wanted>();
  readonly #replaced = new Set<string>();
  #dropsAll = false;

  constructor(
    private readonly format: ItemFormat,
    private readonly owners: Owners,
    private readonly packageName: string,
  ) {}

  async process(resource: string, bytes: Uint8Array): Promise<void> {
    this.drop(resource);
    for (const item of this.format.read(resource, bytes)) {
      const id = identity(item.kind.collection, item.key);
      const twin = this.#wanted.get(id);
      if (twin) throw clash(item, `is in both ${twin.resource} and ${resource}`, 'Keep one of the two.');
      this.#wanted.set(id, { ...item, resource });
      if (!this.#isApplied(item)) await item.rehearse?.();
    }
  }

  drop(resource?: string): void {
    if (resource === undefined) this.#dropsAll = true;
    else this.#replaced.add(resource);
  }

  /** The items that are someone else's. */
  clashes(): ResourceProcessorException[] {
    return [...this.#wanted.values()].flatMap((item) => this.#clashOf(item) ?? []);
  }

  list(): ItemChange[] {
    const wanted = [...this.#wanted.values()].map((item): ItemChange => {
      const { kind, key, resource } = item;
      const claim = this.#claimOf(item);
      const change = this.#isApplied(item) ? 'kept' : claim ? 'updated' : 'added';
      return { noun: kind.noun, key, resource, change, edited: claim !== undefined && isEdited(kind, claim) };
    });
    const removed = this.#unwanted().map(([kind, claim]): ItemChange => {
      const { key, resource } = claim;
      return {
        noun: kind.noun,
        key,
        resource,
        change: kind.isLocked?.(key) ? 'kept' : 'removed',
        edited: isEdited(kind, claim),
      };
    });
    return [...wanted, ...removed];
  }

  /** Each item is claimed before it is made, so that no crash leaves one that seems to be the operator's. */
  async commit(): Promise<void> {
    for (const [kind, claim] of this.#unwanted()) {
      if (kind.stateOf(claim.key) === undefined || kind.isLocked?.(claim.key)) this.owners.release(claim);
      else await kind.remove(claim.key);
    }
    const [taken] = this.clashes();
    const ours = [...this.#wanted.values()].filter((item) => !this.#clashOf(item));
    const due = ours.filter((item) => !this.#isApplied(item));
    for (const item of due) if (item.displaces?.()) await item.kind.remove(item.key);
    this.owners.put(ours.map((item) => this.#claim(item, due.includes(item) ? undefined : this.#claimOf(item))));
    for (const item of due) await item.apply();
    this.owners.put(
      due.map((item) => this.#claim(item, { declared: item.declared, applied: item.kind.stateOf(item.key) ?? null })),
    );
    if (taken) throw taken;
  }

  #claim({ kind, key, resource }: Wanted, digests?: Pick<Claim, 'declared' | 'applied'>): Claim {
    const { declared = null, applied = null } = digests ?? {};
    return { collection: kind.collection, key, package: this.packageName, resource, declared, applied };
  }

  #claimOf({ kind, key }: Item): Claim | undefined {
    const claim = this.owners.get(kind.collection, key);
    return claim?.package === this.packageName ? claim : undefined;
  }

  /** What the package has not changed is left alone, and so an operator's edit of it lasts. */
  #isApplied(item: Item): boolean {
    return this.#claimOf(item)?.declared === item.declared;
  }

  #isReplaced({ resource }: Claim): boolean {
    return this.#dropsAll || this.#replaced.has(resource);
  }

  #clashOf(item: Wanted): ResourceProcessorException | undefined {
    const claim = this.owners.get(item.kind.collection, item.key);
    if (!claim) {
      const exists = item.kind.stateOf(item.key) !== undefined;
      return exists ? clash(item, 'exists already, and was made by hand', 'Delete it, or rename one.') : undefined;
    }
    if (claim.package !== this.packageName)
      return clash(item, `belongs to the package ${claim.package}`, 'Uninstall that package, or rename one.');
    if (this.#isReplaced(claim)) return undefined;
    return clash(item, `is in both ${claim.resource} and ${item.resource}`, 'Keep one of the two.');
  }

  #unwanted(): [ItemKind, Claim][] {
    return this.owners.of(this.packageName).flatMap((claim): [ItemKind, Claim][] => {
      const kind = this.format.kinds.find(({ collection }) => collection === claim.collection);
      const goes = this.#isReplaced(claim) && !this.#wanted.has(identity(claim.collection, claim.key));
      return kind && goes ? [[kind, claim]] : [];
    });
  }
}

export const isEdited = (kind: ItemKind, { key, applied }: Claim): boolean =>
  applied !== null && applied !== kind.stateOf(key);

function clash({ kind, key }: Item, problem: string, remedy: string): ResourceProcessorException {
  const code = ResourceProcessorException.CODE_RESOURCE_SHARING_VIOLATION;
  return new ResourceProcessorException(code, `The ${kind.noun} "${key}" ${problem}.`, { remedy });
}

export function itemProcessor(format: ItemFormat, owners: Owners): ResourceProcessor {
  let changes: ItemChanges | undefined;
  return {
    begin(session: DeploymentSession) {
      const name = session.getSourceDeploymentPackage().getName() || session.getTargetDeploymentPackage().getName();
      changes = new ItemChanges(format, owners, name);
    },
    process: (path, bytes) => changes?.process(path, bytes),
    dropped: (path) => changes?.drop(path),
    dropAllResources: () => changes?.drop(),
    prepare() {
      const [first] = changes?.clashes() ?? [];
      if (first) throw first;
    },
    commit: () => changes?.commit().finally(() => (changes = undefined)),
    rollback: () => (changes = undefined),
  };
}
