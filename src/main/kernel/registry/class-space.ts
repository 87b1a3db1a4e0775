import type { Kernel } from '../kernel';
import type { BundleRecord } from '../lifecycle/record';
import { packageSources } from '../module/package-space';
import type { Registration } from './registration';

/**
 * Whether a bundle and a service's registrant mean the same thing by its name (Core 5.12.1): both get the
 * package of `com.acme.Greeter` from one source, or one of them is not wired to that package at all.
 */
export function isAssignable(kernel: Kernel, { owner }: Registration, user: BundleRecord, name: string): boolean {
  if (owner === user || user.isSystem) return true;
  const packageName = name.slice(0, Math.max(0, name.lastIndexOf('.')));
  const sourcesOf = ({ revision }: BundleRecord) =>
    packageSources(kernel.container.wirings, revision, packageName).sources;
  const ours = sourcesOf(user);
  const theirs = ours.length > 0 ? sourcesOf(owner) : [];
  return theirs.length === 0 || theirs.some(({ provider }) => ours.some((source) => source.provider === provider));
}

export function sharesClassSpace(kernel: Kernel, registration: Registration, user: BundleRecord): boolean {
  return registration.names.every((name) => isAssignable(kernel, registration, user, name));
}
