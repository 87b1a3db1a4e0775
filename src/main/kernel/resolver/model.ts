import type { Capability, Requirement, Revision } from '../module/revision';
import type { Wiring } from '../module/wiring';
import { FALSE, type Literal, TRUE } from './solver';

/** Something that is in a solution or not: a revision, or a fragment on one host. */
export abstract class Member {
  /** Whose wiring takes its wires and capabilities. */
  abstract readonly host: Unit;
  /** Its requirements. */
  readonly slots: Slot[] = [];
  /** The mandatory requirements that it could satisfy, once for each of its offers to them. */
  readonly dependents: Slot[] = [];
  /** Found to be in no solution, without any search. */
  excluded = false;
  literal: Literal = FALSE;

  constructor(readonly revision: Revision) {}
}

export class Unit extends Member {
  readonly host: Unit = this;
  /** The new attachments that it could be part of, as the host or as the fragment. */
  readonly attachments: Attachment[] = [];
  readonly offers = new Map<Capability, Offer>();
  /** Whether its requirements are followed. A resolved one may be met only on the way along `uses`. */
  included = false;

  constructor(
    revision: Revision,
    readonly wiring: Wiring | undefined,
  ) {
    super(revision);
    if (wiring) this.literal = TRUE;
  }
}

export class Attachment extends Member {
  constructor(
    readonly fragment: Unit,
    readonly host: Unit,
  ) {
    super(fragment.revision);
  }
}

/** A capability as one provider would offer it, if `member` is in the solution. */
export interface Offer {
  readonly capability: Capability;
  readonly member: Member;
}

/** A requirement as one requirer would have it, if `member` is in the solution. */
export interface Slot {
  readonly requirement: Requirement;
  readonly member: Member;
  /** Most preferred first. */
  readonly offers: readonly Offer[];
  /** One for each offer, then one for no wire, where that is allowed. The first that holds counts. */
  literals: readonly Literal[];
  /** A dynamic import's slot stands for all clauses that fit the package. This is the one that an offer answers. */
  clauseOf?: (capability: Capability) => Requirement | undefined;
}

/** A host with the fragments that may newly attach to it. */
export function membersOf(unit: Unit): Member[] {
  return unit.revision.isFragment ? [unit] : [unit, ...unit.attachments.filter(({ excluded }) => !excluded)];
}

export function packageOf({ capability }: Offer): string {
  return capability.names[0] as string;
}

/** The offers that a model wires a slot to. */
export function chosenOffers(slot: Slot, holds: (literal: Literal) => boolean): Offer[] {
  if (slot.requirement.multiple) return slot.offers.filter((_, i) => holds(slot.literals[i] as Literal));
  const offer = slot.offers[slot.literals.findIndex(holds)];
  return offer ? [offer] : [];
}
