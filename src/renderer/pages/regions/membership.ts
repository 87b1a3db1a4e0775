// Tells apart the copies of a bundle that are installed in several regions.
import { shortName } from '../../../api/regions/names';
import type { BundleRow } from '../../../contract/bundles';
import type { Digraph } from '../../../contract/regions';
import { useBundles } from '../../state/bundles';
import { useRegions } from './store';

const NONE: ReadonlyMap<number, string> = new Map();
let cached: { rows: readonly BundleRow[]; digraph: Digraph; twins: ReadonlyMap<number, string> } | undefined;

/** The region of each bundle whose name and version another has too. */
function twinsOf(rows: readonly BundleRow[], digraph: Digraph | undefined): ReadonlyMap<number, string> {
  if (!digraph || digraph.regions.length < 2) return NONE;
  if (cached?.rows === rows && cached.digraph === digraph) return cached.twins;
  const copies = new Map<string, number[]>();
  for (const { id, label, version } of rows) {
    const key = `${label} ${version}`;
    copies.set(key, [...(copies.get(key) ?? []), id]);
  }
  const ambiguous = new Set([...copies.values()].filter((ids) => ids.length > 1).flat());
  const names = digraph.regions.map(({ name }) => name);
  const homes = digraph.regions.flatMap(({ name, bundleIds }) =>
    bundleIds.filter((id) => ambiguous.has(id)).map((id) => [id, shortName(name, names)] as const),
  );
  cached = { rows, digraph, twins: new Map(homes) };
  return cached.twins;
}

export function useTwinRegion(id: number | undefined): string | undefined {
  const digraph = useRegions((state) => state.digraph);
  return useBundles(({ rows }) => (id === undefined ? undefined : twinsOf(rows, digraph).get(id)));
}

/** What follows a bundle's name in a list of choices. */
export function bundleHint({ id, version }: BundleRow): string {
  const region = twinsOf(useBundles.getState().rows, useRegions.getState().digraph).get(id);
  return region ? `${version} in ${region}` : version;
}
