import { Namespace } from '../../../../api';
import { filterTextOf } from '../../module/matching';
import { labelOf } from '../../module/revision';
import { groupBy } from '../collections';
import type { Cause, Finding, Unmet } from './findings';

const SHORTEST_FAMILY = 3;

function isAbsentCode(finding: Finding): finding is Finding<Unmet> {
  const { fault } = finding;
  if (fault.type !== 'unmet' || fault.kind !== 'absent') return false;
  const { namespace } = fault.requirement;
  return namespace === Namespace.PACKAGE || namespace === Namespace.BUNDLE || namespace === Namespace.HOST;
}

const nameOf = ({ fault }: Finding<Unmet>): string => fault.requirement.name ?? '';

/** `a.b.c`, `a.b.c.d` and so on, down to the name itself. */
function ancestorsOf(name: string): string[] {
  const segments = name.split('.');
  const ancestors = segments.slice(0, -1).map((_, i) => segments.slice(0, i + 1).join('.'));
  return [...ancestors.slice(SHORTEST_FAMILY - 1), name];
}

/**
 * Names the bundle that an absent package probably belongs to: an absent bundle or package above it, or else the
 * common parent of the packages that the very same bundles miss. An absent bundle always stands for itself.
 */
function familiesOf(absent: readonly Finding<Unmet>[]): Map<Finding, string> {
  const names = new Set(absent.map(nameOf));
  const bundles = new Set(absent.filter((it) => it.fault.requirement.namespace !== Namespace.PACKAGE).map(nameOf));
  const headOf = (name: string): string => {
    const ancestors = ancestorsOf(name);
    return ancestors.findLast((it) => bundles.has(it)) ?? ancestors.find((it) => names.has(it)) ?? name;
  };
  const families = groupBy(absent, (finding) => headOf(nameOf(finding)));
  const kin = groupBy(families.keys(), (head) => {
    const missedBy = new Set(families.get(head)?.map(({ member }) => member.revision.bundleId));
    return bundles.has(head) ? head : `${ancestorsOf(head)[0]} ${[...missedBy].sort().join()}`;
  });
  return new Map(
    [...kin.values()].flatMap((heads) => {
      const first = heads.toSorted()[0] ?? '';
      return heads.flatMap((head) => families.get(head) ?? []).map((finding) => [finding, first] as const);
    }),
  );
}

function idOf({ member, fault }: Finding): string {
  const bundle = labelOf(member.revision);
  switch (fault.type) {
    case 'unmet': {
      const { kind, requirement, nearMisses } = fault;
      const [closest] = nearMisses;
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

export function groupFindings(findings: readonly Finding[]): Cause[] {
  const families = familiesOf(findings.filter(isAbsentCode));
  const groups = groupBy(findings, (it) => (families.has(it) ? `absent:${families.get(it)}` : idOf(it)));
  return [...groups].flatMap(([id, [first, ...rest]]) => (first ? [{ id, findings: [first, ...rest] as const }] : []));
}
