import { Namespace } from '../../../api';
import type { Candidates } from './candidates';
import { ClassSpace, reexports } from './class-space';
import { obtain } from './collections';
import { type Member, packageOf, type Slot, type Unit } from './model';
import { type Literal, not, type Solver } from './solver';
import { areCompatible, type Edge, type Node, type Origin, UsesGraph } from './uses-graph';

const FEW_AMONG_RESOLVED = 2;

export interface Hop {
  readonly from: Node;
  readonly edge: Edge;
}

/** A bundle that would see a package from one origin, and be exposed to another. */
export interface Violation {
  readonly unit: Unit;
  readonly own: Edge;
  /** From the bundle to the edge that exposes the other origin. */
  readonly path: readonly Hop[];
  /** What else has to hold for this to be wrong. */
  readonly given: readonly Literal[];
}

/** Finds the `uses` constraints that a model breaks, and teaches them to the solver (Core 3.7.6). */
export class UsesCheck {
  private readonly space: ClassSpace;
  private readonly graph: UsesGraph;
  private readonly units: readonly Unit[];
  /** The late fragments and dynamic imports of resolved hosts. */
  private readonly gains: ReadonlySet<Literal>;
  /** Bundles that give no contested package to those that require them. */
  private readonly uncontested = new Set<Unit>();
  private readonly watched = new Map<Unit, string[]>();
  /** True if using the node exposes the origin. With these, one lesson serves every path through the node. */
  private readonly exposures = new Map<Origin, Map<Node, Literal>>();

  constructor(
    private readonly candidates: Candidates,
    private readonly solver: Solver,
  ) {
    this.space = new ClassSpace(candidates, solver);
    this.graph = new UsesGraph(candidates.setting, this.space, solver);
    const hosts = [...candidates.units.values()].filter(({ revision, excluded }) => !revision.isFragment && !excluded);
    const growing = hosts.filter(({ wiring, slots, attachments }) => wiring && slots.length + attachments.length > 0);
    this.gains = new Set(growing.flatMap(gainsOf));
    const resolved = growing.some(isFeltByOthers)
      ? [...candidates.setting.wirings.keys()].filter((it) => !it.isFragment).map((it) => candidates.unitOf(it))
      : growing;
    this.units = [...resolved, ...hosts.filter(({ wiring }) => !wiring)];
  }

  violations(): Violation[] {
    this.graph.nextRound();
    const found: Violation[] = [];
    for (const unit of this.units) {
      if (!this.solver.holds(unit.literal)) continue;
      const names = obtain(this.watched, unit, () => this.contestedNames(unit));
      if (!names.some((name) => this.mayConflict(unit, name))) continue;
      const root = this.graph.explore(unit);
      for (const name of names) this.checkPackage(root, name, found);
    }
    return found;
  }

  /** Teaches the solver what rules out the violations of its current model. */
  forbid(violations: readonly Violation[]): void {
    const clauses: Literal[][] = [];
    const derived = new Set<Literal>();
    for (const { own, path, given } of violations) {
      const origin = path.at(-1)?.edge.origin as Origin;
      const exposures = obtain(this.exposures, origin, () => new Map<Node, Literal>());
      let clause: Literal[] | undefined = given.concat(own.because).map(not);
      for (const { from, edge } of path) {
        const exposure = obtain(exposures, from, () => this.solver.variable());
        // The solver may know the path up to here, or from here on.
        if (!this.solver.holds(not(exposure))) clauses.push([...clause, not(exposure)]);
        clause =
          this.solver.holds(exposure) || derived.has(exposure) ? undefined : [exposure, ...edge.because.map(not)];
        if (!clause) break;
        derived.add(exposure);
      }
      if (clause) clauses.push(clause);
    }
    for (const clause of clauses) this.solver.add(clause);
  }

  /**
   * A few new bundles would have to follow `uses` through much of what is resolved. Asking those that use the package
   * where they have it from is quicker, and as a rule all agree.
   */
  private mayConflict(unit: Unit, name: string): boolean {
    const { catalog, wirings } = this.candidates.setting;
    if (wirings.size < this.units.length * FEW_AMONG_RESOLVED) return true;
    const own = this.graph.edgeOf(unit, name).origin;
    return (
      own !== undefined &&
      catalog.usersOf(name).some((revision) => {
        const user = this.candidates.unitOf(revision);
        if (!this.solver.holds(user.literal)) return false;
        const theirs = revision.isFragment ? undefined : this.graph.edgeOf(user, name).origin;
        return revision.isFragment || (theirs !== undefined && !areCompatible(own, theirs));
      })
    );
  }

  private checkPackage(root: Node, name: string, found: Violation[]): void {
    const own = this.graph.edgeOf(root.unit, name);
    if (!own.origin) return;
    const report = (path: Hop[]): void => {
      const given = this.givenFor(root.unit, [own, ...path.map(({ edge }) => edge)]);
      if (given) found.push({ unit: root.unit, own, path, given });
    };
    for (const other of this.graph.originsOf(name) ?? []) {
      if (other !== own.origin && root.exposed & other.bit && !areCompatible(own.origin, other)) {
        this.candidates.setting.deadline.tick();
        report(shortestPath(root, other));
      }
    }
  }

  /** A resolved bundle answers only for what changes now: what is wrong with it already blocks nothing. */
  private givenFor(unit: Unit, edges: readonly Edge[]): Literal[] | undefined {
    if (!unit.wiring) return [unit.literal];
    const gain = edges.flatMap(({ because }) => because).find((literal) => this.gains.has(literal));
    return gain === undefined ? undefined : [gain];
  }

  /** The packages that a bundle could see and that have more than one source. */
  private contestedNames(unit: Unit): string[] {
    const { imports, exports, requires } = this.space.tablesOf(unit);
    const isContested = (name: string): boolean => this.graph.originsOf(name) !== null;
    const names = new Set([...imports.keys(), ...exports.keys()].filter(isContested));
    const providersOf = ({ offers }: Slot): Unit[] =>
      offers.flatMap(({ member }) => (member.excluded ? [] : member.host));
    const required = new Set(requires.flatMap(providersOf));
    let found = false;
    for (const provider of required) {
      if (this.uncontested.has(provider)) continue;
      this.candidates.setting.deadline.tick();
      const tables = this.space.tablesOf(provider);
      for (const name of [...tables.exports.keys()].filter(isContested)) {
        names.add(name);
        found = true;
      }
      for (const next of tables.requires.filter(reexports).flatMap(providersOf)) required.add(next);
    }
    if (!found) for (const provider of required) this.uncontested.add(provider);
    return [...names];
  }
}

function gainsOf({ attachments, slots }: Unit): Literal[] {
  const wires = slots.flatMap(({ literals, offers }) => literals.slice(0, offers.length));
  return [...attachments.map(({ literal }) => literal), ...wires];
}

/** Whether what a resolved host may gain could change the class space of the bundles that are wired to it. */
function isFeltByOthers({ attachments, slots, wiring }: Unit): boolean {
  const exportsPackage = ({ revision, excluded }: Member): boolean =>
    !excluded && revision.capabilities.some(({ namespace }) => namespace === Namespace.PACKAGE);
  const isUsed = ({ offers: [offer] }: Slot): boolean =>
    offer !== undefined && (wiring?.capabilities ?? []).some(({ uses }) => uses.includes(packageOf(offer)));
  return attachments.some(exportsPackage) || slots.some(isUsed);
}

function shortestPath(root: Node, origin: Origin): Hop[] {
  const cameBy = new Map<Node, Hop | undefined>([[root, undefined]]);
  for (const from of cameBy.keys()) {
    for (const edge of from.edges ?? []) {
      if (edge.origin === origin) {
        const path: Hop[] = [];
        for (let hop: Hop | undefined = { from, edge }; hop; hop = cameBy.get(hop.from)) path.push(hop);
        return path.reverse();
      }
      for (const next of edge.targets)
        if (!cameBy.has(next) && next.exposed & origin.bit) cameBy.set(next, { from, edge });
    }
  }
  throw new Error(`No chain of uses leads to ${origin.name}.`);
}
