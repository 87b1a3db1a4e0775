import type { RegionFilter } from '../../../api';
import type { Topology } from './topology';

/** Whether an edge lets one certain thing through. */
export type Passes = (filter: RegionFilter) => boolean;

/** The regions that see a thing, each with the next region on a shortest way to it. Its own has none. */
export type Audience = ReadonlyMap<string, string | undefined>;

export interface Step {
  readonly from: string;
  readonly to: string;
  readonly allowed: boolean;
}

/**
 * Searches backwards from the thing's region. Whether an edge lets it through does not depend on the path,
 * so each edge is tried at most once, and one search answers for every viewer.
 */
export function audienceOf(topology: Topology, home: string, passes: Passes): Audience {
  const audience = new Map<string, string | undefined>([[home, undefined]]);
  for (const head of audience.keys()) {
    if (audience.size === topology.regions.size) break;
    topology.into(head).forEach((filter, tail) => {
      if (!audience.has(tail) && passes(filter)) audience.set(tail, head);
    });
  }
  return audience;
}

/** The shortest way, whatever its filters, from the viewer to a region that sees the thing. */
function approach(topology: Topology, viewer: string, audience: Audience): string[] | undefined {
  if (audience.has(viewer)) return [viewer];
  const ways = new Map([[viewer, [viewer]]]);
  for (const [tail, way] of ways) {
    const edges = topology.from(tail);
    // The audience lists those first that are nearest to the thing.
    for (const head of audience.keys()) if (edges.has(head)) return [...way, head];
    for (const head of edges.keys()) if (!ways.has(head)) ways.set(head, [...way, head]);
  }
  return undefined;
}

/** The edges by which a viewer sees a thing, or would if they let it through. Nothing if none lead there. */
export function routeOf(topology: Topology, viewer: string, audience: Audience, passes: Passes): Step[] | undefined {
  const way = approach(topology, viewer, audience);
  if (!way) return undefined;
  for (let next = audience.get(way.at(-1) ?? viewer); next !== undefined; next = audience.get(next)) way.push(next);
  return way.slice(1).map((to, index) => {
    const from = way[index] ?? viewer;
    const filter = topology.from(from).get(to);
    return { from, to, allowed: filter !== undefined && passes(filter) };
  });
}
