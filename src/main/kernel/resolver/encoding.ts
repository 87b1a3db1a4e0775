import { Namespace } from '../../../api';
import { isWiringNamespace } from '../module/matching';
import type { Candidates } from './candidates';
import { groupBy, obtain } from './collections';
import { Attachment, type Member, membersOf, type Offer, packageOf, type Slot, type Unit } from './model';
import { FALSE, type Literal, not, type Solver, TRUE } from './solver';

/** Gives members and slots their literals, and states every rule but `uses` as clauses. */
export class Encoding {
  /** The imports that could either take or replace an export of their own bundle, each with that export. */
  readonly substitutable = new Map<Slot, Offer>();
  /** True if the host takes the package from another bundle, which withdraws its own exports of it. */
  private readonly substituted = new Map<Unit, Map<string, Literal>>();
  /** By a member's variable, what last implied it: a bundle's imports from one provider need only one clause. */
  private readonly lastImplied: Int32Array;

  constructor(
    private readonly candidates: Candidates,
    private readonly solver: Solver,
  ) {
    const members = candidates.members.filter(({ excluded }) => !excluded);
    this.lastImplied = new Int32Array(members.length + 1);
    for (const member of members) member.literal = solver.variable();
    const slots = [...new Set([...members, ...candidates.units.values()])].flatMap((member) =>
      member.excluded ? [] : member.slots,
    );
    for (const slot of slots) this.nameOptions(slot);
    for (const slot of slots) this.noteSubstitution(slot);
    for (const slot of slots) this.requireProviders(slot);
    for (const member of members) {
      if (member instanceof Attachment) this.requireBothEnds(member);
      else this.separateSingletons(member);
    }
    for (const unit of candidates.units.values()) {
      if (unit.excluded || unit.revision.isFragment || unit.attachments.length === 0) continue;
      this.separateNamesakes(unit);
      for (const [a, b] of sharedImports(unit)) this.requireAgreement(a, b);
    }
  }

  private nameOptions(slot: Slot): void {
    const { requirement, member, offers } = slot;
    const { namespace, resolution, multiple } = requirement;
    this.candidates.setting.deadline.tick();
    const live = offers.reduce((count, offer) => count + Number(!offer.member.excluded), 0);
    const forced = live === 1 && resolution === 'mandatory';
    const literals = offers.map((offer) => {
      if (offer.member.excluded) return FALSE;
      if (namespace === Namespace.HOST) return offer.member.literal;
      // Where the wire has no consequence, it is enough that the provider is there.
      if (!isWiringNamespace(namespace) && offer.capability.uses.length === 0) return offer.member.literal;
      return forced ? member.literal : this.solver.variable();
    });
    if (resolution !== 'mandatory' && !multiple && live > 0) literals.push(this.solver.variable());
    slot.literals = literals;
    if (namespace === Namespace.HOST && member.host.wiring) return;
    if (literals[0] !== member.literal && live > 0 && (resolution === 'mandatory' || !multiple)) {
      this.solver.add([not(member.literal), ...literals]);
    }
  }

  private noteSubstitution(slot: Slot): void {
    const { requirement, member, offers, literals } = slot;
    const first = offers[0];
    if (!first || requirement.namespace !== Namespace.PACKAGE) return;
    const { host } = member;
    const name = packageOf(first);
    const exports = this.candidates.setting.catalog.index.named(Namespace.PACKAGE, name);
    if (exports.length < 2 && !first.capability.revision.isFragment) return;
    const [own] = exports.flatMap((capability) => host.offers.get(capability) ?? []);
    if (!own) return;
    if (offers.includes(own)) this.substitutable.set(slot, own);
    const byName = obtain(this.substituted, host, () => new Map<string, Literal>());
    const substituted = obtain(byName, name, () => this.solver.variable());
    offers.forEach((offer, i) => {
      if (offer.member.host !== host) this.solver.add([not(literals[i] as Literal), substituted]);
    });
  }

  private requireProviders({ offers, literals }: Slot): void {
    for (let i = 0; i < offers.length; i++) {
      const offer = offers[i] as Offer;
      const wire = literals[i] as Literal;
      const { literal, host } = offer.member;
      if (wire !== literal && literal !== TRUE && this.lastImplied[literal >> 1] !== wire) {
        this.lastImplied[literal >> 1] = wire;
        this.solver.add([not(wire), literal]);
      }
      if (offer.capability.namespace !== Namespace.PACKAGE) continue;
      const substituted = this.substituted.get(host)?.get(packageOf(offer));
      if (substituted !== undefined) this.solver.add([not(wire), not(substituted)]);
    }
  }

  private requireBothEnds({ literal, host, fragment }: Attachment): void {
    this.solver.add([not(literal), host.literal]);
    this.solver.add([not(literal), fragment.literal]);
  }

  private separateSingletons({ revision, literal }: Member): void {
    for (const rival of this.candidates.setting.catalog.rivalsOf(revision)) {
      this.solver.add([not(literal), not(this.candidates.units.get(rival)?.literal ?? FALSE)]);
    }
  }

  /** A host takes one version of a fragment at the most (Core 3.14.1). */
  private separateNamesakes({ attachments }: Unit): void {
    for (const group of groupBy(attachments, (member) => member.revision.symbolicName ?? member).values()) {
      group.forEach((a, i) => group.slice(0, i).forEach((b) => this.solver.add([not(a.literal), not(b.literal)])));
    }
  }

  private requireAgreement(a: Slot, b: Slot): void {
    a.offers.forEach((x, i) =>
      b.offers.forEach((y, k) => {
        if (x.member.host === y.member.host) return;
        this.solver.add([not(a.literals[i] as Literal), not(b.literals[k] as Literal)]);
      }),
    );
  }
}

/** Pairs of imports of one package among a host and its fragments. They share a class loader, so must agree. */
export function sharedImports(host: Unit): [Slot, Slot][] {
  const imports = membersOf(host)
    .flatMap(({ slots }) => slots)
    .filter(({ requirement }) => requirement.namespace === Namespace.PACKAGE);
  return [...groupBy(imports, ({ requirement }) => requirement.name).values()].flatMap((group) =>
    group.flatMap((b, i) => group.slice(0, i).map((a): [Slot, Slot] => [a, b])),
  );
}
