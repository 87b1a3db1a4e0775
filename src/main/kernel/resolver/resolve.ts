import { Namespace } from '../../../api';
import { nameFits } from '../module/matching';
import { packageSources } from '../module/package-space';
import type { Capability, Requirement, Revision } from '../module/revision';
import type { Wiring } from '../module/wiring';
import { Candidates, type Setting } from './candidates';
import { Catalog } from './catalog';
import { defaultOrder } from './choices';
import { attempt, Deadline, Interrupted } from './deadline';
import { interruptionMessage } from './explain/phrases';
import type { Problem, Resolution } from './problem';
import { search } from './search';
import type { Violation } from './uses-check';

export function settingOf(problem: Problem): Setting {
  return { catalog: new Catalog(problem), wirings: problem.wirings, deadline: new Deadline(problem.budget) };
}

function withinBudget(problem: Problem, work: (setting: Setting) => Map<Revision, Wiring>): Resolution {
  const setting = settingOf(problem);
  const result = attempt(() => work(setting));
  if (!(result instanceof Interrupted)) return { outcome: 'done', wirings: result };
  return { outcome: result.outcome, message: interruptionMessage(result.outcome, setting.deadline.timeMs) };
}

/** Resolves the revisions in the given order of priority, or in the default one. */
export function resolveRevisions(
  setting: Setting,
  revisions: readonly Revision[],
  order: 'given' | 'default',
  onViolation?: (violation: Violation) => void,
): Map<Revision, Wiring> {
  const candidates = new Candidates(setting);
  const units = revisions
    .filter((revision) => !setting.wirings.has(revision) && setting.catalog.index.has(revision))
    .map((revision) => candidates.include(revision));
  candidates.complete();
  return search(candidates, order === 'given' ? units : defaultOrder(candidates, units), onViolation);
}

export function resolveWanted(setting: Setting, { wanted, revisions }: Problem): Map<Revision, Wiring> {
  return resolveRevisions(setting, wanted ?? revisions, wanted ? 'given' : 'default');
}

/** Resolves a maximal set of the wanted revisions, with whatever they need. */
export function resolve(problem: Problem): Resolution {
  return withinBudget(problem, (setting) => resolveWanted(setting, problem));
}

/** The clauses that may fetch a package. None may if the bundle sees it already (Core 3.9.4). */
function dynamicClauses({ wirings }: Problem, requirer: Revision, name: string): Requirement[] {
  const wiring = wirings.get(requirer);
  if (!wiring || requirer.isFragment || name.startsWith('java.')) return [];
  const clauses = [requirer, ...wiring.fragments]
    .flatMap(({ requirements }) => requirements)
    .filter((it) => it.resolution === 'dynamic' && it.namespace === Namespace.PACKAGE && nameFits(it.name ?? '', name));
  return clauses.length > 0 && packageSources(wirings, requirer, name).sources.length === 0 ? clauses : [];
}

/** Wires a resolved host to a package by its DynamicImport-Package. There are no wirings if that cannot be done. */
export function resolveDynamic(problem: Problem, requirer: Revision, packageName: string): Resolution {
  const clauses = dynamicClauses(problem, requirer, packageName);
  const [first] = clauses;
  if (!first) return { outcome: 'done', wirings: new Map() };
  return withinBudget(problem, (setting) => {
    const candidates = new Candidates(setting);
    const allowed = (clause: Requirement): readonly Capability[] =>
      setting.catalog.matchesOf(clause, packageName).allowed;
    const unit = candidates.include(requirer);
    const offers = new Set(clauses.flatMap((clause) => candidates.offersOf(allowed(clause))));
    const foreign = [...offers].filter(({ member }) => member.host !== unit);
    const slot = candidates.addSlot(unit, first, foreign);
    slot.clauseOf = (capability) => clauses.find((clause) => allowed(clause).includes(capability));
    const wirings = search(candidates.complete(), []);
    const wired = wirings.get(requirer)?.wires.length ?? 0;
    return wired > (unit.wiring?.wires.length ?? 0) ? wirings : new Map();
  });
}
