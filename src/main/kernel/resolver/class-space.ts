import { Namespace } from '../../../api';
import type { Candidates } from './candidates';
import { append } from './collections';
import { membersOf, type Offer, packageOf, type Slot, type Unit } from './model';
import { type Literal, not, type Solver, TRUE } from './solver';

/** What a host could have, with every fragment that could attach. */
export interface Tables {
  readonly imports: Map<string, Slot[]>;
  readonly exports: Map<string, Offer[]>;
  readonly requires: Slot[];
  readonly generics: Slot[];
}

/** The exports through which a bundle sees a package. */
export interface View {
  readonly name: string;
  readonly sources: readonly Offer[];
  /** The view is the same in every model in which these hold and its bundle is resolved. */
  readonly because: readonly Literal[];
  /** The import that gives it, if one does. */
  readonly slot?: Slot;
}

const NONE: readonly never[] = [];

export const reexports = ({ requirement }: Slot): boolean => requirement.directives.visibility === 'reexport';

/**
 * Reads the solver's model as `packageSources` reads wirings, and notes in `because` each literal that it relied on.
 */
export class ClassSpace {
  private readonly tables = new Map<Unit, Tables>();

  constructor(
    private readonly candidates: Candidates,
    private readonly solver: Solver,
  ) {}

  tablesOf(unit: Unit): Tables {
    let tables = this.tables.get(unit);
    if (!tables) this.tables.set(unit, (tables = this.buildTables(unit)));
    return tables;
  }

  /** The offer that a slot of single cardinality is wired to. */
  wireOf(slot: Slot, because: Literal[]): Offer | undefined {
    if (!this.isPresent(slot, because)) return undefined;
    const { literals, offers, member } = slot;
    for (let i = 0; i < literals.length; i++) {
      const literal = literals[i] as Literal;
      if (!this.solver.holds(literal)) continue;
      if (literal !== member.literal) because.push(literal);
      return offers[i];
    }
    return undefined;
  }

  isPresent({ member }: Slot | Offer, because: Literal[]): boolean {
    if (member === member.host) return true;
    const attached = this.solver.holds(member.literal);
    because.push(attached ? member.literal : not(member.literal));
    return attached;
  }

  viewOf(unit: Unit, name: string): View {
    const because: Literal[] = [];
    const imported = this.importOf(unit, name, because);
    if (imported && imported.offer.member.host !== unit) {
      const sources = this.partsOf(imported.offer.member.host, name, because);
      return { name, sources, because, slot: imported.slot };
    }
    return { name, sources: this.partsOf(unit, name, because), because };
  }

  /** What a bundle gives of a package that it declares to those that require it. */
  offeredBy(unit: Unit, name: string): View {
    const because: Literal[] = [];
    if (this.exportsOf(unit, name, because).length === 0) return { name, sources: NONE, because };
    const view = this.viewOf(unit, name);
    return because.length === 0 ? view : { ...view, because: [...because, ...view.because] };
  }

  private importOf(unit: Unit, name: string, because: Literal[]): { slot: Slot; offer: Offer } | undefined {
    for (const slot of this.tablesOf(unit).imports.get(name) ?? NONE) {
      const offer = this.wireOf(slot, because);
      if (offer) return { slot, offer };
    }
    return undefined;
  }

  private exportsOf(unit: Unit, name: string, because: Literal[]): readonly Offer[] {
    const offers = this.tablesOf(unit).exports.get(name) ?? NONE;
    return unit.attachments.length === 0 ? offers : offers.filter((offer) => this.isPresent(offer, because));
  }

  /** The parts of a package that `start` does not import: its own, and those that Require-Bundle adds (Core 3.13.1). */
  private partsOf(start: Unit, name: string, because: Literal[]): readonly Offer[] {
    if (this.tablesOf(start).requires.length === 0) return this.exportsOf(start, name, because);
    const parts: Offer[] = [];
    const reached = new Set([start]);
    for (const unit of reached) {
      const own = this.exportsOf(unit, name, because);
      const substitute = own.length > 0 && unit !== start ? this.importOf(unit, name, because)?.offer : undefined;
      if (substitute && substitute.member.host !== unit) {
        reached.add(substitute.member.host);
        continue;
      }
      parts.push(...own);
      if (own.length > 0 && !this.candidates.setting.catalog.isContested(name)) break;
      for (const slot of this.tablesOf(unit).requires) {
        const offer = unit === start || own.length > 0 || reexports(slot) ? this.wireOf(slot, because) : undefined;
        if (offer) reached.add(offer.member.host);
      }
    }
    return parts;
  }

  private buildTables(unit: Unit): Tables {
    const tables: Tables = { imports: new Map(), exports: new Map(), requires: [], generics: [] };
    const members = membersOf(unit);
    for (const slots of [this.settledSlots(unit), ...members.map((member) => member.slots)]) {
      for (const slot of slots) {
        const offer = slot.offers[0];
        const { namespace } = slot.requirement;
        if (!offer || namespace === Namespace.HOST) continue;
        if (namespace === Namespace.PACKAGE) append(tables.imports, packageOf(offer), slot);
        else (namespace === Namespace.BUNDLE ? tables.requires : tables.generics).push(slot);
      }
    }
    for (const member of members) {
      for (const revision of member === unit ? [unit.revision, ...(unit.wiring?.fragments ?? [])] : [member.revision]) {
        for (const capability of revision.capabilities) {
          if (capability.namespace !== Namespace.PACKAGE) continue;
          append(tables.exports, capability.names[0], this.candidates.offerOf(member, capability));
        }
      }
    }
    return tables;
  }

  /** The wires of a resolved bundle, as slots that leave no choice. */
  private settledSlots(member: Unit): Slot[] {
    return (member.wiring?.wires ?? []).map(({ requirement, capability, provider }) => ({
      requirement,
      member,
      offers: [this.candidates.offerOf(this.candidates.unitOf(provider), capability)],
      literals: [TRUE],
    }));
  }
}
