// What decides whether a package fits what is installed (Compendium 114.2 and 114.4).
import { type DeploymentException, ResourceProcessor, type ServiceReference, Version } from '../../../api';
import type { BundleRecord } from '../../kernel/lifecycle/record';
import { regionsOf } from '../../kernel/regions';
import { refusal } from '../../services/deployment/failures';
import type { PackageRecord, Resource, Section } from '../../store/deployment-records';
import { type BundleSection, bundlesOf, bundleTitle, isBundle, locationOf, titleOf } from './manifest';
import { isCarried, type Parcel } from './read-package';
import type { Site } from './site';

/** A package that is ready to be deployed. */
export interface Source {
  /** Whole, also if it came as a fix package. */
  readonly record: PackageRecord;
  /** The paths that a fix package left out, which are not processed again. */
  readonly kept: ReadonlySet<string>;
  read(sha256: string): Uint8Array;
}

function checkTarget({ name, version, fixPack }: Parcel, target: PackageRecord | undefined): void {
  if (!fixPack || (target && fixPack.includes(Version.parse(target.version)))) return;
  const present = target ? `version ${target.version} is installed` : 'that is not installed';
  const message = `${name} ${version} is a fix package for ${name} ${String(fixPack)}, but ${present}.`;
  throw refusal('MISSING_FIXPACK_TARGET', message, 'Deploy such a version first, or the whole package instead.');
}

function filledIn(section: Section, target: PackageRecord): Resource {
  const was = target.resources.find(({ path, bundle, processor }) =>
    section.bundle
      ? bundle?.symbolicName === section.bundle.symbolicName && bundle.version === section.bundle.version
      : !bundle && path === section.path && processor === section.processor,
  );
  if (was) return { ...section, sha256: was.sha256, size: was.size };
  const what = isBundle(section) ? bundleTitle(section) : section.path;
  const message = `The fix package leaves out ${what}, which ${titleOf(target)} does not have.`;
  throw refusal(section.bundle ? 'MISSING_BUNDLE' : 'MISSING_RESOURCE', message, 'Deploy the whole package instead.');
}

/** A package stays in the region of its first install. */
function regionFor({ kernel }: Site, target: PackageRecord | undefined, asked: string | undefined): string | undefined {
  const region = asked ?? target?.region;
  if (target && region !== target.region) {
    const where = target.region === undefined ? 'in no region of its own' : `in the region "${target.region}"`;
    const message = `${titleOf(target)} is ${where}, and an update cannot move it.`;
    throw refusal('OTHER_ERROR', message, 'Name no region, or uninstall the package first.');
  }
  if (region === undefined || regionsOf(kernel).model.topology.has(region)) return region;
  // Its region has been removed, so new bundles go where any other would.
  if (asked === undefined) return undefined;
  throw refusal('OTHER_ERROR', `There is no region "${region}".`, 'Add it first, or choose another.');
}

/** Makes a fix package whole from its target. */
export function sourceOf(site: Site, parcel: Parcel, target: PackageRecord | undefined, region?: string): Source {
  checkTarget(parcel, target);
  const { fixPack, content, ...fields } = parcel;
  const record = {
    ...fields,
    resources: parcel.resources.flatMap((one) => (isCarried(one) ? one : target ? filledIn(one, target) : [])),
    localization: { ...(fixPack && target?.localization), ...parcel.localization },
    region: regionFor(site, target, region),
  };
  return {
    record,
    kept: new Set(parcel.resources.filter((one) => !isCarried(one)).map(({ path }) => path)),
    read: (sha256) => content.get(sha256) ?? site.store.content(sha256),
  };
}

export const holds = (record: PackageRecord | undefined, symbolicName: string): boolean =>
  bundlesOf(record).some(({ bundle }) => bundle.symbolicName === symbolicName);

export const recordAt = ({ kernel }: Site, { bundle }: BundleSection): BundleRecord | undefined =>
  kernel.table.at(locationOf(bundle.symbolicName));

/** A symbolic name belongs to one package, whatever the version, and to none while an operator's bundle has it. */
export function bundleClashes({ kernel, store }: Site, source: PackageRecord): DeploymentException[] {
  const packages = store.packages();
  const owners = new Map(packages.flatMap((one) => bundlesOf(one).map(({ bundle }) => [bundle.symbolicName, one])));
  const installed = kernel.table.all();
  return bundlesOf(source).flatMap(({ bundle: { symbolicName } }) => {
    const owner = owners.get(symbolicName);
    if (owner?.name === source.name) return [];
    if (owner) {
      const message = `The bundle ${symbolicName} belongs to the package ${titleOf(owner)}.`;
      return refusal(
        'BUNDLE_SHARING_VIOLATION',
        message,
        'Uninstall that package, or leave the bundle out of this one.',
      );
    }
    const other = installed.find(
      ({ revision, location }) => revision.symbolicName === symbolicName || location === locationOf(symbolicName),
    );
    if (!other) return [];
    const message = `The bundle ${other.label} was installed by hand, as bundle ${other.id}, from ${other.location}.`;
    return refusal(
      'BUNDLE_SHARING_VIOLATION',
      message,
      `Uninstall bundle ${other.id}, or leave it out of the package.`,
    );
  });
}

/** The framework's own, then the package's customizers', then anyone's. Another package's customizer serves no one else. */
export function locateProcessor(
  site: Site,
  pid: string,
  own: readonly PackageRecord[],
): ServiceReference<ResourceProcessor> {
  const { services, store } = site;
  const found = services.context
    .getAllServiceReferences(ResourceProcessor)
    .filter((reference) => [reference.getProperty('service.pid')].flat().includes(pid));
  const customizedBy = (reference: ServiceReference, among: readonly PackageRecord[]): PackageRecord | undefined => {
    const location = reference.getBundle()?.getLocation();
    return among.find((one) =>
      bundlesOf(one).some(({ bundle }) => bundle.customizer && locationOf(bundle.symbolicName) === location),
    );
  };
  const others = (): PackageRecord[] => store.packages().filter(({ name }) => name !== own[0]?.name);
  const chosen =
    found.find((reference) => reference.getBundle()?.getBundleId() === 0) ??
    found.find((reference) => customizedBy(reference, own)) ??
    found.find((reference) => !customizedBy(reference, others()));
  if (chosen) return chosen;
  const foreign = found[0] && customizedBy(found[0], others());
  if (foreign) {
    const message = `The resource processor ${pid} is a customizer of ${titleOf(foreign)}, and serves only that package.`;
    throw refusal('FOREIGN_CUSTOMIZER', message, 'Give this package a customizer of its own.');
  }
  throw refusal(
    'PROCESSOR_NOT_FOUND',
    `No resource processor has the PID ${pid}.`,
    'Start the bundle that registers it, and see that the policy lets it. A forced uninstall does without.',
  );
}

export type Processed = Resource & { readonly processor: string };

export const processedIn = (record: PackageRecord | undefined): Processed[] =>
  record?.resources.filter((one): one is Processed => one.processor !== undefined) ?? [];

/** Those that the source lacks or gives to another processor, the last first. */
export function staleResources(target: PackageRecord | undefined, source: PackageRecord | undefined): Processed[] {
  const staying = new Map(processedIn(source).map(({ path, processor }) => [path, processor]));
  return processedIn(target)
    .filter(({ path, processor }) => staying.get(path) !== processor)
    .reverse();
}
