import { BundleException, IllegalArgumentException, type RegionFilter } from '../../../api';
import { regionNameProblem } from '../../../api/regions/names';

/** By the name of the region at their other end. */
export type Edges = ReadonlyMap<string, RegionFilter>;

const NO_EDGES: Edges = new Map();

/** Regions and their edges. A change makes a new one, which shares the edges of the regions that it did not touch. */
export class Topology {
  #incoming: Map<string, Map<string, RegionFilter>> | undefined;

  constructor(readonly regions: ReadonlyMap<string, Edges> = new Map()) {}

  has(name: string): boolean {
    return this.regions.has(name);
  }

  from(tail: string): Edges {
    return this.regions.get(tail) ?? NO_EDGES;
  }

  into(head: string): Edges {
    if (!this.#incoming) {
      this.#incoming = new Map([...this.regions.keys()].map((name) => [name, new Map()]));
      for (const [tail, edges] of this.regions)
        for (const [name, filter] of edges) this.#incoming.get(name)?.set(tail, filter);
    }
    return this.#incoming.get(head) ?? NO_EDGES;
  }

  with(name: string): Topology {
    const problem = regionNameProblem(name);
    if (problem) throw new IllegalArgumentException(problem);
    if (!this.has(name)) return new Topology(new Map(this.regions).set(name, NO_EDGES));
    throw new BundleException('UNSUPPORTED_OPERATION', `There is a region "${name}" already.`, {
      remedy: 'Choose another name.',
    });
  }

  without(name: string): Topology {
    const regions = new Map(this.regions);
    regions.delete(name);
    for (const [tail, edges] of regions) if (edges.has(name)) regions.set(tail, changed(edges, name, undefined));
    return new Topology(regions);
  }

  /** Adds an edge that is not there yet. */
  connected(tail: string, filter: RegionFilter, head: string): Topology {
    if (!this.from(tail).has(head)) return this.withEdge(tail, filter, head);
    throw new BundleException('UNSUPPORTED_OPERATION', `Region "${tail}" is connected to "${head}" already.`, {
      remedy: 'Replace the filter of that edge instead.',
    });
  }

  /** Without a filter, it removes the edge. With one, it also brings back an end that was removed. */
  withEdge(tail: string, filter: RegionFilter | undefined, head: string): Topology {
    if (tail === head) {
      throw new BundleException('UNSUPPORTED_OPERATION', `Region "${tail}" cannot be connected to itself.`, {
        remedy: 'Its bundles see each other without an edge.',
      });
    }
    if (!filter && !this.from(tail).has(head)) return this;
    return new Topology(
      new Map(this.regions).set(tail, changed(this.from(tail), head, filter)).set(head, this.from(head)),
    );
  }
}

function changed(edges: Edges, head: string, filter: RegionFilter | undefined): Edges {
  const copy = new Map(edges);
  if (filter) copy.set(head, filter);
  else copy.delete(head);
  return copy;
}
