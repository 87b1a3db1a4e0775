import { Namespace } from '../../../../api';
import type { ChainStep, UsesConflict } from '../diagnosis';
import type { Amendment, Conflict, Fix, Link } from './findings';
import { capitalised, type Label, listOf, needOf, rangeOf, targetOf } from './phrases';

/** How a bundle comes by what a link leads to: `imports p [1,2) from lib 1.0.0`. */
function gets({ from, to, name, requirement }: Link, label: Label): string {
  if (!requirement)
    return from === to ? `exports ${name} itself` : `gets ${name} from ${label(to)} through Require-Bundle`;
  const declared = requirement.revision === from ? '' : `, for its fragment ${label(requirement.revision)}`;
  if (requirement.namespace === Namespace.BUNDLE) return `requires bundle ${label(to)}${declared}`;
  return `${requirement.resolution === 'dynamic' ? `imports ${name} dynamically` : needOf(requirement)} from ${label(to)}${declared}`;
}

function stepOf(link: Link, label: Label): ChainStep {
  const { from, to, name, requirement, through } = link;
  const uses = through && through.namespace !== Namespace.BUNDLE;
  const text = uses
    ? `${through.names[0] ?? through.namespace} uses ${name}, and ${label(from)} ${gets(link, label)}`
    : `${label(from)} ${gets(link, label)}${through ? ', and passes it on' : ''}`;
  const named = requirement && requirement.resolution !== 'dynamic' ? targetOf(requirement) : name;
  return { from: from.bundleId, to: to.bundleId, label: named, text };
}

function describeAmendment({ change, from, to }: Amendment, label: Label): string {
  const bundle = label(to.revision);
  if (change === 'import') return `add ${to.name};version="${rangeOf(to)}" to the Import-Package of ${bundle}`;
  const clause = `${to.name ?? targetOf(to)} in the ${to.header} of ${bundle}`;
  if (change === 'optional') return `make ${clause} optional, if the bundle can run without it`;
  return `widen ${clause} from ${rangeOf(from)} to ${rangeOf(to) || 'any version'}`;
}

function describeFix({ amendments, refresh }: Fix, label: Label): string {
  const steps = amendments.map((amendment) => describeAmendment(amendment, label));
  if (refresh.length > 0) steps.push(`refresh ${listOf(refresh.map(label), Infinity)}`);
  return `${capitalised(steps.join(', then '))}.`;
}

export function describeConflict(conflict: Conflict, fix: Fix | undefined, label: Label): UsesConflict {
  return {
    bundleId: conflict.subject.bundleId,
    packageName: conflict.packageName,
    chains: [[stepOf(conflict.own, label)], conflict.other.map((link) => stepOf(link, label))],
    ...(fix && { fix: describeFix(fix, label) }),
  };
}

/** Reads on from the name of the bundle that has the conflict. */
export function seesTwice({ packageName, own, other }: Conflict, label: Label): string {
  const sources = [own, ...other.slice(-1)].map(({ from, to }, i) => (i === 0 && from === to ? 'itself' : label(to)));
  return `would see package ${packageName} from both ${sources.join(' and ')}`;
}
