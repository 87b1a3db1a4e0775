import { Role } from '../../../api';

export interface Membership {
  readonly name: string;
  readonly basic: readonly string[];
  readonly required: readonly string[];
}

/** Each implied role, with the basic member through which it is implied. The starting roles have none. */
export type Implied = ReadonlyMap<string, string | undefined>;

/**
 * Which roles imply which (Compendium 107.3). It works upwards from the user and visits each membership once,
 * so a cycle, which nothing outside it supports, is never entered.
 */
export class Implication {
  readonly #groupsOf = new Map<string, { group: Membership; required: boolean }[]>();

  constructor(groups: Iterable<Membership>) {
    for (const group of groups) {
      for (const member of group.basic) this.#link(member, group, false);
      for (const member of group.required) this.#link(member, group, true);
    }
  }

  /** Without a name, for the anonymous user. */
  of(name?: string): Implied {
    const implied = new Map<string, string | undefined>([[Role.USER_ANYONE, undefined]]);
    if (name !== undefined) implied.set(name, undefined);
    const progress = new Map<Membership, { basic?: string; required: number }>();
    // A map's iterator also visits what is added meanwhile.
    for (const member of implied.keys()) {
      for (const { group, required } of this.#groupsOf.get(member) ?? []) {
        const met = progress.get(group) ?? { required: 0 };
        progress.set(group, met);
        if (required) met.required++;
        else met.basic ??= member;
        if (met.basic !== undefined && met.required === group.required.length && !implied.has(group.name))
          implied.set(group.name, met.basic);
      }
    }
    return implied;
  }

  #link(member: string, group: Membership, required: boolean): void {
    const links = this.#groupsOf.get(member) ?? [];
    links.push({ group, required });
    this.#groupsOf.set(member, links);
  }
}
