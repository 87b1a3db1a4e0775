import { Namespace } from '../../../../api';
import type { Revision } from '../../module/revision';
import type { Wiring, Wirings } from '../../module/wiring';
import { Candidates, type Setting } from '../candidates';
import { append } from '../collections';
import { sharedImports } from '../encoding';
import { attachedNamesake } from '../fragments';
import type { Offer, Slot } from '../model';
import { search } from '../search';
import type { Hop, Violation } from '../uses-check';
import type { Edge, Node } from '../uses-graph';
import type { Conflict, Link } from './findings';

export interface Trial {
  readonly resolves: boolean;
  /** What stood in the way, if a conflict did. */
  readonly conflict?: Conflict;
  /** The newer version of a fragment that attached in its place. */
  readonly namesake?: Revision;
}

function linkOf(from: Node, { name, slot }: Edge, { member, capability }: Offer): Link {
  const { unit, offer } = from;
  const requirement = slot?.requirement;
  return { from: unit.revision, to: member.host.revision, name, requirement, capability, through: offer?.capability };
}

/** The part of a package, which may be split, that the other side does not see. */
function distinctSource({ sources }: Edge, other: Edge): Offer {
  return (sources.find(({ member }) => !other.origin?.providers.includes(member.host)) ?? sources[0]) as Offer;
}

function conflictOf({ unit, own, path }: Violation): Conflict {
  const other = path.map(({ from, edge }, i) =>
    linkOf(from, edge, path[i + 1]?.from.offer ?? distinctSource(edge, own)),
  );
  const [first, last] = [path[0], path.at(-1)] as [Hop, Hop];
  return {
    subject: unit.revision,
    packageName: own.name,
    own: linkOf(first.from, own, distinctSource(own, last.edge)),
    // A required bundle's step to its own export says nothing that the next step does not.
    other: other.filter(({ from, to, through }) => from !== to || through?.namespace !== Namespace.BUNDLE),
  };
}

/** A fragment and its host that import one package, with no provider in common. */
function disagreementOf(candidates: Candidates, fragment: Revision): Conflict | undefined {
  const linkOfSlot = ({ requirement, offers }: Slot): Link | undefined => {
    const offer = requirement.resolution === 'mandatory' && offers.find(({ member }) => !member.excluded);
    if (!offer) return undefined;
    const { capability, member } = offer;
    return {
      from: requirement.revision,
      to: member.host.revision,
      name: requirement.name ?? '',
      requirement,
      capability,
    };
  };
  for (const { host } of candidates.unitOf(fragment).attachments) {
    for (const pair of sharedImports(host)) {
      const own = pair.find(({ member }) => member.revision === fragment);
      const other = pair.find(({ member }) => member.revision !== fragment);
      const [a, b] = [own && linkOfSlot(own), other && linkOfSlot(other)];
      const agree = own?.offers.some(
        (x) => !x.member.excluded && other?.offers.some((y) => x.member.host === y.member.host),
      );
      if (a && b && !agree) return { subject: fragment, packageName: a.name, own: a, other: [b] };
    }
  }
  return undefined;
}

/** The fewer choices a violation rests on, the surer it is that no other wiring gets round it. */
function avoidability({ own, path }: Violation): number {
  return path.reduce((sum, { edge }) => sum + edge.because.length, own.because.length);
}

/** The wirings that remain when these revisions are refreshed, along with all that depend on them. */
function without(wirings: Wirings, roots: readonly Revision[]): Wirings {
  if (roots.length === 0) return wirings;
  const dependents = new Map<Revision, Revision[]>();
  for (const { revision, wires, fragments } of wirings.values()) {
    for (const { provider } of wires) append(dependents, provider, revision);
    for (const fragment of fragments) append(dependents, fragment, revision);
  }
  const remaining = new Map<Revision, Wiring>(wirings);
  const queue = [...roots];
  for (const revision of queue) {
    if (revision.bundleId !== 0 && remaining.delete(revision))
      dependents.get(revision)?.forEach((it) => queue.push(it));
  }
  return remaining;
}

/** Tries to resolve the target after a refresh, without losing any bundle that is resolved now. */
export function tryResolving(setting: Setting, target: Revision, refresh: readonly Revision[] = []): Trial {
  const wirings = without(setting.wirings, refresh);
  const { index } = setting.catalog;
  const kept =
    refresh.length === 0 ? [] : [...setting.wirings.keys()].filter((it) => !wirings.has(it) && index.has(it));
  const candidates = new Candidates({ ...setting, wirings });
  const wanted = [...kept, target].map((revision) => candidates.include(revision));
  const unit = candidates.unitOf(target);
  const hosts = new Set([unit, ...unit.attachments.map(({ host }) => host)]);
  let best: { violation: Violation; score: number } | undefined;
  const resolved = search(candidates.complete(), wanted, (violation) => {
    const own = hosts.has(violation.unit);
    // A bundle that is resolved now most likely has a way round its own conflicts.
    const score = avoidability(violation) + (own ? 0 : setting.wirings.has(violation.unit.revision) ? 1000 : 0.5);
    if (!best || score < best.score) best = { violation, score };
  });
  if (wanted.every(({ revision }) => resolved.has(revision))) return { resolves: true };
  const disagreement = target.isFragment ? disagreementOf(candidates, target) : undefined;
  const conflict = disagreement ?? (best && conflictOf(best.violation));
  const namesakes = [...hosts]
    .flatMap(({ revision }) => resolved.get(revision) ?? [])
    .map((it) => attachedNamesake(target, it));
  return { resolves: false, conflict, namesake: namesakes.find((it) => it && it !== target) };
}
