import type { Revision } from '../../module/revision';
import type { Candidates, Setting } from '../candidates';
import { attempt, type Deadline, Interrupted } from '../deadline';
import { type Member, Unit } from '../model';
import { cascade, isUnmet } from '../prune';
import { tryResolving } from './conflicts';
import type { Fault, Finding, Fix } from './findings';
import { findFixes } from './fixes';
import { alwaysSubstituted, UnmetAnalysis } from './unmet';

/** The faults that show without a search. */
export function plainFindings({ members, setting }: Candidates): Finding[] {
  const { catalog, wirings } = setting;
  const analysis = new UnmetAnalysis(setting);
  return members.flatMap((member) => {
    const faults = member.slots.flatMap((slot) =>
      isUnmet(slot) ? analysis.faultOf(slot.requirement) : (alwaysSubstituted(slot) ?? []),
    );
    if (member instanceof Unit) {
      const veto = catalog.vetoes.get(member.revision);
      const rival = catalog.rivalsOf(member.revision).find((other) => wirings.has(other));
      if (veto) faults.unshift({ type: 'vetoed', veto });
      else if (rival) faults.unshift({ type: 'singleton', rival, stale: !catalog.index.has(rival) });
    }
    return faults.map((fault) => ({ member, fault }));
  });
}

/** The unresolved bundles, each after those that it needs, as far as cycles allow. */
function providersFirst(members: readonly Member[]): Unit[] {
  const needs = (member: Member): Member[] => [
    ...member.slots.flatMap(({ requirement, offers }) =>
      requirement.resolution === 'mandatory' ? offers.map((it) => it.member) : [],
    ),
    ...(member instanceof Unit ? [] : [member.host]),
  ];
  const ordered: Unit[] = [];
  const seen = new Set<Member>();
  const stack: { member?: Member; pending: Member[] }[] = [{ pending: members.toReversed() }];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const member = top.pending.pop();
    if (!member) {
      stack.pop();
      if (top.member instanceof Unit && !top.member.wiring) ordered.push(top.member);
    } else if (!seen.has(member)) {
      seen.add(member);
      stack.push({ member, pending: needs(member) });
    }
  }
  return ordered;
}

/** The hosts that would have to be refreshed for a fragment to attach. */
function resolvedHosts({ revision, attachments }: Unit): Revision[] {
  return revision.isFragment ? attachments.flatMap(({ host }) => (host.wiring ? [host.revision] : [])) : [];
}

function faultOf(setting: Setting, unit: Unit): Fault {
  const hosts = resolvedHosts(unit);
  const { resolves, conflict, namesake } = tryResolving(setting, unit.revision, hosts);
  const [host] = hosts;
  if (host && namesake) return { type: 'superseded', rival: namesake, host };
  if (host && (resolves || (!conflict && host.bundleId === 0))) return { type: 'late', host };
  return { type: 'uses', conflict };
}

/** Adds to `findings` until each unresolved bundle is accounted for, or time runs out. */
function examine(candidates: Candidates, findings: Finding[], setting: Setting): void {
  const fallen = cascade(findings.map(({ member }) => member));
  const note = (member: Member, fault: Fault): void => {
    findings.push({ member, fault });
    for (const it of cascade(findings.map((finding) => finding.member)).keys()) fallen.set(it, undefined);
  };
  const isHopeless = (revision: Revision): boolean => fallen.has(candidates.unitOf(revision));
  const unclear: Unit[] = [];
  for (const unit of providersFirst(candidates.members)) {
    if (fallen.has(unit)) continue;
    setting.deadline.check();
    const fault = faultOf({ ...setting, isHopeless }, unit);
    if (fault.type !== 'uses') note(unit, fault);
    else if (!fault.conflict) unclear.push(unit);
    else {
      // In a cycle, the conflict may be that of another bundle, which is then the root.
      const subject = candidates.unitOf(fault.conflict.subject);
      note(!subject.wiring && !fallen.has(subject) && cascade([subject]).has(unit) ? subject : unit, fault);
    }
  }
  for (const unit of unclear) if (!fallen.has(unit)) note(unit, { type: 'uses' });
}

/** The known findings, and by searching, those of the bundles that have a candidate for every requirement. */
export function withSearchedFindings(candidates: Candidates, known: readonly Finding[], deadline: Deadline): Finding[] {
  const setting: Setting = { ...candidates.setting, ignoreLateness: false, deadline };
  const findings = [...known];
  const stopped = attempt(() => examine(candidates, findings, setting));
  if (stopped instanceof Interrupted) return withGivenUp(candidates, findings, stopped);
  let left = findings.filter(({ fault }) => fault.type === 'uses').length;
  // No one conflict may use up the time of all the others.
  const share = (): Deadline => deadline.share(left-- > 1 ? 0.5 : 1);
  return findings.map((it) => (it.fault.type === 'uses' ? withFix(it, { ...setting, deadline: share() }) : it));
}

function withFix(finding: Finding, setting: Setting): Finding {
  const { member, fault } = finding;
  const conflict = fault.type === 'uses' && fault.conflict;
  if (!conflict) return finding;
  const goal = { target: member.revision, conflict, hosts: resolvedHosts(member.host) };
  let fix: Fix | undefined;
  attempt(() => {
    for (const better of findFixes(setting, goal)) fix = better;
  });
  return { member, fault: { type: 'uses', conflict, fix } };
}

/** The known findings, and one for every unresolved bundle that they do not account for. */
export function withGivenUp({ members }: Candidates, known: readonly Finding[], { outcome }: Interrupted): Finding[] {
  const fallen = cascade(known.map(({ member }) => member));
  const open = members.filter((member) => member instanceof Unit && !fallen.has(member));
  return known.concat(open.map((member) => ({ member, fault: { type: 'gave-up', outcome } })));
}
