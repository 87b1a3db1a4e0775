import type { Bundle, BundleInput } from '../bundle';
import { serviceKey } from '../service';
import type { Version } from '../version';
import type { RegionFilter, RegionFilterBuilder } from './filter';

/** An edge, as seen from its tail: the region that it leads to, and what it lets the tail see. */
export interface FilteredRegion {
  readonly region: Region;
  readonly filter: RegionFilter;
}

/** Walks every path that repeats no region, so a region is visited once for each path to it. */
export interface RegionDigraphVisitor {
  /** True to go on along the region's edges. */
  visit(region: Region): boolean;
  /** False to skip the edge. */
  preEdgeTraverse?(filter: RegionFilter): boolean;
  /** Follows each edge that was not skipped. */
  postEdgeTraverse?(filter: RegionFilter): void;
}

/** A set of bundles that see each other, and beyond that only what the region's edges let through. */
export interface Region {
  getName(): string;
  getRegionDigraph(): RegionDigraph;
  /** Fails with INVALID_OPERATION if the bundle is in another region. */
  addBundle(bundle: Bundle | number): void;
  /** Leaves the bundle without a region, whichever it was in. */
  removeBundle(bundle: Bundle | number): void;
  contains(bundle: Bundle | number): boolean;
  getBundleIds(): number[];
  getBundle(symbolicName: string, version: Version): Bundle | undefined;
  /** Installs at `location`, followed by `#` and the region's name. Without `input`, it reads any URL with a handler. */
  installBundle(location: string, input?: BundleInput): Promise<Bundle>;
  installBundleAtLocation(location: string, input?: BundleInput): Promise<Bundle>;
  /** Lets this region see into `head`. */
  connectRegion(head: Region, filter: RegionFilter): void;
  getEdges(): FilteredRegion[];
  visitSubgraph(visitor: RegionDigraphVisitor): void;
}

/** The regions and their edges. Changing it takes AdminPermission for everything, and rewires nothing by itself. */
export interface RegionDigraph extends Iterable<Region> {
  createRegion(name: string): Region;
  /** Drops its edges and memberships. Its bundles stay installed, without a region. */
  removeRegion(region: Region): void;
  getRegions(): Region[];
  /** By its name, or by a bundle or bundle id in it. */
  getRegion(nameOrBundle: string | Bundle | number): Region | undefined;
  createRegionFilterBuilder(): RegionFilterBuilder;
  /** Lets `tail` see into `head`. Fails with UNSUPPORTED_OPERATION if that edge exists. */
  connect(tail: Region, filter: RegionFilter, head: Region): void;
  /** Sets the edge, or without a filter removes it. Gives the filter that it had. */
  replaceConnection(tail: Region, filter: RegionFilter | undefined, head: Region): RegionFilter | undefined;
  getEdges(tail: Region): FilteredRegion[];
  visitSubgraph(start: Region, visitor: RegionDigraphVisitor): void;
  /** Takes the bundles that are installed through a BundleContext. It is neither copied nor stored. */
  setDefaultRegion(region: Region | undefined): void;
  getDefaultRegion(): Region | undefined;
  /** A copy to edit, which has no effect until it is given to `replace`. */
  copy(): RegionDigraph;
  /** Takes over a copy at once. Fails with INVALID_OPERATION if this digraph has changed since it was copied. */
  replace(copy: RegionDigraph): void;
}
export const RegionDigraph = serviceKey<RegionDigraph>('org.eclipse.equinox.region.RegionDigraph');
