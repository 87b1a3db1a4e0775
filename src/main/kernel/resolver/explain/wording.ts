import type { ChainStep, RootCause } from '../diagnosis';
import type { Trail } from './blame';
import { describeConflict, seesTwice } from './conflict-wording';
import type { Cause, Fault, Finding, Unmet } from './findings';
import { count, type Label, listOf, needOf, targetOf, vetoOf } from './phrases';
import { describeMiss, describeUnmet, VETO_REMEDIES } from './unmet-wording';

type Description = Pick<RootCause, 'kind' | 'summary' | 'remedy' | 'conflict'>;

const MOST_STEPS = 12;
const MOST_NEAR_MISSES = 10;

const isUnmet = (fault: Fault): fault is Unmet => fault.type === 'unmet';

function describeUses({ conflict, fix }: Fault & { type: 'uses' }, bundles: string, label: Label): Description {
  if (!conflict) {
    return {
      kind: 'uses',
      summary: `Each requirement of ${bundles} can be met, but no choice of providers meets them all at once.`,
      remedy:
        'Look among its providers for versions of one singleton or fragment, and for exporters that import their own package.',
    };
  }
  const subject = label(conflict.subject);
  const described = describeConflict(conflict, fix, label);
  return {
    kind: 'uses',
    summary: `${subject === bundles ? '' : `With ${bundles}, `}${subject} ${seesTwice(conflict, label)}.`,
    remedy:
      described.fix ??
      `Change the ranges along the two chains so that both end at one exporter of ${conflict.packageName}.`,
    conflict: described,
  };
}

function describeLate({ host }: Fault & { type: 'late' }, bundles: string, label: Label): Description {
  if (host.bundleId === 0) {
    return {
      kind: 'environment',
      summary: `The system bundle cannot take ${bundles} while it runs.`,
      remedy:
        'An extension may require only what the system bundle offers, and replaces an older one only at a restart.',
    };
  }
  return {
    kind: 'absent',
    summary: `${label(host)} was resolved without ${bundles}, which cannot attach afterwards.`,
    remedy: `Refresh ${label(host)}.`,
  };
}

function describeFindings(findings: Cause['findings'], label: Label): Description {
  const [{ fault }, ...others] = findings;
  const bundles = listOf([...new Set(findings.map(({ member }) => label(member.revision)))], 2);
  switch (fault.type) {
    case 'unmet':
      return { kind: fault.kind, ...describeUnmet([fault, ...others.map((it) => it.fault).filter(isUnmet)], label) };
    case 'vetoed':
      return {
        kind: fault.veto.kind === 'policy' ? 'denied' : 'hidden',
        summary: `${bundles} ${others.length > 0 ? 'are' : 'is'} ${vetoOf(fault.veto)}.`,
        remedy: VETO_REMEDIES[fault.veto.kind],
      };
    case 'singleton': {
      const rival = label(fault.rival);
      return {
        kind: 'singleton',
        summary: `${bundles} cannot resolve beside ${rival}, a singleton of the same name${fault.stale ? ' that is still in use' : ''}.`,
        remedy: fault.stale
          ? `Refresh, which discards ${rival}.`
          : 'Uninstall the version that is not needed, and refresh.',
      };
    }
    case 'superseded':
      return {
        kind: 'singleton',
        summary: `${label(fault.host)} takes one version of a fragment, and prefers ${label(fault.rival)} to ${bundles}.`,
        remedy: 'Uninstall the version that is not needed, and refresh.',
      };
    case 'late':
      return describeLate(fault, bundles, label);
    case 'uses':
      return describeUses(fault, bundles, label);
    case 'gave-up':
      return {
        kind: 'gave-up',
        summary: `The search ${fault.outcome === 'timeout' ? 'ran out of time' : 'was cancelled'} before it had an answer for ${bundles}.`,
        remedy: 'Resolve fewer bundles at once, or uninstall versions that are not needed.',
      };
  }
}

export function describeCause({ findings }: Cause, label: Label): Description & Pick<RootCause, 'nearMisses'> {
  const nearMisses = new Map<string, RootCause['nearMisses'][number]>();
  for (const { requirement, nearMisses: misses } of findings.map(({ fault }) => fault).filter(isUnmet)) {
    for (const miss of misses.slice(0, MOST_NEAR_MISSES - nearMisses.size)) {
      const { revision } = miss.capability;
      const text = `${label(revision)} ${describeMiss(requirement, miss, label)}.`;
      nearMisses.set(text, { bundleId: revision.bundleId, text });
    }
  }
  return { ...describeFindings(findings, label), nearMisses: [...nearMisses.values()] };
}

function leadsTo({ to, requirement }: NonNullable<Trail['step']>, label: Label): string {
  if (!requirement) return `is a fragment of ${label(to)}`;
  return requirement.name === to.symbolicName && requirement.header === 'Require-Bundle'
    ? `requires bundle ${label(to)}`
    : `${needOf(requirement)} from ${label(to)}`;
}

/** A very long way is cut short: its last step then stands for all the rest. */
export function describePath(trail: Trail, label: Label): ChainStep[] {
  const steps: ChainStep[] = [];
  for (let at: Trail | undefined = trail; at?.step; at = at.rest) {
    const { from, to, requirement } = at.step;
    if (steps.length === MOST_STEPS - 1 && at.length > 1) {
      const end = at.finding.member.revision;
      const between = count(at.length - 1, 'more bundle');
      const text = `${label(from)} needs ${label(end)} through ${between}`;
      return [...steps, { from: from.bundleId, to: end.bundleId, label: between, text }];
    }
    const text = `${label(from)} ${leadsTo(at.step, label)}`;
    steps.push({ from: from.bundleId, to: to.bundleId, label: requirement ? targetOf(requirement) : 'host', text });
  }
  return steps;
}

function describeFinding(finding: Finding, subject: string, label: Label): string {
  const { summary } = describeFindings([finding], label);
  return isUnmet(finding.fault) ? `${subject} ${needOf(finding.fault.requirement)}. ${summary}` : summary;
}

export function describeReason({ step, length, finding }: Trail, label: Label): string {
  if (!step) return describeFinding(finding, 'It', label);
  const root = label(finding.member.revision);
  const onward = length > 1 ? ` without ${root}` : '';
  return `It ${leadsTo(step, label)}, which cannot resolve${onward}. ${describeFinding(finding, root, label)}`;
}
