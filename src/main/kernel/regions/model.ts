import { Topology } from './topology';

/** Bundle ids, with the region that each is to be in, or none. */
export type Moves = ReadonlyMap<number, string | undefined>;

/** What stands behind the framework's own digraph. A copy has none. */
export interface Backing {
  /** Makes a change durable before it takes effect, or throws. */
  save(before: Topology, after: Topology, moves: Moves): void;
  changed(moves: Moves): void;
}

/** A digraph's state, by names and ids. */
export class Model {
  /** Counts the changes, so that a copy can tell that it is out of date. */
  #version = 0;
  #topology: Topology;
  readonly #members: Map<number, string>;
  defaultRegion: string | undefined;

  constructor(
    topology = new Topology(),
    members: Iterable<readonly [number, string]> = [],
    private readonly backing?: Backing,
  ) {
    this.#topology = topology;
    this.#members = new Map(members);
  }

  get version(): number {
    return this.#version;
  }

  get topology(): Topology {
    return this.#topology;
  }

  get members(): ReadonlyMap<number, string> {
    return this.#members;
  }

  idsIn(region: string): number[] {
    return [...this.#members].flatMap(([id, name]) => (name === region ? id : [])).sort((a, b) => a - b);
  }

  copy(): Model {
    return new Model(this.#topology, this.#members);
  }

  move(id: number, region: string | undefined): void {
    if (this.#members.get(id) !== region) this.change(this.#topology, new Map([[id, region]]));
  }

  /** Bundles of a region that goes are left without one, unless they move. */
  change(topology: Topology, moves: Moves = new Map()): void {
    const all = new Map(moves);
    if (topology !== this.#topology)
      for (const [id, name] of this.#members) if (!topology.has(name) && !all.has(id)) all.set(id, undefined);
    this.backing?.save(this.#topology, topology, all);
    this.#topology = topology;
    for (const [id, region] of all) {
      if (region === undefined) this.#members.delete(id);
      else this.#members.set(id, region);
    }
    if (this.defaultRegion !== undefined && !topology.has(this.defaultRegion)) this.defaultRegion = undefined;
    this.#version++;
    this.backing?.changed(all);
  }

  /** For a bundle that has gone. Its id is never used again, so the store need not hear of it at once. */
  forget(id: number): void {
    this.#members.delete(id);
    this.#version++;
    this.backing?.changed(new Map([[id, undefined]]));
  }

  become(other: Model): void {
    const ids = [...this.#members.keys(), ...other.#members.keys()];
    const moved = ids.filter((id) => this.#members.get(id) !== other.#members.get(id));
    this.change(other.#topology, new Map(moved.map((id) => [id, other.#members.get(id)])));
  }
}
