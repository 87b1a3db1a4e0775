import { Namespace } from '../../../api';
import type { Capability, Requirement, Revision } from '../module/revision';
import type { Wiring, Wirings } from '../module/wiring';
import { hostRequirementOf } from './capability-index';
import type { Catalog } from './catalog';
import { obtain } from './collections';
import type { Deadline } from './deadline';
import { isPayload, lateAttachmentObstacle } from './fragments';
import { Attachment, type Member, type Offer, type Slot, Unit } from './model';
import { byPreference } from './preference';

export interface Setting {
  readonly catalog: Catalog;
  readonly wirings: Wirings;
  readonly deadline: Deadline;
  /** Stands in for a revision's requirements, to try out a change to its manifest. */
  readonly amended?: ReadonlyMap<Revision, readonly Requirement[]>;
  /** Lets a fragment have any provider even if its host is resolved, to see what else stands in its way. */
  readonly ignoreLateness?: boolean;
  /** The revisions that are known to fail. */
  readonly isHopeless?: (revision: Revision) => boolean;
}

/** The part of a problem that some revisions can reach: who could provide what to whom. */
export class Candidates {
  readonly units = new Map<Revision, Unit>();
  /** Those that are not resolved yet, in the order found. */
  readonly members: Member[] = [];
  private readonly offered = new Map<Wiring, Set<Capability>>();
  private expanded = 0;

  constructor(readonly setting: Setting) {}

  /** The unit of a revision that may get new wires. `complete` then follows its requirements. */
  include(revision: Revision): Unit {
    const unit = this.unitOf(revision);
    if (unit.included) return unit;
    unit.included = true;
    if (!unit.wiring) this.members.push(unit);
    if (revision.isFragment) this.findHosts(unit);
    return unit;
  }

  unitOf(revision: Revision): Unit {
    let unit = this.units.get(revision);
    if (!unit) this.units.set(revision, (unit = new Unit(revision, this.setting.wirings.get(revision))));
    return unit;
  }

  offerOf(member: Member, capability: Capability): Offer {
    let offer = member.host.offers.get(capability);
    if (!offer) member.host.offers.set(capability, (offer = { capability, member }));
    return offer;
  }

  /** Who could provide these capabilities, most preferred first. */
  offersOf(capabilities: readonly Capability[]): Offer[] {
    const offers: Offer[] = [];
    for (const capability of capabilities) {
      const unit = this.include(capability.revision);
      if (unit.revision.isFragment && isPayload(capability)) offers.push(...this.hostedOffers(unit, capability));
      else if (!unit.wiring || this.stillOffers(unit.wiring, capability)) offers.push(this.offerOf(unit, capability));
    }
    return offers.length > 1 ? offers.sort(byPreference) : offers;
  }

  addSlot(member: Member, requirement: Requirement, offers: readonly Offer[]): Slot {
    const slot: Slot = { requirement, member, offers, literals: [] };
    member.slots.push(slot);
    if (requirement.resolution === 'mandatory') for (const offer of offers) offer.member.dependents.push(slot);
    return slot;
  }

  /** Follows every requirement of what was included, and of what that brings in. */
  complete(): this {
    for (; this.expanded < this.members.length; this.expanded++) {
      this.setting.deadline.tick();
      const member = this.members[this.expanded] as Member;
      if (!this.setting.catalog.vetoes.has(member.revision)) this.expand(member);
    }
    return this;
  }

  requirementsOf(revision: Revision): readonly Requirement[] {
    return this.setting.amended?.get(revision) ?? revision.requirements;
  }

  private expand(member: Member): void {
    const { catalog } = this.setting;
    const { revision } = member;
    // A resolved host takes a fragment only if that needs no wire to another bundle.
    const confined = member.host.wiring !== undefined && !this.setting.ignoreLateness;
    for (const requirement of this.requirementsOf(revision)) {
      if (!requirement.effective || requirement.resolution === 'dynamic') continue;
      if (requirement.namespace === Namespace.HOST) continue;
      if (revision.isFragment && isPayload(requirement) !== member instanceof Attachment) continue;
      const offers = this.offersOf(catalog.matchesOf(requirement).allowed);
      this.addSlot(member, requirement, confined ? offers.filter((it) => it.member.host === member.host) : offers);
    }
    const names = revision.capabilities.find(({ namespace }) => namespace === Namespace.HOST)?.names ?? [];
    for (const name of names) for (const fragment of catalog.index.fragmentsFor(name)) this.include(fragment);
  }

  private findHosts(fragment: Unit): void {
    const { catalog } = this.setting;
    const requirement = hostRequirementOf(fragment.revision);
    if (!requirement || catalog.vetoes.has(fragment.revision)) return;
    const offers: Offer[] = [];
    for (const capability of catalog.matchesOf(requirement).allowed) {
      const host = this.include(capability.revision);
      if (host.wiring && lateAttachmentObstacle(fragment.revision, capability, host.wiring)) continue;
      const member = new Attachment(fragment, host);
      host.attachments.push(member);
      fragment.attachments.push(member);
      this.members.push(member);
      offers.push({ capability, member });
    }
    this.addSlot(fragment, requirement, offers.sort(byPreference));
  }

  private hostedOffers(fragment: Unit, capability: Capability): Offer[] {
    const hosts = (fragment.wiring?.wires ?? [])
      .filter((wire) => wire.capability.namespace === Namespace.HOST && this.setting.catalog.index.has(wire.provider))
      .map(({ provider }) => this.unitOf(provider))
      .filter(({ wiring }) => wiring && this.stillOffers(wiring, capability));
    const attachments = fragment.attachments.filter(({ host }) => !importsPackage(host.wiring, capability));
    // One that has no host at all stands in for it, so that its importers are seen to fail because it does.
    const homeless = !fragment.wiring && fragment.attachments.length === 0 ? [fragment] : [];
    return [...hosts, ...attachments, ...homeless].map((member) => this.offerOf(member, capability));
  }

  /** A resolved bundle has withdrawn the exports that it substituted. */
  private stillOffers(wiring: Wiring, capability: Capability): boolean {
    return obtain(this.offered, wiring, () => new Set(wiring.capabilities)).has(capability);
  }
}

function importsPackage(wiring: Wiring | undefined, { namespace, names }: Capability): boolean {
  if (!wiring || namespace !== Namespace.PACKAGE) return false;
  return wiring.wires.some(({ capability }) => capability.namespace === namespace && capability.names[0] === names[0]);
}
