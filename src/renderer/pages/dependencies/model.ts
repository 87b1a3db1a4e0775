import type { Dependency } from '../../../contract/diagnosis';

/** `providers` are what a bundle depends on; `users` depend on it. */
export type Side = 'providers' | 'users';
export const SIDES: readonly Side[] = ['users', 'providers'];

export const edgeId = ({ from, to }: Dependency): string => `${from}>${to}`;
export const farEnd = (edge: Dependency, side: Side): number => (side === 'providers' ? edge.to : edge.from);

export class DependencyIndex {
  readonly #edges = { providers: new Map<number, Dependency[]>(), users: new Map<number, Dependency[]>() };

  constructor(dependencies: readonly Dependency[]) {
    // A hub shows only its first few, so the blocked and the heaviest come first.
    const ranked = dependencies
      .filter(({ from, to }) => from !== to)
      .sort((a, b) => Number(b.blocked) - Number(a.blocked) || b.via.length - a.via.length);
    for (const edge of ranked) {
      this.#add('providers', edge.from, edge);
      this.#add('users', edge.to, edge);
    }
  }

  edgesOf(id: number, side: Side): readonly Dependency[] {
    return this.#edges[side].get(id) ?? [];
  }

  /** A shortest chain of dependencies from `a` to `b`, or else from `b` to `a`. */
  pathBetween(a: number, b: number): Dependency[] | undefined {
    return this.#path(a, b) ?? this.#path(b, a);
  }

  /** The bundle that shows the most of both sides. */
  busiest(ids: readonly number[]): number | undefined {
    const score = (id: number): number =>
      (this.edgesOf(id, 'users').length + 0.5) * (this.edgesOf(id, 'providers').length + 0.25);
    return ids.reduce<number | undefined>(
      (best, id) => (best === undefined || score(id) > score(best) ? id : best),
      undefined,
    );
  }

  #add(side: Side, id: number, edge: Dependency): void {
    const edges = this.#edges[side].get(id);
    if (edges) edges.push(edge);
    else this.#edges[side].set(id, [edge]);
  }

  #path(from: number, to: number): Dependency[] | undefined {
    const reachedBy = new Map<number, Dependency | undefined>([[from, undefined]]);
    for (const id of reachedBy.keys()) {
      for (const edge of this.edgesOf(id, 'providers')) if (!reachedBy.has(edge.to)) reachedBy.set(edge.to, edge);
    }
    if (!reachedBy.has(to)) return undefined;
    const path: Dependency[] = [];
    for (let edge = reachedBy.get(to); edge; edge = reachedBy.get(edge.from)) path.unshift(edge);
    return path;
  }
}

/** How many neighbours are shown, by `sideKey`. */
export type Expansion = ReadonlyMap<string, number>;
export const sideKey = (id: number, side: Side): string => `${id} ${side}`;

export interface View {
  bundles: Set<number>;
  edges: Map<string, Dependency>;
  /** Opened sides that have more neighbours than they show. */
  rests: { id: number; side: Side; hidden: number }[];
}

/** The centre, the path, and whatever opened sides lead to from those. Closing a side thus closes all beyond it. */
export function viewOf(
  index: DependencyIndex,
  centre: number,
  expansion: Expansion,
  path: readonly Dependency[] = [],
): View {
  const bundles = new Set([centre, ...path.flatMap(({ from, to }) => [from, to])]);
  const edges = new Map(path.map((edge) => [edgeId(edge), edge]));
  const rests: View['rests'] = [];
  for (const id of bundles) {
    for (const side of SIDES) {
      const limit = expansion.get(sideKey(id, side));
      if (!limit) continue;
      const all = index.edgesOf(id, side);
      // A node for one more would take as much room as that one.
      const shown = all.length > limit + 1 ? all.slice(0, limit) : all;
      for (const edge of shown) {
        edges.set(edgeId(edge), edge);
        bundles.add(farEnd(edge, side));
      }
      const hidden = all.filter((edge) => !edges.has(edgeId(edge))).length;
      if (hidden > 0) rests.push({ id, side, hidden });
    }
  }
  return { bundles, edges, rests };
}
