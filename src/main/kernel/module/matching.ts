import satisfies from 'semver/functions/satisfies.js';
import { Namespace, Version, type VersionRange } from '../../../api';
import { attributesOf, escapeFilterValue } from '../../../api/filter-syntax';
import type { Capability, Requirement } from './revision';

export function isWiringNamespace(namespace: string): boolean {
  return namespace === Namespace.PACKAGE || namespace === Namespace.BUNDLE || namespace === Namespace.HOST;
}

export function versionAttributeOf(namespace: string): string {
  return namespace === Namespace.BUNDLE || namespace === Namespace.HOST ? 'bundle-version' : 'version';
}

/** Whether a package's name fits that of an import, where a dynamic one may be `*` or `com.acme.*`. */
export function nameFits(pattern: string, name: string): boolean {
  return pattern.endsWith('*') ? name.startsWith(pattern.slice(0, -1)) : pattern === name;
}

function matchesName({ name, resolution }: Requirement, { names }: Capability): boolean {
  if (name === undefined) return true;
  return resolution === 'dynamic' ? names.some((own) => nameFits(name, own)) : names.includes(name);
}

/** npm's ranges have unions and pre-release rules that OSGi's cannot express, so `semver:=` carries them. */
export function matchesVersion(requirement: Requirement, capability: Capability): boolean {
  if (requirement.range && !requirement.range.includes(capability.version)) return false;
  const { semver } = requirement.directives;
  if (semver === undefined) return true;
  const { major, minor, micro } = capability.version;
  return satisfies(capability.directives.semver ?? `${major}.${minor}.${micro}`, semver);
}

export function matchesAttributes(requirement: Requirement, capability: Capability): boolean {
  return requirement.filter?.matchCase(capability.attributes) ?? true;
}

/** The mandatory attributes of a capability that the requirement does not mention (Core 3.7.8). */
export function unmentionedAttributes(requirement: Requirement, capability: Capability): string[] {
  if (capability.mandatory.length === 0) return [];
  const mentioned = [requirement.namespace, ...(requirement.filter ? attributesOf(requirement.filter.root) : [])];
  if (requirement.range) mentioned.push(versionAttributeOf(requirement.namespace));
  return capability.mandatory.filter((name) => !mentioned.includes(name));
}

export function matches(requirement: Requirement, capability: Capability): boolean {
  return (
    requirement.namespace === capability.namespace &&
    matchesName(requirement, capability) &&
    matchesVersion(requirement, capability) &&
    matchesAttributes(requirement, capability) &&
    (capability.mandatory.length === 0 || unmentionedAttributes(requirement, capability).length === 0)
  );
}

function rangeTerms(range: VersionRange | undefined, attribute: string): string[] {
  if (!range || (!range.right && range.left.equals(Version.emptyVersion))) return [];
  return [range.toFilterString(attribute).replace(/^\(&(.*)\)$/, '$1')];
}

/** The requirement as the `filter` directive that the wiring API shows. */
export function filterTextOf({ namespace, name, range, filter, resolution }: Requirement): string | undefined {
  if (!isWiringNamespace(namespace)) return filter?.toString();
  const escaped = escapeFilterValue(name ?? '');
  const terms = [
    `(${namespace}=${resolution === 'dynamic' ? escaped.replace(/\\\*$/, '*') : escaped})`,
    ...rangeTerms(range, versionAttributeOf(namespace)),
    ...(filter ? [filter.toString()] : []),
  ];
  return terms.length === 1 ? terms.join('') : `(&${terms.join('')})`;
}
