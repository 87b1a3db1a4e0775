// The edits of a draft, for the console and the shell. Each gives a new draft.
import { policyOf } from './region-rules';
import type { Digraph, Draft, RegionEdge } from './regions';

export const draftOf = ({ stamp, regions, edges }: Digraph): Draft => ({
  base: stamp,
  regions: regions.map(({ name }) => name),
  edges,
  moves: [],
});

/** Each bundle's region, once the draft's moves are made. */
export function membersOf({ regions }: Digraph, draft?: Draft): Map<number, string> {
  const members = new Map(regions.flatMap(({ name, bundleIds }) => bundleIds.map((id) => [id, name] as const)));
  for (const { bundleId, to } of draft?.moves ?? []) members.set(bundleId, to);
  return members;
}

export const edgeOf = ({ edges }: Pick<Draft, 'edges'>, from: string, to: string): RegionEdge | undefined =>
  edges.find((edge) => edge.from === from && edge.to === to);

/** Without a policy, it removes the edge. */
export function withEdge(draft: Draft, from: string, to: string, policy?: RegionEdge['policy']): Draft {
  const old = edgeOf(draft, from, to);
  const now = policy ? [{ from, to, policy }] : [];
  return {
    ...draft,
    edges: old ? draft.edges.flatMap((edge) => (edge === old ? now : edge)) : [...draft.edges, ...now],
  };
}

/** Unless `bare`, the region sees the system bundle, without which little would resolve in it. */
export function withRegion(draft: Draft, digraph: Digraph, name: string, bare = false): Draft {
  const added = { ...draft, regions: [...draft.regions, name] };
  const system = membersOf(digraph).get(0);
  return bare || system === undefined ? added : withEdge(added, name, system, policyOf([{ kind: 'system', text: '' }]));
}

export function withoutRegion(draft: Draft, name: string): Draft {
  return {
    ...draft,
    regions: draft.regions.filter((each) => each !== name),
    edges: draft.edges.filter(({ from, to }) => from !== name && to !== name),
  };
}

export function withMoves(draft: Draft, digraph: Digraph, bundleIds: readonly number[], to: string): Draft {
  const members = membersOf(digraph);
  const moves = bundleIds.map((bundleId) => ({ bundleId, from: members.get(bundleId), to }));
  const others = draft.moves.filter(({ bundleId }) => !bundleIds.includes(bundleId));
  return { ...draft, moves: [...others, ...moves.filter(({ from }) => from !== to)] };
}
