import { Namespace } from '../../../api';
import type { Setting } from './candidates';
import { type ClassSpace, reexports, type View } from './class-space';
import { append } from './collections';
import { type Offer, type Slot, Unit } from './model';
import { type Literal, not, type Solver } from './solver';

/** The bundles that together provide a contested package to someone. */
export interface Origin {
  readonly name: string;
  readonly providers: readonly Unit[];
  readonly bit: bigint;
}

export interface Edge {
  readonly because: readonly Literal[];
  readonly sources: readonly Offer[];
  /** Those of the sources that drag more along. */
  readonly targets: readonly Node[];
  /** The package or capability that it follows, and the requirement that brought it, if one did. */
  readonly name: string;
  readonly slot: Slot | undefined;
  /** What it exposes, where that could conflict. */
  readonly origin: Origin | undefined;
}

/** A capability in use, with the packages that it drags along; or a bundle, with all that it is wired to. */
export class Node {
  edges: readonly Edge[] | undefined;
  /** The origins that it exposes, by its own edges and through others. */
  exposed = 0n;
  round = 0;
  /** Tarjan's numbers. `low` is `CLOSED` once its component is closed. */
  order = 0;
  low = 0;
  edgeAt = 0;
  targetAt = 0;

  constructor(
    readonly unit: Unit,
    readonly offer: Offer | undefined,
  ) {}
}

/** Who is exposed to which origin of a package, in the solver's current model. */
export class UsesGraph {
  private readonly nodes = new Map<Offer | Unit, Node>();
  private readonly origins = new Map<string, Origin[] | null>();
  private readonly views = new Map<Unit, Map<string, Edge[]>>();
  private originCount = 0n;
  private round = 1;

  constructor(
    private readonly setting: Setting,
    private readonly space: ClassSpace,
    private readonly solver: Solver,
  ) {}

  /** To be called when the model has changed. Edges whose reasons still hold are kept. */
  nextRound(): void {
    this.round++;
  }

  /** The origins of a package that were met so far, or null if it can have only one. */
  originsOf(name: string): Origin[] | null {
    let origins = this.origins.get(name);
    if (origins === undefined) this.origins.set(name, (origins = this.setting.catalog.isContested(name) ? [] : null));
    return origins;
  }

  /** How a bundle itself sees a package. */
  edgeOf(unit: Unit, name: string): Edge {
    let views = this.views.get(unit);
    if (!views) this.views.set(unit, (views = new Map<string, Edge[]>()));
    let edge = views.get(name)?.find(this.stillHolds);
    if (!edge) append(views, name, (edge = this.follow(this.space.viewOf(unit, name), true)));
    return edge;
  }

  /** The bundle's node, with `exposed` worked out for all that it reaches. `uses` has cycles, hence Tarjan. */
  explore(unit: Unit): Node {
    const root = this.nodeOf(unit);
    const path: Node[] = [];
    const open: Node[] = [];
    for (let node: Node | undefined = root; node;) {
      if (node.round !== this.round) this.enter(node, open);
      const next = this.advance(node);
      if (next) path.push(node);
      else if (node.low === node.order) this.close(node, open);
      node = next ?? path.pop();
    }
    return root;
  }

  private enter(node: Node, open: Node[]): void {
    this.setting.deadline.tick();
    if (!node.edges?.every(this.stillHolds)) node.edges = this.edgesOf(node).filter(matters);
    node.round = this.round;
    node.order = node.low = open.push(node);
    node.edgeAt = node.targetAt = 0;
    node.exposed = 0n;
  }

  /** Takes in the targets that are known, up to the first that is not. */
  private advance(node: Node): Node | undefined {
    const edges = node.edges as Edge[];
    for (; node.edgeAt < edges.length; node.edgeAt++, node.targetAt = 0) {
      const { targets, origin } = edges[node.edgeAt] as Edge;
      for (; node.targetAt < targets.length; node.targetAt++) {
        const target = targets[node.targetAt] as Node;
        if (target.round !== this.round) return target;
        if (target.low < node.low) node.low = target.low;
        if (target.exposed) node.exposed |= target.exposed;
      }
      if (origin) node.exposed |= origin.bit;
    }
    return undefined;
  }

  private close(root: Node, open: Node[]): void {
    while (open.length >= root.order) {
      const node = open.pop() as Node;
      node.exposed = root.exposed;
      node.low = CLOSED;
    }
  }

  private readonly stillHolds = ({ because }: Edge): boolean => {
    for (let i = 0; i < because.length; i++) if (!this.solver.holds(because[i] as Literal)) return false;
    return true;
  };

  private nodeOf(key: Offer | Unit): Node {
    let node = this.nodes.get(key);
    if (!node)
      this.nodes.set(key, (node = key instanceof Unit ? new Node(key, undefined) : new Node(key.member.host, key)));
    return node;
  }

  private edgesOf({ unit, offer }: Node): Edge[] {
    if (offer && offer.capability.namespace !== Namespace.BUNDLE) {
      return offer.capability.uses.map((name) => this.edgeOf(unit, name));
    }
    const { imports, exports, requires, generics } = this.space.tablesOf(unit);
    if (offer) {
      const packages = [...exports.keys()].map((name) => this.follow(this.space.offeredBy(unit, name), false));
      return [...packages, ...requires.filter(reexports).flatMap((slot) => this.wiresOf(slot))];
    }
    const packages = [...imports.keys()].map((name) => this.edgeOf(unit, name));
    return [...packages, ...[...requires, ...generics].flatMap((slot) => this.wiresOf(slot))];
  }

  private wiresOf(slot: Slot): Edge[] {
    const { requirement, offers, literals } = slot;
    const edge = (offer: Offer | undefined, because: Literal[]): Edge => {
      const targets = offer && dragsAlong(offer) ? [this.nodeOf(offer)] : [];
      const name = requirement.name ?? requirement.namespace;
      return { because, sources: offer ? [offer] : [], targets, name, slot, origin: undefined };
    };
    if (!offers.some(dragsAlong)) return [];
    const because: Literal[] = [];
    if (!requirement.multiple) return [edge(this.space.wireOf(slot, because), because)];
    if (!this.space.isPresent(slot, because)) return [edge(undefined, because)];
    return offers.map((offer, i) => {
      const literal = literals[i] as Literal;
      return this.solver.holds(literal) ? edge(offer, [...because, literal]) : edge(undefined, [not(literal)]);
    });
  }

  private follow({ name, sources, because, slot }: View, exposes: boolean): Edge {
    const targets: Node[] = [];
    for (const source of sources) if (source.capability.uses.length > 0) targets.push(this.nodeOf(source));
    return { because, sources, targets, name, slot, origin: exposes ? this.originOf(name, sources) : undefined };
  }

  private originOf(name: string, sources: readonly Offer[]): Origin | undefined {
    const known = sources.length > 0 && this.originsOf(name);
    if (!known) return undefined;
    const hosts = sources.map(({ member }) => member.host);
    const providers = hosts.length > 1 ? [...new Set(hosts)] : hosts;
    let origin = known.find((other) => other.providers.length === providers.length && within(providers, other));
    if (!origin) known.push((origin = { name, providers, bit: 1n << this.originCount++ }));
    return origin;
  }
}

const CLOSED = 2 ** 30 - 1;

function dragsAlong({ capability }: Offer): boolean {
  return capability.uses.length > 0 || capability.namespace === Namespace.BUNDLE;
}

function matters({ because, targets, origin }: Edge): boolean {
  return because.length > 0 || targets.length > 0 || origin !== undefined;
}

function within(providers: readonly Unit[], origin: Origin): boolean {
  return providers.every((provider) => origin.providers.includes(provider));
}

/** Two bundles may see a split package differently, as long as one sees all the parts that the other does. */
export function areCompatible(a: Origin, b: Origin): boolean {
  return a === b || within(a.providers, b) || within(b.providers, a);
}
