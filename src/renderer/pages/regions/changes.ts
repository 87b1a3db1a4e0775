import { shortName } from '../../../api/regions/names';
import { edgeOf } from '../../../contract/region-drafts';
import { describePolicy } from '../../../contract/region-rules';
import type { Draft, RegionEdge } from '../../../contract/regions';
import { labelOf } from '../../state/bundles';

export const differs = (edge: RegionEdge, before: Pick<Draft, 'edges'>): boolean =>
  JSON.stringify(edgeOf(before, edge.from, edge.to)?.policy) !== JSON.stringify(edge.policy);

/** What a draft does, one sentence for each thing. */
export function changesOf(before: Draft, draft: Draft): string[] {
  const name = (region: string): string => shortName(region, [...before.regions, ...draft.regions]);
  const stays = (region: string): boolean => draft.regions.includes(region);
  return [
    ...draft.regions.filter((region) => !before.regions.includes(region)).map((region) => `Create ${name(region)}`),
    ...draft.edges
      .filter((edge) => differs(edge, before))
      .map(({ from, to, policy }) => `Let ${name(from)} see in ${name(to)}: ${describePolicy(policy)}`),
    ...before.edges
      .filter(({ from, to }) => stays(from) && stays(to) && !edgeOf(draft, from, to))
      .map(({ from, to }) => `Disconnect ${name(from)} from ${name(to)}`),
    ...draft.moves.map(({ bundleId, to }) => `Move ${labelOf(bundleId)} to ${name(to)}`),
    ...before.regions.filter((region) => !stays(region)).map((region) => `Remove ${name(region)}`),
  ];
}
