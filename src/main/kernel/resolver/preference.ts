import compare from 'semver/functions/compare.js';
import valid from 'semver/functions/valid.js';
import type { Capability, Revision } from '../module/revision';
import type { Offer } from './model';

/** npm ranks a pre-release below its release, where OSGi ranks a qualifier above. */
export function compareVersions(a: Capability, b: Capability): number {
  const x = a.directives.semver;
  const y = b.directives.semver;
  return x && y && valid(x) && valid(y) ? compare(x, y) : a.version.compareTo(b.version);
}

const isResolved = ({ member }: Offer): number => Number(member === member.host && member.host.wiring !== undefined);

/** Core 3.8: what is resolved, then the highest version, then the lowest bundle id. */
export function byPreference(a: Offer, b: Offer): number {
  return (
    isResolved(b) - isResolved(a) ||
    compareVersions(b.capability, a.capability) ||
    a.capability.revision.bundleId - b.capability.revision.bundleId ||
    a.member.host.revision.bundleId - b.member.host.revision.bundleId
  );
}

export function newestFirst(a: Revision, b: Revision): number {
  return b.version.compareTo(a.version) || a.bundleId - b.bundleId;
}
