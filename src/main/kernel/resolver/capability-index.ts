import { Namespace } from '../../../api';
import { matches } from '../module/matching';
import type { Capability, Requirement, Revision } from '../module/revision';
import { append } from './collections';

interface Shelf {
  readonly all: Capability[];
  readonly byName: Map<string, Capability[]>;
  /** Those whose name is no string. A filter may still match them, by a number or a version. */
  readonly nameless: Capability[];
}

const NONE: readonly never[] = [];

export function hostRequirementOf(fragment: Revision): Requirement | undefined {
  return fragment.requirements.find(({ namespace }) => namespace === Namespace.HOST);
}

export function usedBy({ capabilities }: Revision): Set<string> {
  return new Set(capabilities.flatMap(({ uses }) => uses));
}

function removeFrom<T>(list: T[] | undefined, value: T): void {
  const index = list?.lastIndexOf(value) ?? -1;
  if (index >= 0) list?.splice(index, 1);
}

/** The effective capabilities of the installed revisions. One that is kept between resolves reads only what changed. */
export class CapabilityIndex {
  private revisions = new Set<Revision>();
  private readonly shelves = new Map<string, Shelf>();
  private readonly ignored: Capability[] = [];
  private readonly fragments = new Map<string | undefined, Revision[]>();
  /** Made when first asked for. */
  private users: Map<string, Revision[]> | undefined;

  /** Makes it hold exactly these revisions. */
  update(revisions: readonly Revision[]): this {
    for (const revision of revisions) if (!this.revisions.has(revision)) this.add(revision);
    if (this.revisions.size > revisions.length) {
      const current = new Set(revisions);
      for (const revision of this.revisions) if (!current.has(revision)) this.remove(revision);
      this.revisions = current;
    }
    return this;
  }

  has(revision: Revision): boolean {
    return this.revisions.has(revision);
  }

  all(namespace: string): readonly Capability[] {
    return this.shelves.get(namespace)?.all ?? NONE;
  }

  named(namespace: string, name: string): readonly Capability[] {
    return this.shelves.get(namespace)?.byName.get(name) ?? NONE;
  }

  /** `name` is the package that is looked for, where the requirement is a dynamic import. */
  matching(requirement: Requirement, name = requirement.name): Capability[] {
    const shelf = this.shelves.get(requirement.namespace);
    if (!shelf) return [];
    const pool = name === undefined || shelf.nameless.length > 0 ? shelf.all : (shelf.byName.get(name) ?? NONE);
    // A generic requirement's name is only a hint for this index: its filter decides.
    const test = pool === shelf.all && name !== undefined ? { ...requirement, name: undefined } : requirement;
    return pool.filter((capability) => matches(test, capability));
  }

  /** The capabilities that the resolver ignores, for their `effective` directive. */
  ineffective(namespace: string, name: string): readonly Capability[] {
    return this.ignored.filter((capability) => capability.namespace === namespace && capability.names.includes(name));
  }

  /** The revisions with a capability that `uses` the package. */
  usersOf(name: string): readonly Revision[] {
    if (!this.users) {
      const users = (this.users = new Map<string, Revision[]>());
      for (const revision of this.revisions) for (const used of usedBy(revision)) append(users, used, revision);
    }
    return this.users.get(name) ?? NONE;
  }

  /** The fragments that ask for a host of this name. */
  fragmentsFor(name: string): readonly Revision[] {
    return this.fragments.get(name) ?? NONE;
  }

  private add(revision: Revision): void {
    this.revisions.add(revision);
    if (this.users) for (const used of usedBy(revision)) append(this.users, used, revision);
    if (revision.isFragment) append(this.fragments, hostRequirementOf(revision)?.name, revision);
    for (const capability of revision.capabilities) {
      if (!capability.effective) {
        this.ignored.push(capability);
        continue;
      }
      const { namespace, names } = capability;
      let shelf = this.shelves.get(namespace);
      if (!shelf) this.shelves.set(namespace, (shelf = { all: [], byName: new Map(), nameless: [] }));
      shelf.all.push(capability);
      for (const name of names.length > 1 ? new Set(names) : names) append(shelf.byName, name, capability);
      if (names.length === 0 && namespace in capability.attributes) shelf.nameless.push(capability);
    }
  }

  private remove(revision: Revision): void {
    this.users = undefined;
    if (revision.isFragment) removeFrom(this.fragments.get(hostRequirementOf(revision)?.name), revision);
    for (const capability of revision.capabilities) {
      const shelf = this.shelves.get(capability.namespace);
      removeFrom(capability.effective ? shelf?.all : this.ignored, capability);
      removeFrom(shelf?.nameless, capability);
      for (const name of capability.names) {
        removeFrom(shelf?.byName.get(name), capability);
        if (shelf?.byName.get(name)?.length === 0) shelf.byName.delete(name);
      }
    }
  }
}
