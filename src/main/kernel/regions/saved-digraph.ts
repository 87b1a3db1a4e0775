import { RegionFilter, type SharingPolicy } from '../../../api';
import type { Documents, Store } from '../storage';
import type { Moves } from './model';
import { Topology } from './topology';

interface SavedRegion {
  readonly edges: readonly { readonly to: string; readonly policy: SharingPolicy }[];
}

/** One document for each region and one for each membership, so that a change writes only what it touches. */
export class SavedDigraph {
  readonly #regions: Documents<SavedRegion>;
  readonly #members: Documents<string>;

  constructor(private readonly store: Pick<Store, 'documents' | 'transaction'>) {
    this.#regions = store.documents('region');
    this.#members = store.documents('region-member');
  }

  topology(): Topology {
    const edgesOf = ({ edges }: SavedRegion) => new Map(edges.map(({ to, policy }) => [to, new RegionFilter(policy)]));
    return new Topology(new Map(this.#regions.entries().map(([name, saved]) => [name, edgesOf(saved)])));
  }

  members(): [number, string][] {
    return this.#members.entries().map(([id, region]) => [Number(id), region]);
  }

  save(before: Topology, after: Topology, moves: Moves): void {
    this.store.transaction(() => {
      if (before !== after) this.#saveRegions(before, after);
      for (const [id, region] of moves) {
        if (region === undefined) this.#members.delete(String(id));
        else this.#members.set(String(id), region);
      }
    });
  }

  #saveRegions(before: Topology, after: Topology): void {
    for (const name of before.regions.keys()) if (!after.has(name)) this.#regions.delete(name);
    for (const [name, edges] of after.regions) {
      if (before.regions.get(name) === edges) continue;
      this.#regions.set(name, { edges: [...edges].map(([to, filter]) => ({ to, policy: filter.getSharingPolicy() })) });
    }
  }
}
