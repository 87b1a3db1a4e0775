import { Namespace } from '../../../../api';
import { isPlatformNamespace } from '../../module/environment';
import { attributesOf } from '../../../../api/filter-syntax';
import type { Capability, Requirement } from '../../module/revision';
import type { NearMiss, Unmet } from './findings';
import { capitalised, type Label, listOf, nounOf, offersVerb, rangeOf, targetOf, versionOf, vetoOf } from './phrases';

export interface Advice {
  readonly summary: string;
  readonly remedy: string;
}

const distinct = (items: readonly string[]): string[] => [...new Set(items)];

function valuesOf({ attributes }: Capability, names: readonly string[]): string {
  return listOf(
    distinct(names).map((name) => (name in attributes ? `${name}=${String(attributes[name])}` : `no ${name}`)),
  );
}

function otherKind({ namespace }: Requirement, { revision, namespace: found, names }: Capability): string {
  if (found === Namespace.PACKAGE) return `exports a package ${names[0]}, but is not the bundle of that name`;
  if (namespace === Namespace.PACKAGE) return 'has that name, but does not export such a package';
  if (revision.isFragment) return 'has that name, but is a fragment';
  return 'has that name, but takes no fragments (fragment-attachment:=never)';
}

/** Reads on from the name of the bundle that nearly fits. */
export function describeMiss(requirement: Requirement, miss: NearMiss, label: Label): string {
  const { capability } = miss;
  const { namespace, names } = capability;
  const isBundle = nounOf(namespace) === 'bundle';
  const offers = isBundle
    ? 'is installed'
    : `${offersVerb(namespace)} ${names[0] ?? namespace} ${versionOf(capability)}`;
  const range = rangeOf(requirement);
  switch (miss.why) {
    case 'version':
      return range ? `${offers}, which is outside ${range}` : offers;
    case 'attributes': {
      const asked = requirement.filter ? attributesOf(requirement.filter.root) : [];
      const others = asked.filter((name) => name !== namespace && name !== 'version');
      return others.length > 0 ? `${offers} with ${valuesOf(capability, others)}` : offers;
    }
    case 'mandatory':
      return `${offers} only to those that ask for ${valuesOf(capability, miss.attributes)}`;
    case 'vetoed':
      return `${offers}, but that is ${vetoOf(miss.veto)}`;
    case 'substituted':
      return `${offers}, but imports it from ${label(miss.by)} in place of its own`;
    case 'similar-name':
      return isBundle ? 'has a similar name' : `${offers}, a similar name`;
    case 'not-effective':
      return `${offers} with effective:=${capability.directives.effective}, which the resolver ignores`;
    case 'no-host':
      return `${offers}, but is a fragment with no host that can offer it`;
    case 'other-kind':
      return otherKind(requirement, capability);
  }
}

function absent(faults: readonly [Unmet, ...Unmet[]]): Advice {
  const requirements = faults.map(({ requirement }) => requirement);
  const { requirement, nearMisses } = faults.find((it) => nounOf(it.requirement.namespace) === 'bundle') ?? faults[0];
  const { namespace, name } = requirement;
  const alike = requirements.filter((it) => it.name === name && nounOf(it.namespace) === nounOf(namespace));
  const versions = distinct(alike.map(rangeOf).filter(Boolean));
  const asked = versions.length > 0 ? `, in a version that fits ${listOf(versions)}` : '';
  if (nounOf(namespace) === 'bundle') {
    const misused = nearMisses.some((it) => it.why === 'other-kind' && it.capability.namespace === Namespace.IDENTITY);
    if (!misused) return { summary: `Bundle ${name} is not installed.`, remedy: `Install it${asked}.` };
    const role = namespace === Namespace.HOST ? 'take fragments' : 'be required';
    return { summary: `Bundle ${name} cannot ${role}.`, remedy: `Name another bundle in ${requirement.header}.` };
  }
  if (namespace !== Namespace.PACKAGE) {
    return { summary: `No bundle provides ${targetOf(requirement)}.`, remedy: 'Install a bundle that provides it.' };
  }
  const names = distinct(requirements.map((it) => it.name ?? '')).sort();
  if (names.length > 1) {
    return {
      summary: `No bundle exports the packages ${listOf(names, 2)}.`,
      remedy: 'Install the bundle or bundles that export them.',
    };
  }
  return { summary: `No bundle exports the package ${name}.`, remedy: `Install a bundle that exports it${asked}.` };
}

function wrongVersion(faults: readonly [Unmet, ...Unmet[]], label: Label): Advice {
  const [{ requirement, nearMisses }] = faults;
  const targets = distinct(faults.map((it) => targetOf(it.requirement))).sort();
  const needed = `${capitalised(nounOf(requirement.namespace))} ${targetOf(requirement)} is needed`;
  const [closest] = nearMisses;
  if (closest?.why === 'substituted') {
    const exporter = label(closest.capability.revision);
    return {
      summary: `${needed}, but ${exporter} replaces its own export with that of ${label(closest.by)}.`,
      remedy: `Widen the range in ${requirement.header}, or let ${exporter} import its own version and refresh it.`,
    };
  }
  const remedy = `Install a version that fits, or widen the range in ${requirement.header}.`;
  if (closest && targets.length > 1) {
    const summary = `${label(closest.capability.revision)} is the wrong version for ${listOf(targets, 2)}.`;
    return { summary, remedy };
  }
  const versions = distinct(nearMisses.map(({ capability }) => versionOf(capability)));
  return {
    summary: `${needed}, but only ${listOf(versions)} ${versions.length > 1 ? 'are' : 'is'} installed.`,
    remedy,
  };
}

function environment({ requirement }: Unmet): Advice {
  const target = targetOf(requirement);
  if (isPlatformNamespace(requirement.namespace)) {
    return {
      summary: `The platform does not match ${target}.`,
      remedy: 'Use a build of the bundle for this platform.',
    };
  }
  return {
    summary: `The Java profile does not offer the ${nounOf(requirement.namespace)} ${target}.`,
    remedy: 'Choose a Java profile that has it, or use a build of the bundle for this one.',
  };
}

/** The faults are of one kind, and about one thing. */
export function describeUnmet(faults: readonly [Unmet, ...Unmet[]], label: Label): Advice {
  const [first] = faults;
  const { kind, requirement, nearMisses } = first;
  const { namespace, name, header } = requirement;
  if (requirement.invalid)
    return { summary: `${header}: ${requirement.invalid.message}`, remedy: requirement.invalid.remedy ?? '' };
  const noun = nounOf(namespace);
  const thing = `${capitalised(noun)} ${targetOf(requirement)}`;
  const [closest] = nearMisses;
  const veto = closest?.why === 'vetoed' ? closest.veto : undefined;
  switch (kind) {
    case 'absent':
      return absent(faults);
    case 'wrong-version':
      return wrongVersion(faults, label);
    case 'environment':
      return environment(first);
    case 'typo': {
      const meant = listOf(distinct(nearMisses.map(({ capability }) => capability.names[0] ?? '')), 3, 'or');
      return {
        summary: `There is no ${noun} ${name}, which may be a misspelling of ${meant}.`,
        remedy: `Write ${meant} in ${header}, or install what is missing if the name is right.`,
      };
    }
    case 'mandatory-attribute': {
      const attributes = closest?.why === 'mandatory' ? closest.attributes : [];
      const clause = attributes.map((it) => `;${it}="${String(closest?.capability.attributes[it] ?? '')}"`).join('');
      return {
        summary: `${capitalised(noun)} ${name} is offered only to those that name its mandatory ${attributes.length > 1 ? 'attributes' : 'attribute'} ${listOf(attributes)}.`,
        remedy: `Write ${name}${clause} in ${header}.`,
      };
    }
    case 'attribute-mismatch':
      return {
        summary: `${thing} is needed, but what is installed has other attributes.`,
        remedy: `Correct the attributes in ${header}, or install a bundle that has them.`,
      };
    case 'hidden':
    case 'denied':
      return {
        summary: `${thing} is installed, but ${veto ? vetoOf(veto) : kind}.`,
        remedy: VETO_REMEDIES[veto?.kind ?? 'hook'],
      };
  }
}

export const VETO_REMEDIES = {
  hook: 'Change or stop the bundle that registered the resolver hook.',
  region: 'Let it through the filter between the regions, or put the bundles in one region.',
  policy: 'Grant the permission in the policy.',
} as const;
