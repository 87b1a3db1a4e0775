import type { Bundle, BundleCapability, ServiceReference } from '../../../api';
import { KERNEL_REGION, shortName } from '../../../api/regions/names';
import type { Model } from './model';
import { type Audience, audienceOf, type Passes, routeOf, type Step } from './search';
import type { Topology } from './topology';

export const SYSTEM_BUNDLE = 0;

/** A bundle's id, or a region's name for any bundle in it. */
export type Viewer = number | string;

/** Something that a region may see. */
export interface Subject {
  /** Its audience is remembered under this object, for as long as `stamp` stays the same. */
  readonly key: object;
  readonly stamp?: number;
  readonly bundleId: number;
  readonly passes: Passes;
}

export const bundleSubject = (bundle: Bundle): Subject => ({
  key: bundle,
  // An update may change its name and version.
  stamp: bundle.getLastModified(),
  bundleId: bundle.getBundleId(),
  passes: (filter) => filter.allowsLifecycle(bundle),
});

export const capabilitySubject = (capability: BundleCapability): Subject => ({
  key: capability,
  bundleId: capability.revision.bundle.getBundleId(),
  passes: (filter) => filter.allowsCapability(capability),
});

export const serviceSubject = (reference: ServiceReference): Subject => ({
  key: reference,
  bundleId: reference.getProperty('service.bundleid') as number,
  passes: (filter) => filter.allowsService(reference),
});

/** Who sees what in one digraph. */
export class Visibility {
  #known = new WeakMap<object, { home: string; stamp: number | undefined; audience: Audience }>();
  #knownFor: Topology | undefined;

  constructor(readonly model: Model) {}

  regionOf(viewer: Viewer): string | undefined {
    return typeof viewer === 'string' ? viewer : this.model.members.get(viewer);
  }

  /** The system bundle sees everything. Any other without a region sees nothing, and is not seen. */
  sees(viewer: Viewer, subject: Subject): boolean {
    if (viewer === SYSTEM_BUNDLE) return true;
    const from = this.regionOf(viewer);
    const home = this.regionOf(subject.bundleId);
    if (from === undefined || home === undefined) return false;
    return from === home || this.#audience(subject, home).has(from);
  }

  route(viewer: Viewer, subject: Subject): Step[] | undefined {
    const from = this.regionOf(viewer);
    const home = this.regionOf(subject.bundleId);
    if (from === undefined || home === undefined) return undefined;
    return routeOf(this.model.topology, from, this.#audience(subject, home), subject.passes);
  }

  /** What hides the subject, as it reads after "hidden by". */
  obstacle(viewer: Viewer, subject: Subject): string {
    const from = this.regionOf(viewer);
    const home = this.regionOf(subject.bundleId);
    if (from === undefined) return `the region digraph, in which bundle ${viewer} has no region`;
    if (home === undefined) return `the region digraph, in which bundle ${subject.bundleId} has no region`;
    const closed = this.route(viewer, subject)?.filter(({ allowed }) => !allowed);
    if (!closed) return `region ${this.quoted(home)}, to which no edge leads from ${this.quoted(from)}`;
    return closed
      .map((step) => `the filter from region ${this.quoted(step.from)} to ${this.quoted(step.to)}`)
      .join(' and ');
  }

  /** A region's name as operators know it. */
  quoted(region: string): string {
    return `"${region === KERNEL_REGION ? shortName(region, [...this.model.topology.regions.keys()]) : region}"`;
  }

  /** For a service whose properties have changed. */
  forget(key: object): void {
    this.#known.delete(key);
  }

  forgetAll(): void {
    this.#knownFor = undefined;
  }

  #audience({ key, stamp, passes }: Subject, home: string): Audience {
    const { topology } = this.model;
    if (this.#knownFor !== topology) [this.#knownFor, this.#known] = [topology, new WeakMap()];
    const known = this.#known.get(key);
    if (known?.home === home && known.stamp === stamp) return known.audience;
    const audience = audienceOf(topology, home, passes);
    this.#known.set(key, { home, stamp, audience });
    return audience;
  }
}
