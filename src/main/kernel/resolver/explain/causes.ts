import { Namespace } from '../../../../api';
import { filterTextOf } from '../../module/matching';
import { type Capability, labelOf, type Requirement } from '../../module/revision';
import type { CapabilityIndex } from '../capability-index';
import { append, groupBy } from '../collections';
import type { Cause, Finding, Unmet } from './findings';

function isAbsentCode(finding: Finding): finding is Finding<Unmet> {
  const { fault } = finding;
  if (fault.type !== 'unmet' || fault.kind !== 'absent') return false;
  const { namespace } = fault.requirement;
  return namespace === Namespace.PACKAGE || namespace === Namespace.BUNDLE || namespace === Namespace.HOST;
}

const nameOf = ({ fault }: Finding<Unmet>): string => fault.requirement.name ?? '';

/** `a.b`, `a.b.c` and so on, down to the name itself. */
function ancestorsOf(name: string): string[] {
  const ancestors: string[] = [];
  for (let dot = name.indexOf('.', name.indexOf('.') + 1); dot >= 0; dot = name.indexOf('.', dot + 1)) {
    ancestors.push(name.slice(0, dot));
  }
  return [...ancestors, name];
}

/** Joins the packages that one bundle misses together, and names each set by its first package. */
function joinByImporter(findings: readonly Finding<Unmet>[], families: Map<Finding, string>): void {
  const byName = groupBy(findings, nameOf);
  const byImporter = groupBy(findings, ({ member }) => member.revision);
  for (const head of [...byName.keys()].sort()) {
    const joined = new Set(byName.get(head)?.filter((finding) => !families.has(finding)));
    for (const finding of joined) {
      families.set(finding, head);
      const { revision } = finding.member;
      for (const list of [byName.get(nameOf(finding)), byImporter.get(revision)]) list?.forEach((it) => joined.add(it));
      byName.delete(nameOf(finding));
      byImporter.delete(revision);
    }
  }
}

/**
 * Guesses which absent packages come in one library: those named after an absent bundle, and those that are missed
 * together and share a prefix under which nothing is installed.
 */
function familiesOf(absent: readonly Finding<Unmet>[], index: CapabilityIndex): Map<Finding, string> {
  const families = new Map<Finding, string>();
  if (absent.length === 0) return families;
  const bundles = new Set(absent.filter((it) => it.fault.requirement.namespace !== Namespace.PACKAGE).map(nameOf));
  const installed = new Set(index.all(Namespace.PACKAGE).flatMap(({ names }) => ancestorsOf(names[0] ?? '')));
  const byPrefix = new Map<string, Finding<Unmet>[]>();
  for (const finding of absent) {
    const ancestors = ancestorsOf(nameOf(finding));
    const bundle = ancestors.findLast((it) => bundles.has(it));
    if (bundle) families.set(finding, bundle);
    else append(byPrefix, ancestors.find((it) => !installed.has(it)) ?? nameOf(finding), finding);
  }
  for (const findings of byPrefix.values()) joinByImporter(findings, families);
  return families;
}

/** One other version of the bundle that misses would mend all the ranges that end alike. */
function wantedRelease({ range, directives, filter }: Requirement, { revision, version }: Capability): string {
  const side = range && version.compareTo(range.left) <= 0 ? 'newer' : 'older';
  return `${labelOf(revision)}:${directives.semver ?? (range ? `${side}:${range.right ?? ''}` : filter)}`;
}

function idOf({ member, fault }: Finding): string {
  const bundle = labelOf(member.revision);
  switch (fault.type) {
    case 'unmet': {
      const { kind, requirement, nearMisses } = fault;
      const [closest] = nearMisses;
      if (closest?.why === 'version' && kind === 'wrong-version') {
        return `${kind}:${wantedRelease(requirement, closest.capability)}`;
      }
      const byName = (kind === 'absent' || kind === 'typo' || kind === 'mandatory-attribute') && requirement.name;
      const what = byName || `${filterTextOf(requirement) ?? ''}${requirement.directives.semver ?? ''}`;
      return `${kind}:${requirement.namespace}:${what}${closest?.why === 'vetoed' ? `:${closest.veto.by}` : ''}`;
    }
    case 'vetoed':
      return `${fault.veto.kind}:${fault.veto.by}`;
    case 'singleton':
    case 'superseded':
      return `${fault.type}:${labelOf(fault.rival)}`;
    case 'late':
      return `late:${labelOf(fault.host)}`;
    case 'uses':
      return `uses:${member.revision.bundleId}:${bundle}:${fault.conflict?.packageName ?? ''}`;
    case 'gave-up':
      return fault.type;
  }
}

export function groupFindings(findings: readonly Finding[], index: CapabilityIndex): Cause[] {
  const families = familiesOf(findings.filter(isAbsentCode), index);
  const groups = groupBy(findings, (it) => (families.has(it) ? `absent:${families.get(it)}` : idOf(it)));
  return [...groups].flatMap(([id, [first, ...rest]]) => (first ? [{ id, findings: [first, ...rest] as const }] : []));
}
