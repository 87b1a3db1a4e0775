import { Namespace } from '../../../api';
import type { Capability, Requirement, Revision } from '../module/revision';
import { CapabilityIndex, usedBy } from './capability-index';
import { append, groupBy } from './collections';
import type { Problem, Restrictions, Veto } from './problem';

export interface Matches {
  readonly allowed: readonly Capability[];
  readonly vetoed: ReadonlyMap<Capability, Veto>;
}

const NO_VETOES: ReadonlyMap<never, Veto> = new Map<never, Veto>();

/** What is installed, and what the restrictions say of it. It lasts for one call, and asks each question once. */
export class Catalog {
  readonly index: CapabilityIndex;
  readonly vetoes: ReadonlyMap<Revision, Veto>;
  private readonly restrictions: Restrictions;
  private readonly collisions = new Map<Revision, Revision[]>();
  private readonly matches = new Map<Requirement, Matches>();
  private readonly staleUsers = new Map<string, Revision[]>();
  private readonly staleExports = new Set<string | undefined>();

  constructor({ revisions, wirings, restrictions = {}, index = new CapabilityIndex() }: Problem) {
    this.index = index.update(revisions);
    this.restrictions = restrictions;
    this.vetoes = restrictions.vetoRevisions?.(revisions.filter((revision) => !wirings.has(revision))) ?? NO_VETOES;
    const stale = [...wirings.keys()].filter((revision) => !index.has(revision));
    for (const { namespace, names } of stale.flatMap((revision) => revision.capabilities)) {
      if (namespace === Namespace.PACKAGE) this.staleExports.add(names[0]);
    }
    for (const revision of stale) for (const name of usedBy(revision)) append(this.staleUsers, name, revision);
    const singletons = [...stale, ...revisions].filter(
      (revision) => revision.singleton && (wirings.has(revision) || !this.vetoes.has(revision)),
    );
    for (const group of groupBy(singletons, ({ symbolicName }) => symbolicName).values()) this.findCollisions(group);
  }

  /** The singletons that cannot be resolved together with this one, whichever of the two the hooks said it of. */
  rivalsOf(revision: Revision): readonly Revision[] {
    return this.collisions.get(revision) ?? [];
  }

  /** `name` is the package that is looked for, where the requirement is a dynamic import. */
  matchesOf(requirement: Requirement, name?: string): Matches {
    let found = this.matches.get(requirement);
    if (!found) {
      const all = this.index.matching(requirement, name);
      const vetoed = this.restrictions.vetoMatches?.(requirement, all) ?? NO_VETOES;
      found = { allowed: vetoed.size === 0 ? all : all.filter((capability) => !vetoed.has(capability)), vetoed };
      this.matches.set(requirement, found);
    }
    return found;
  }

  /** Whether two bundles could offer the package. No other can cause a `uses` conflict. */
  isContested(name: string): boolean {
    const exports = this.index.named(Namespace.PACKAGE, name);
    const first = exports[0]?.revision;
    return this.staleExports.has(name) || exports.some(({ revision }) => revision !== first || revision.isFragment);
  }

  /** The revisions, current or not, with a capability that `uses` the package. */
  usersOf(name: string): readonly Revision[] {
    return this.index.usersOf(name).concat(this.staleUsers.get(name) ?? []);
  }

  private findCollisions(group: readonly Revision[]): void {
    for (const singleton of group) {
      const others = group.filter((other) => other !== singleton);
      for (const other of this.restrictions.singletonCollisions?.(singleton, others) ?? others) {
        if (this.rivalsOf(singleton).includes(other)) continue;
        append(this.collisions, singleton, other);
        append(this.collisions, other, singleton);
      }
    }
  }
}
