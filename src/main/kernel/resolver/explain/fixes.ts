import { Namespace, Version, VersionRange } from '../../../../api';
import { isWiringNamespace, matchesVersion } from '../../module/matching';
import { genericRequirement } from '../../module/requirements';
import type { Capability, Requirement, Revision } from '../../module/revision';
import type { Setting } from '../candidates';
import { groupBy } from '../collections';
import { compareVersions } from '../preference';
import { type Trial, tryResolving } from './conflicts';
import type { Amendment, Conflict, Fix, Link } from './findings';

const MOST_AMENDMENTS = 4;
const MOST_OTHER_VERSIONS = 3;

const nextMajor = ({ major }: Version): Version | undefined =>
  major < 2 ** 31 - 1 ? new Version(major + 1) : undefined;

function widenedRange(range: VersionRange, version: Version): VersionRange {
  if (version.compareTo(range.left) <= 0) return new VersionRange('[', version, range.right, range.rightType);
  return new VersionRange(range.leftType, range.left, nextMajor(version), ')');
}

function widen(from: Requirement | undefined, capability: Capability): Amendment[] {
  if (!from || !isWiringNamespace(from.namespace) || matchesVersion(from, capability)) return [];
  const { version } = capability;
  const { semver } = from.directives;
  const npmVersion = capability.directives.semver ?? `${version.major}.${version.minor}.${version.micro}`;
  const range = from.range && !from.range.includes(version) ? widenedRange(from.range, version) : from.range;
  const directives =
    semver === undefined ? from.directives : { ...from.directives, semver: `${semver} || ^${npmVersion}` };
  return [{ change: 'widen', from, to: { ...from, range, directives } }];
}

/** An import hides a package that the bundle has itself, or has through Require-Bundle. */
function addImport({ from, name, requirement }: Link, { version }: Capability): Amendment[] {
  if (requirement || from.requirements.some((it) => it.header === 'Import-Package' && it.name === name)) return [];
  const range = new VersionRange('[', version, nextMajor(version), ')');
  return [
    { change: 'import', to: { ...genericRequirement(from, 'Import-Package', Namespace.PACKAGE, {}), name, range } },
  ];
}

function makeOptional(from: Requirement | undefined): Amendment[] {
  return from?.resolution === 'mandatory'
    ? [{ change: 'optional', from, to: { ...from, resolution: 'optional' } }]
    : [];
}

/** The changes worth trying, the least drastic and the nearest to the failing bundle first. */
function amendmentsFor({ catalog }: Setting, { own, other }: Conflict): Amendment[] {
  const last = other.at(-1) as Link;
  const otherVersions = ({ requirement, name, capability }: Link): Amendment[] =>
    catalog.index
      .named(capability.namespace, name)
      .toSorted((a, b) => compareVersions(b, a))
      .flatMap((it) => widen(requirement, it))
      .slice(0, MOST_OTHER_VERSIONS);
  return [
    ...widen(own.requirement, last.capability),
    ...addImport(own, last.capability),
    ...other.slice(0, -1).flatMap(otherVersions),
    ...widen(last.requirement, own.capability),
    ...addImport(last, own.capability),
    ...makeOptional(own.requirement),
    ...makeOptional(other[0]?.requirement),
  ].filter(({ to }) => to.revision.bundleId !== 0);
}

function tryFix(setting: Setting, target: Revision, { amendments, refresh }: Fix): Trial {
  const amended = new Map<Revision, Requirement[]>();
  for (const [revision, changes] of groupBy(amendments, ({ to }) => to.revision)) {
    const all = [...revision.requirements, ...changes.map(({ to }) => to)];
    amended.set(
      revision,
      all.filter((requirement) => !changes.some(({ from }) => from === requirement)),
    );
  }
  const updated = [...amended.keys()].filter((revision) => setting.wirings.has(revision));
  return tryResolving({ ...setting, amended }, target, [...refresh, ...updated]);
}

/** The resolved bundles whose wires lead to the conflict. */
function wiredIn({ wirings }: Setting, { own, other }: Conflict): Revision[] {
  const involved = [...other.toReversed(), own].flatMap(({ from, to }) => [from, to]);
  return [...new Set(involved)].filter((revision) => wirings.has(revision) && revision.bundleId !== 0);
}

/** The same fix with no refresh, or with that of one bundle, if that is enough. */
function withLessRefresh(setting: Setting, target: Revision, fix: Fix): Fix | undefined {
  return [[], ...fix.refresh.map((revision) => [revision])]
    .filter((refresh) => refresh.length < fix.refresh.length && refresh.length + fix.amendments.length > 0)
    .map((refresh) => ({ ...fix, refresh }))
    .find((it) => tryFix(setting, target, it).resolves);
}

interface Goal {
  readonly target: Revision;
  readonly conflict: Conflict;
  /** Refreshed in any case. */
  readonly hosts: readonly Revision[];
}

/** Where one amendment only uncovers the next conflict, this goes on from there. */
function amend(setting: Setting, goal: Goal, scope: 'target' | 'all', drastic: boolean): Fix | undefined {
  const { target, hosts } = goal;
  let { conflict } = goal;
  let base: Fix = { amendments: [], refresh: hosts };
  while (base.amendments.length < MOST_AMENDMENTS) {
    const refresh = scope === 'all' ? [...new Set([...base.refresh, ...wiredIn(setting, conflict)])] : hosts;
    let progress: [Fix, Conflict] | undefined;
    for (const amendment of amendmentsFor(setting, conflict)) {
      if ((scope === 'target' && amendment.to.revision !== target) || (amendment.change === 'optional' && !drastic))
        continue;
      const fix = { amendments: [...base.amendments, amendment], refresh };
      const trial = tryFix(setting, target, fix);
      if (trial.resolves) return fix;
      if (trial.conflict && trial.conflict.packageName !== conflict.packageName) progress ??= [fix, trial.conflict];
    }
    if (!progress) return undefined;
    [base, conflict] = progress;
  }
  return undefined;
}

/**
 * Changes after which the target did resolve, with all that is resolved now. Each is better than the one before, and
 * takes longer to find, so that there is one to tell when time runs out. Best is a refresh alone, then a change to the
 * target, then one to other bundles, and last doing without an import.
 */
export function* findFixes(setting: Setting, goal: Goal): Generator<Fix> {
  const { target, conflict, hosts } = goal;
  const mild = amend(setting, goal, 'target', false);
  const local = mild ?? amend(setting, goal, 'target', true);
  if (local) yield local;
  let fix: Fix | undefined = { amendments: [], refresh: [...new Set([...hosts, ...wiredIn(setting, conflict)])] };
  if (!tryFix(setting, target, fix).resolves) fix = mild ? undefined : amend(setting, goal, 'all', !local);
  if (!fix) return;
  yield fix;
  yield withLessRefresh(setting, target, fix) ?? fix;
}
