import type { Capability, Requirement, Revision } from '../module/revision';
import type { Wiring, Wirings } from '../module/wiring';
import type { CapabilityIndex } from './capability-index';

/** Why a matching capability, or a whole bundle, was taken out of a resolve. */
export interface Veto {
  readonly kind: 'hook' | 'region' | 'policy';
  /** Who did it, as it reads after "hidden by" or "denied by": a hook's bundle, a region's filter, a permission. */
  readonly by: string;
}

/** What hooks and the policy have to say. The resolver asks each question at most once in a run. */
export interface Restrictions {
  /** The unresolved revisions that must stay so. */
  vetoRevisions?(revisions: readonly Revision[]): ReadonlyMap<Revision, Veto>;
  /** Those of the matching capabilities that may not satisfy the requirement. Asked even if there are none. */
  vetoMatches?(requirement: Requirement, candidates: readonly Capability[]): ReadonlyMap<Capability, Veto>;
  /** Those of the singletons of the same name that do collide with `singleton`. By default, all do. */
  singletonCollisions?(singleton: Revision, others: readonly Revision[]): readonly Revision[];
}

export interface Budget {
  /** For finding a wiring. By default, 5 s. */
  readonly timeMs?: number;
  /** What `diagnose` may add for looking into conflicts and trying fixes. By default, 2 s. */
  readonly explainMs?: number;
  /** Polled often while searching. */
  isCancelled?(): boolean;
}

/** A snapshot to resolve. The resolver changes none of it. */
export interface Problem {
  /** The current revision of every installed bundle, by ascending id. */
  readonly revisions: readonly Revision[];
  /** What is resolved, with the older revisions that are still in use. Only current revisions get new wires. */
  readonly wirings: Wirings;
  /** What to resolve, most wanted first. Whatever they need or can attach comes along. By default, everything. */
  readonly wanted?: readonly Revision[];
  readonly restrictions?: Restrictions;
  readonly budget?: Budget;
  /** Pass the same one each time, and a resolve need not read every installed capability again. */
  readonly index?: CapabilityIndex;
}

export type Resolution =
  /** New wirings, and longer ones for what was resolved and gained a fragment, a host or a dynamic import. */
  | { readonly outcome: 'done'; readonly wirings: ReadonlyMap<Revision, Wiring> }
  /** Nothing is to change. */
  | { readonly outcome: 'timeout' | 'cancelled'; readonly message: string };
