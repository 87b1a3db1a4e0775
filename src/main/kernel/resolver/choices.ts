import { Namespace } from '../../../api';
import type { Revision } from '../module/revision';
import type { Candidates } from './candidates';
import { Attachment, type Member, type Offer, type Slot, type Unit } from './model';
import { byPreference, newestFirst } from './preference';
import { type Agenda, type Choice, TRUE } from './solver';

const newest = (a: { revision: Revision }, b: { revision: Revision }): number => newestFirst(a.revision, b.revision);

/** The other versions of a fragment that compete with it for a host. */
function namesakesOf({ revision, attachments }: Unit): Unit[] {
  if (!revision.isFragment || revision.symbolicName === undefined) return [];
  return attachments
    .flatMap(({ host }) => host.attachments.map(({ fragment }) => fragment))
    .filter((other) => other.revision !== revision && other.revision.symbolicName === revision.symbolicName);
}

/** With nothing in particular wanted, the newest of rivals wins, and no fragment displaces a bundle. */
export function defaultOrder(candidates: Candidates, units: readonly Unit[]): Unit[] {
  const singletons = units.filter(({ revision }) => candidates.setting.catalog.rivalsOf(revision).length > 0);
  const fragments = units.filter(({ revision }) => revision.isFragment);
  const versioned = fragments.filter((fragment) => namesakesOf(fragment).length > 0).sort(newest);
  return [
    ...new Set([
      ...singletons.filter(({ revision }) => !revision.isFragment).sort(newest),
      ...versioned.flatMap(({ attachments }) => attachments.flatMap(({ host }) => (host.wiring ? [] : [host]))),
      ...versioned,
      ...singletons.sort(newest),
      ...units.filter(({ revision }) => !revision.isFragment),
      ...fragments,
    ]),
  ];
}

const wish = ({ literal }: Member): Choice => ({ guard: TRUE, options: [literal] });

/** A newer version of a fragment takes all its hosts before an older one gets any. */
function wishesFor(unit: Unit): Choice[] {
  const namesakes = namesakesOf(unit);
  if (namesakes.length === 0) return [wish(unit)];
  const newer = namesakes.filter((other) => newest(other, unit) < 0).sort(newest);
  return [...newer, unit].flatMap((fragment) => [fragment, ...fragment.attachments]).map(wish);
}

function choicesOf({ requirement, member, literals }: Slot): Choice[] {
  const guard = member.literal;
  if (requirement.multiple && requirement.namespace !== Namespace.HOST) {
    return literals.map((literal) => ({ guard, options: [literal] }));
  }
  return [{ guard, options: literals }];
}

/** The exporters of a package, the best first, decide whether to substitute it before its importers choose. */
export function agendaOf(
  candidates: Candidates,
  wanted: readonly Unit[],
  substitutable: ReadonlyMap<Slot, Offer>,
): Agenda {
  const attachments = candidates.members.filter((member) => member instanceof Attachment).sort(newest);
  const resolved = [...candidates.units.values()].filter(({ wiring, revision }) => wiring && !revision.isFragment);
  const slots = new Set([...substitutable].sort(([, a], [, b]) => byPreference(a, b)).map(([slot]) => slot));
  for (const member of [...resolved, ...candidates.members]) {
    for (const slot of member.slots) if (slot.literals.length > 1 || slot.requirement.multiple) slots.add(slot);
  }
  return {
    members: [
      ...wanted.flatMap(wishesFor),
      ...wanted.flatMap(({ revision, attachments }) => (revision.isFragment ? attachments.map(wish) : [])),
      ...attachments.map(({ host, literal }) => ({ guard: host.literal, options: [literal] })),
    ],
    wires: [...slots].flatMap(choicesOf),
  };
}
