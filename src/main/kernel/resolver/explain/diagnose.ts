import { labelOf, type Revision } from '../../module/revision';
import type { Wirings } from '../../module/wiring';
import { Candidates, type Setting } from '../candidates';
import { obtain } from '../collections';
import { attempt, Deadline, Interrupted } from '../deadline';
import type { Diagnosis, RootCause, Unresolved } from '../diagnosis';
import { Unit } from '../model';
import type { Problem } from '../problem';
import { resolveRevisions, resolveWanted, settingOf } from '../resolve';
import { blame, type Trail } from './blame';
import { groupFindings } from './causes';
import { plainFindings, withGivenUp, withSearchedFindings } from './examine';
import type { Cause } from './findings';
import type { Label } from './phrases';
import { describeCause, describePath, describeReason } from './wording';

const DEFAULT_EXPLAIN_MS = 2000;
/** A bundle at the top of a large product can be blocked by hundreds. `blocks` still counts it for each. */
const MOST_CAUSES_A_BUNDLE = 25;
const MOST_PATHS = 20_000;

const ascending = (ids: Iterable<number>): number[] => [...new Set(ids)].sort((a, b) => a - b);

/** This takes no search, so it is done however little time there is. */
function survey(setting: Setting, revisions: readonly Revision[]): Candidates {
  const candidates = new Candidates({ ...setting, ignoreLateness: true, deadline: new Deadline({ timeMs: Infinity }) });
  for (const revision of revisions) {
    if (!setting.wirings.has(revision) && setting.catalog.index.has(revision)) candidates.include(revision);
  }
  return candidates.complete();
}

/** The setting once all has resolved that can, so that whatever is left cannot. */
function afterResolving(setting: Setting, problem: Problem): Setting {
  const first = { ...setting, wirings: new Map([...setting.wirings, ...resolveWanted(setting, problem)]) };
  if (!problem.wanted) return first;
  const providers = survey(first, problem.wanted).members.map(({ revision }) => revision);
  return { ...first, wirings: new Map([...first.wirings, ...resolveRevisions(first, providers, 'default')]) };
}

function rank(trails: ReadonlyMap<Revision, readonly Trail[]>, wirings: Wirings, label: Label): Map<Cause, RootCause> {
  const blocked = new Map<Cause, number[]>();
  for (const [{ bundleId }, list] of trails)
    for (const { cause } of list) obtain(blocked, cause, () => []).push(bundleId);
  const described = [...blocked].map(([cause, ids]): [Cause, RootCause] => {
    const direct = ascending(
      cause.findings.flatMap(({ member: { revision } }) => (wirings.has(revision) ? [] : revision.bundleId)),
    );
    return [cause, { id: cause.id, ...describeCause(cause, label), direct, blocks: ascending([...ids, ...direct]) }];
  });
  return new Map(
    described.sort(
      ([, a], [, b]) =>
        b.blocks.length - a.blocks.length || b.direct.length - a.direct.length || (a.id < b.id ? -1 : 1),
    ),
  );
}

/** Explains the revisions that are not resolved and cannot be. */
export function diagnose(problem: Problem, label: Label = labelOf): Diagnosis {
  const start = settingOf(problem);
  const settled = attempt(() => afterResolving(start, problem));
  const targets = problem.wanted ?? problem.revisions;
  const candidates = survey(settled instanceof Interrupted ? start : settled, targets);
  const plain = plainFindings(candidates);
  const deadline = new Deadline({
    timeMs: problem.budget?.explainMs ?? DEFAULT_EXPLAIN_MS,
    isCancelled: () => problem.budget?.isCancelled?.() ?? false,
  });
  const findings =
    settled instanceof Interrupted
      ? withGivenUp(candidates, plain, settled)
      : withSearchedFindings(candidates, plain, deadline);
  const listed = new Set(targets);
  const trails = new Map<Revision, Trail[]>();
  for (const [member, list] of blame(groupFindings(findings, start.catalog.index))) {
    if (member instanceof Unit && listed.has(member.revision)) trails.set(member.revision, list);
  }
  const rootCauses = rank(trails, candidates.setting.wirings, label);
  const places = new Map([...rootCauses.keys()].map((cause, place) => [cause, place]));
  // A bundle's own faults come first, then those that block the most.
  const weight = ({ cause, length }: Trail): number => (places.get(cause) ?? 0) + (length > 0 ? places.size : 0);
  const most = Math.min(MOST_CAUSES_A_BUNDLE, Math.ceil(MOST_PATHS / trails.size));
  const unresolved = [...trails].map(([revision, list]): Unresolved => {
    const told = list.toSorted((a, b) => weight(a) - weight(b)).slice(0, most);
    return {
      bundleId: revision.bundleId,
      reason: describeReason(told[0] as Trail, label),
      causes: told.map((trail) => ({ id: trail.cause.id, path: describePath(trail, label) })),
    };
  });
  return { rootCauses: [...rootCauses.values()], unresolved: unresolved.sort((a, b) => a.bundleId - b.bundleId) };
}
