import {
  type Bundle,
  BundleException,
  type BundleInput,
  type FilteredRegion,
  IllegalArgumentException,
  IllegalStateException,
  type Region,
  type RegionDigraph,
  type RegionDigraphVisitor,
  RegionFilter,
  RegionFilterBuilder,
  type Version,
} from '../../../api';
import { sealClass } from '../../../api/seal';
import { closeInput } from '../content';
import { locationIn } from './locations';
import type { Model } from './model';

/** What a digraph needs from its framework. */
export interface Powers {
  /** Throws unless the caller may change regions. */
  authorize(): void;
  bundle(id: number): Bundle | undefined;
  /** A copy cannot install. */
  install?(region: string, location: string, input?: BundleInput): Promise<Bundle>;
}

function idOf(bundle: Bundle | number): number {
  const id = typeof bundle === 'number' ? bundle : bundle?.getBundleId?.();
  if (Number.isSafeInteger(id) && id >= 0) return id;
  throw new IllegalArgumentException("That is neither a bundle nor a bundle's id.");
}

/** A subclass or a look-alike would be a bundle's code, run for every lookup of every other bundle. */
function checkedFilter(filter: RegionFilter): RegionFilter {
  if (filter instanceof RegionFilter) return new RegionFilter(filter.getSharingPolicy());
  throw new IllegalArgumentException('An edge needs a RegionFilter.', {
    remedy: 'Make one with createRegionFilterBuilder().',
  });
}

class RegionFacade implements Region {
  readonly #name: string;
  readonly #digraph: RegionDigraph;
  readonly #model: Model;
  readonly #powers: Powers;

  constructor(name: string, digraph: RegionDigraph, model: Model, powers: Powers) {
    this.#name = name;
    this.#digraph = digraph;
    this.#model = model;
    this.#powers = powers;
    Object.freeze(this);
  }

  getName(): string {
    return this.#name;
  }

  getRegionDigraph(): RegionDigraph {
    return this.#digraph;
  }

  addBundle(bundle: Bundle | number): void {
    this.#powers.authorize();
    this.#admit(idOf(bundle));
  }

  removeBundle(bundle: Bundle | number): void {
    this.#powers.authorize();
    this.#model.move(idOf(bundle), undefined);
  }

  contains(bundle: Bundle | number): boolean {
    return this.#model.members.get(idOf(bundle)) === this.#name;
  }

  getBundleIds(): number[] {
    return this.#model.idsIn(this.#name);
  }

  getBundle(symbolicName: string, version: Version): Bundle | undefined {
    return this.getBundleIds()
      .map((id) => this.#powers.bundle(id))
      .find((bundle) => bundle?.getSymbolicName() === symbolicName && bundle.getVersion().equals(version));
  }

  installBundle(location: string, input?: BundleInput): Promise<Bundle> {
    return this.installBundleAtLocation(locationIn(this.#name, location, input === undefined), input);
  }

  async installBundleAtLocation(location: string, input?: BundleInput): Promise<Bundle> {
    const { authorize, install } = this.#powers;
    try {
      authorize();
      this.#assertPresent();
      if (!install) {
        throw new BundleException('INVALID_OPERATION', `Region "${this.#name}" belongs to a copy of the digraph.`, {
          remedy: "Give the copy to replace(), then install into the framework's own region.",
        });
      }
    } catch (error) {
      if (input) await closeInput(input);
      throw error;
    }
    const bundle = await install(this.#name, location, input);
    // One that was at this location already has not passed the install hook.
    if (bundle.getState() !== 'UNINSTALLED') this.#admit(bundle.getBundleId());
    return bundle;
  }

  connectRegion(head: Region, filter: RegionFilter): void {
    this.#digraph.connect(this, filter, head);
  }

  getEdges(): FilteredRegion[] {
    return this.#digraph.getEdges(this);
  }

  visitSubgraph(visitor: RegionDigraphVisitor): void {
    this.#digraph.visitSubgraph(this, visitor);
  }

  toString(): string {
    return this.#name;
  }

  #admit(id: number): void {
    this.#assertPresent();
    const present = this.#model.members.get(id) ?? this.#name;
    if (present === this.#name) return this.#model.move(id, this.#name);
    throw new BundleException('INVALID_OPERATION', `Bundle ${id} is in region "${present}" already.`, {
      remedy: 'Remove it from there first.',
    });
  }

  #assertPresent(): void {
    if (!this.#model.topology.has(this.#name))
      throw new IllegalStateException(`Region "${this.#name}" has been removed from its digraph.`);
  }
}
sealClass(RegionFacade);

export class DigraphFacade implements RegionDigraph {
  readonly #model: Model;
  readonly #powers: Powers;
  readonly #regions = new Map<string, Region>();
  readonly #names = new WeakMap<Region, string>();
  /** Its copies, each with the version that it started from. */
  readonly #copies = new WeakMap<RegionDigraph, { readonly model: Model; version: number }>();

  constructor(model: Model, powers: Powers) {
    this.#model = model;
    this.#powers = powers;
    Object.freeze(this);
  }

  createRegion(name: string): Region {
    this.#powers.authorize();
    this.#model.change(this.#model.topology.with(name));
    return this.#region(name);
  }

  removeRegion(region: Region): void {
    this.#powers.authorize();
    const name = this.#nameOf(region);
    if (this.#model.topology.has(name)) this.#model.change(this.#model.topology.without(name));
  }

  getRegions(): Region[] {
    return [...this.#model.topology.regions.keys()].map((name) => this.#region(name));
  }

  getRegion(nameOrBundle: string | Bundle | number): Region | undefined {
    const name = typeof nameOrBundle === 'string' ? nameOrBundle : this.#model.members.get(idOf(nameOrBundle));
    return name !== undefined && this.#model.topology.has(name) ? this.#region(name) : undefined;
  }

  createRegionFilterBuilder(): RegionFilterBuilder {
    return new RegionFilterBuilder();
  }

  connect(tail: Region, filter: RegionFilter, head: Region): void {
    this.#powers.authorize();
    const checked = checkedFilter(filter);
    this.#model.change(this.#model.topology.connected(this.#nameOf(tail), checked, this.#nameOf(head)));
  }

  replaceConnection(tail: Region, filter: RegionFilter | undefined, head: Region): RegionFilter | undefined {
    this.#powers.authorize();
    const checked = filter ? checkedFilter(filter) : undefined;
    const [from, to] = [this.#nameOf(tail), this.#nameOf(head)];
    const { topology } = this.#model;
    this.#model.change(topology.withEdge(from, checked, to));
    return topology.from(from).get(to);
  }

  getEdges(tail: Region): FilteredRegion[] {
    const edges = this.#model.topology.from(this.#nameOf(tail));
    return [...edges].map(([head, filter]) => ({ region: this.#region(head), filter }));
  }

  visitSubgraph(start: Region, visitor: RegionDigraphVisitor): void {
    const { topology } = this.#model;
    const walk = (name: string, path: readonly string[]): void => {
      if (path.includes(name) || !visitor.visit(this.#region(name))) return;
      for (const [head, filter] of topology.from(name)) {
        if (visitor.preEdgeTraverse && !visitor.preEdgeTraverse(filter)) continue;
        try {
          walk(head, [...path, name]);
        } finally {
          visitor.postEdgeTraverse?.(filter);
        }
      }
    };
    walk(this.#nameOf(start), []);
  }

  setDefaultRegion(region: Region | undefined): void {
    this.#powers.authorize();
    const name = region ? this.#nameOf(region) : undefined;
    if (name !== undefined && !this.#model.topology.has(name))
      throw new IllegalArgumentException(`Region "${name}" has been removed from its digraph.`);
    this.#model.defaultRegion = name;
  }

  getDefaultRegion(): Region | undefined {
    const name = this.#model.defaultRegion;
    return name === undefined ? undefined : this.#region(name);
  }

  copy(): RegionDigraph {
    const model = this.#model.copy();
    const copy = new DigraphFacade(model, { ...this.#powers, install: undefined });
    this.#copies.set(copy, { model, version: this.#model.version });
    return copy;
  }

  replace(copy: RegionDigraph): void {
    this.#powers.authorize();
    const origin = this.#copies.get(copy);
    if (!origin) throw new IllegalArgumentException('Only a copy of this digraph can replace it.');
    if (origin.version !== this.#model.version) {
      throw new BundleException('INVALID_OPERATION', 'The region digraph has changed since it was copied.', {
        remedy: 'Copy it again, and repeat the edits.',
      });
    }
    this.#model.become(origin.model);
    origin.version++;
  }

  [Symbol.iterator](): Iterator<Region> {
    return this.getRegions().values();
  }

  #region(name: string): Region {
    const region = this.#regions.get(name) ?? new RegionFacade(name, this, this.#model, this.#powers);
    this.#regions.set(name, region);
    this.#names.set(region, name);
    return region;
  }

  #nameOf(region: Region): string {
    const name = this.#names.get(region);
    if (name === undefined) throw new IllegalArgumentException('That is not a region of this digraph.');
    return name;
  }
}
sealClass(DigraphFacade);
