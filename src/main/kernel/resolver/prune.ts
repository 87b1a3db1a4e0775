import type { Candidates } from './candidates';
import { type Member, type Slot, Unit } from './model';

/** Why a member falls with another: for want of a provider, or, with no slot, as its attachment. */
export interface Fall {
  readonly slot?: Slot;
  readonly after: Member;
}

/**
 * Everything that cannot be without the seeds, in the order in which it falls, and the seeds themselves.
 * Bundles that need only each other stay, so cycles resolve.
 */
export function cascade(seeds: Iterable<Member>): Map<Member, Fall | undefined> {
  const fallen = new Map<Member, Fall | undefined>();
  const lost = new Map<Slot, number>();
  for (const seed of seeds) fallen.set(seed, undefined);
  for (const after of fallen.keys()) {
    for (const attachment of after instanceof Unit ? after.attachments : []) {
      if (!fallen.has(attachment)) fallen.set(attachment, { after });
    }
    for (const slot of after.dependents) {
      if (fallen.has(slot.member) || (slot.member instanceof Unit && slot.member.wiring)) continue;
      const count = (lost.get(slot) ?? 0) + 1;
      lost.set(slot, count);
      if (count === slot.offers.length) fallen.set(slot.member, { slot, after });
    }
  }
  return fallen;
}

export function isUnmet({ requirement, offers }: Slot): boolean {
  return offers.length === 0 && requirement.resolution === 'mandatory';
}

/** Excludes what no wiring could resolve. */
export function prune({ members, setting: { catalog, wirings, isHopeless } }: Candidates): void {
  const seeds = members.filter(
    ({ revision, slots }) =>
      slots.some(isUnmet) ||
      catalog.vetoes.has(revision) ||
      isHopeless?.(revision) ||
      (!wirings.has(revision) && catalog.rivalsOf(revision).some((rival) => wirings.has(rival))),
  );
  for (const member of cascade(seeds).keys()) member.excluded = true;
}
